"""Small corpora in a short notation: `the/det saw/n*/v` has two readings of `saw`, and `n` is right."""

from cgeval.streaming.files import AnnotatedFile
from cgtune.corpus import pair_with_gold
from cgtune.engine import TraceRunner
from cgtune.grammar.files import parse_grammar
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.tuner import tune
from tests.support import write

DELIMITERS = 'DELIMITERS = "<.>" ;\n'


def cohorts(sentences, *, gold=False):
    """`,` separates the tags of a reading."""
    lines = []
    for sentence in sentences:
        for word in [*sentence.split(), "./sent"]:
            form, *readings = word.split("/")
            right = [reading for reading in readings if reading.endswith("*")]
            lines.append(f'"<{form}>"')
            lines += [f'\t"{form}" ' + r.rstrip("*").replace(",", " ") for r in (gold and right) or readings]
    return "\n".join([*lines, ""])


def paired(ambiguous, gold):
    return pair_with_gold(AnnotatedFile.from_text(ambiguous), AnnotatedFile.from_text(gold))


def corpus(sentences):
    return paired(cohorts(sentences), cohorts(sentences, gold=True))


def corpus_flags(folder, sentences):
    ambiguous, gold = write(folder / "in.cg", cohorts(sentences)), folder / "gold.cg"
    return "--input", ambiguous, "--gold", write(gold, cohorts(sentences, gold=True))


def grammar(rules):
    """The rules start on line 2."""
    return parse_grammar(DELIMITERS + rules)


def tuned(rules, sentences, *steps, **settings):
    """A tuning on sentences that are repeated so that each is both seen and held out."""
    repeated = [sentence for sentence in sentences for _ in range(50)]
    return tune(grammar(rules), corpus(repeated), Recipe(steps, **settings), TraceRunner())


def layout(tuning):
    """Each live rule with its section."""
    return [(section, rule.code) for rule, section in tuning.grammar.sections.items()]
