"""With equal weights, a soft rule acts exactly where vislcg3 finds its target and context."""

import random
import re
from itertools import product

import numpy as np
import pytest

from cgstream.reading import parse_document, read_pieces
from cgtune.grammar.files import grammar_text, parse_grammar, read_grammar
from cgtune.relaxation.contexts import ContextEvaluator
from cgtune.relaxation.lattice import WINDOW_START, Lattice
from cgtune.relaxation.rules import soften
from cgtune.relaxation.sets import TagIndex
from cgtune.relaxation.windows import batches
from tests.support import ENGLISH_GRAMMAR, SHARED, SPANISH_GRAMMAR, run, write

pytestmark = pytest.mark.needs("vislcg3")

HEADER = 'DELIMITERS = "<.>" ;\n'
# CG-3 judges `NOT 1C` by the cohort's first reading alone, and cuts `NOT *0` short at a window's end.
DEVIATIONS = re.compile(r"NOT (-?\d+C|\*0)")


def random_text():
    chance = random.Random(1)

    def cohort(form):
        tags = chance.sample("ABCD", chance.choice([1, 1, 2, 2, 3]))
        return f'"<{form}>"\n' + "".join(f'\t"w" {tag}\n' for tag in tags)

    return "".join(cohort(form) for _ in range(25) for form in "w" * chance.randint(0, 9) + ".")


def compare(grammar, text, tmp_path):
    """The rules on whose matches we and vislcg3 disagree, and the number of matches of the others.

    Each rule becomes one that marks its matches in a trace and changes nothing.
    """
    rules = [soft for soft in soften(grammar).rules if not DEVIATIONS.search(soft.rule.code)]
    source = "".join(s.text for s in grammar.statements if s not in grammar.sections and not s.is_header)
    for number, (rule, *_) in enumerate(rules):
        source += f"\n{rule.code[: rule.head.start]}UNPROTECT:{number} {rule.code[rule.head.end :]}"
    traced = run("vislcg3", "--trace", "-g", write(tmp_path / "marking.cg3", source), stdin=text).stdout
    theirs = [set() for _ in rules]
    for place, token in enumerate(parse_document(traced).tokens):
        for number in re.findall(r"UNPROTECT:\d+:(\d+)", str(token.readings)):
            theirs[int(number)].add(place)

    pieces = read_pieces([text], parse_document(text).format, "text")
    windows = [[p.unit.token for p in w if p.unit.token] for batch in batches(pieces, grammar) for w in batch]
    lattice = Lattice(windows)
    index = TagIndex(lattice)
    judge = ContextEvaluator(index, lattice.uniform)
    places = np.cumsum([token is not WINDOW_START for token in lattice.cohorts]) - 1
    differing = []
    for (rule, _, target, conditions), expected in zip(rules, theirs, strict=True):
        cohorts = np.unique(lattice.cohort_of[index.members(target)])
        cohorts = cohorts[lattice.neighbours(-1)[cohorts] >= 0]
        for condition in conditions:
            truth = judge.holds(condition, cohorts)
            assert set(truth) <= {0, 1}
            cohorts = cohorts[truth == 1]
        if set(places[cohorts]) != expected:
            differing.append(rule.code)
    return differing, sum(map(len, theirs))


def assert_agrees(rules, text, tmp_path):
    grammar = parse_grammar(HEADER + "".join(f"{rule} ;\n" for rule in rules))
    differing, matches = compare(grammar, text, tmp_path)
    assert differing == []
    assert 2 * matches > len(rules)
    return soften(grammar).skipped


def test_positions_scans_barriers_and_links_agree(tmp_path):
    rules = [
        f"REMOVE (*) ({negation} {position}{careful} (A) OR (D) {barrier} {link})"
        for negation, position, careful, barrier, link in product(
            ("", "NOT", "NEGATE"),
            ("0", "1", "-2", "*1", "*-1", "*2", "**1", "**-1", "*0"),
            ("", "C"),
            ("", "BARRIER (B)", "CBARRIER (B) OR (C)"),
            ("", "LINK 1 (C)", "LINK NOT -1 (C)", "LINK NEGATE *1C (B) BARRIER (A) LINK 1 (D)"),
        )
        if "*" in position or not barrier
    ]
    skipped = assert_agrees(rules, random_text(), tmp_path)
    assert {cause.rpartition(" ")[0] for cause in skipped.values()} == {"NOT with the scan"}


def test_alternatives_and_window_edges_agree(tmp_path):
    contexts = (
        "((1 (A)) OR (-1C (B)))",
        "(((1 (A)) OR (*-1 (B) LINK -1 (C))) LINK 1 (D))",
        "(NEGATE (1 (A)) OR (2 (B)))",
        "(-1 (>>>))",
        "(-2 (*))",
        "(1C (<<<))",
        "(*-1 (>>>) BARRIER (A))",
        "(NOT 3 (*))",
        "(0 _S_DELIMITERS_)",
    )
    assert not assert_agrees([f"REMOVE (*) {context}" for context in contexts], random_text(), tmp_path)


def test_tags_and_sets_agree(tmp_path):
    text = (
        '"<Él>"\n\t"él" PRON <fr:80> @SUBJ @OBJ\n\t"el" DET <fr:20> @>N\n'
        '"<saw>"\n\t"see" V <vt> <fr:50>\n\t"saw" N <fr:50>\n"<x>"\n'
        '"<ad hoc>"\n\t"hoc" ADJ <fr:3.5>\n\t\t"ad" PR\n"<.>"\n\t"." PU\n'
    )
    sets = (
        *(
            '("<él>"i)',
            '("<él>")',
            '("s.*"r)',
            '("<S.W>"ri)',
            '("a"r)',
            "(<v.*>r)",
            "(/^D/r)",
            '("<ad hoc>")',
        ),
        *("(<fr<50>)", "(<fr>=50>)", "(<fr=MAX>)", "(<fr=MIN>)", "(<fr<MAX>)", "(<fr:50>)", "(<fr!=50>)"),
        *("(@SUBJ)", "(@SUBJ @OBJ)", "(PRON) - (@SUBJ)", "(V) OR (N) + (<vt>)", "(*) - (V) - (N)", "(PR)"),
    )
    rules = [f'REMOVE (*) - ("<x>") ({at} {tags})' for tags in sets for at in ("0", "0C", "1", "-1C")]
    assert not assert_agrees([*rules, '"<saw>" SELECT (N)'], text, tmp_path)


@pytest.mark.needs("shared", "apertium-eng-cat", "apertium-spa-cat")
@pytest.mark.parametrize(("language", "path"), [("english", ENGLISH_GRAMMAR), ("spanish", SPANISH_GRAMMAR)])
def test_debians_grammars_agree(language, path, tmp_path):
    text = (SHARED / f"gold/{language}/train.ambiguous.cg").read_text("utf-8")
    grammar = parse_grammar(grammar_text(read_grammar(path)))
    differing, matches = compare(grammar, text[: text.index('"<', 80_000)], tmp_path)
    assert differing == []
    assert matches > 500
