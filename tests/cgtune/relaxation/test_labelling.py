import math

import numpy as np
import pytest

from cgstream.tagsets.loading import load_tagset
from cgstream.tokens import Reading, Token
from cgtune.grammar.files import parse_grammar
from cgtune.relaxation.labelling import Constraints, relax_weights
from cgtune.relaxation.lattice import Lattice
from cgtune.relaxation.ngrams import NgramSupport, learn_ngrams
from cgtune.relaxation.rules import RuleSupport, soften


def sentence(text):
    """`the:DET saw:N/V` has two cohorts, the second with two readings. A comma joins tags."""
    words = (word.split(":") for word in text.split())
    return [Token(f, tuple(Reading(f, tuple(r.split(","))) for r in tags.split("/"))) for f, tags in words]


def learned(*texts):
    return learn_ngrams(map(sentence, texts), load_tagset("generic"))


def rules(source):
    return soften(parse_grammar(source)).rules


def best(text, model):
    lattice = Lattice([sentence(text)])
    weights = np.split(relax_weights(lattice, model), lattice.starts[1:])
    chosen = [labels[own.argmax()] for labels, own in zip(lattice.choices, weights, strict=True)]
    return " ".join(label.function or label.reading.tags[0] for label in chosen[1:])


def test_one_round_is_the_papers_update():
    weights = relax_weights(Lattice([sentence("saw:N/V")]), Constraints(rules("REMOVE (V) ;"), iterations=1))
    kept = 1 - 50 / (50 + 10)
    assert weights == pytest.approx([1, 1 / (1 + kept), kept / (1 + kept)])


@pytest.mark.parametrize(
    ("context", "truth"),
    [
        ("-1 (A)", 1),
        ("-1 (B)", 0.25),
        ("-1C (A)", 0.75),
        ("-1C (B)", 0),
        ("NOT -1C (A)", 0.25),
        ("NOT *0 (B)", 0.75),
    ],
)
def test_a_rules_influence_follows_the_weights_of_its_context(context, truth):
    support = RuleSupport(rules(f"SELECT (N) ({context}) ;"), Lattice([sentence("a:A/B b:N/V")]))
    assert support(np.array([1, 0.8, 0.2, 0.5, 0.5])) == pytest.approx([0, 0, 0, 60 * truth, 0])


def test_select_outweighs_remove_in_either_order():
    assert best("saw:N/V", Constraints(rules("REMOVE (V) ; SELECT (V) ;"))) == "V"


def test_a_careful_rule_acts_once_another_has_settled_its_context():
    model = Constraints(rules("SELECT (N) (-1C (DET)) ; REMOVE (PRON) (-1 (PR)) ;"))
    assert best("of:PR that:PRON/DET saw:V/N", model) == "PR DET N"


def test_ngrams_settle_what_rules_leave_and_yield_where_rules_speak():
    ngrams = learned(*["the:DET dog:N barks:V"] * 20)
    assert best("the:DET saw:V/N cuts:N/V", Constraints((), ngrams)) == "DET N V"
    assert best("the:DET saw:V/N cuts:N/V", Constraints(rules('REMOVE ("cuts" V) ;'), ngrams)) == "DET N N"


def test_trigrams_see_what_bigrams_cannot():
    ngrams = learned(*["a:A x:X c:C", "b:B x:X d:D"] * 5)
    assert best("b:B x:X y:C/D", Constraints((), ngrams, [2])) == "B X C"
    assert best("b:B x:X y:C/D", Constraints((), ngrams, [3])) == "B X D"


def test_a_words_own_counts_outweigh_those_of_its_tags():
    model = Constraints((), learned("Saw:V", "dog:N", "cat:N", "rat:N"), [1])
    assert best("saw:N/V fly:V/N", model) == "V N"


def test_functions_have_ngrams_of_their_own():
    model = Constraints((), learned(*["stone:N,@>N wall:N,@NH"] * 5), [2, 3])
    assert best("jazz:N,@NH,@>N band:N,@>N,@NH", model) == "@>N @NH"


def test_a_corpus_with_functions_serves_input_without_them():
    model = Constraints((), learned(*["the:DET,@>N dog:N,@NH"] * 5))
    assert best("a:DET saw:V/N", model) == "DET N"


def test_ambiguous_cohorts_are_not_counted_unless_marked():
    tags, _ = learned("a:A b:B/C d:D", "a:A b:B/C,<Correct> d:D")
    assert (tags.counts["B",], tags.counts["A", "C", "D"], tags.counts["A", "D"]) == (0, 1, 0)


def test_support_is_mutual_information_times_the_neighbours_weight():
    tags, _ = learned("a:A b:B", "a:A b:B")
    # Of 6 symbols A and B are a third each, so 4 bigrams would hold 4/9 of any pair by chance.
    seen, unseen = math.log2(2.5 / (4 / 9 + 0.5)), math.log2(0.5 / (4 / 9 + 0.5))
    support = NgramSupport(tags, [2], Lattice([sentence("x:A/B y:A/B")]))(np.array([1, 0.75, 0.25, 0.5, 0.5]))
    assert support[3:] == pytest.approx([unseen, 0.75 * seen + 0.25 * unseen])


def test_windows_do_not_affect_each_other():
    model = Constraints(rules("REMOVE (V) (*-1 (DET)) ;"), learned("the:DET dog:N barks:V"))
    first, second = sentence("the:DET"), sentence("saw:N/V cuts:N/V")
    together = relax_weights(Lattice([first, second]), model)
    assert together[2:] == pytest.approx(relax_weights(Lattice([second]), model))


def test_very_ambiguous_neighbours_get_bigrams_but_no_trigrams():
    word = "w:" + "/".join(f"T{number}" for number in range(30))
    ngrams = learned(*["x:T7 x:T7 x:T7"] * 5)
    assert best(f"{word} {word} {word}", Constraints((), ngrams, [2])) == "T7 T7 T7"
    assert best(f"{word} {word} {word}", Constraints((), ngrams, [3])) == "T7 T7 T0"
