"""Rules that settle by frequency what a grammar leaves open (Bick 2014, section 4)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cgstream.errors import InputError, check_choice
from cgtune.corpus import GoldSentence
from cgtune.grammar.lexemes import Tag
from cgtune.grammar.statements import parse_statements
from cgtune.grammar.syntax import Grammar, Statement
from cgtune.tuning.changes import inserted_last

FAIL_SAFES = ("max", "min", "none")

# Inside a SECTION, a rule that removes the rarest reading would repeat until it had removed the others too.
_HEADER = Statement(
    keyword="AFTER-SECTIONS", lead="\n# Frequency fail-safes.\n", code="AFTER-SECTIONS", trail="\n"
)


def add_fail_safes(grammar: Grammar, kind: str, sentences: Sequence[GoldSentence]) -> Grammar:
    """Add rules that select the most frequent reading (`max`), or that remove the rarest (`min`)."""
    check_choice("fail-safe", kind, FAIL_SAFES)
    if kind == "none":
        return grammar
    if not any("<fr:" in text for sentence in sentences for text in sentence.texts):
        raise InputError(
            "the fail-safes need <fr:> tags, and the input has none. "
            "Name a model with --model, or pass --fail-safe none."
        )
    rules = [("SELECT", "<fr=MAX>")] if kind == "max" else _removals_by_class(sentences)
    statements = parse_statements("".join(_lines(rules, grammar)), "fail-safe")
    return inserted_last(grammar, [_HEADER, *(replace(statement, line=0) for statement in statements)])


def _lines(rules: Sequence[tuple[str, str]], grammar: Grammar) -> Iterator[str]:
    """Write rules, each given as its type and its target's tags, within the grammar's own limits."""
    if grammar.strict_tags:
        yield f"STRICT-TAGS += {' '.join(dict.fromkeys(t for _, tags in rules for t in tags.split()))} ;\n"
    for number, (keyword, tags) in enumerate(rules, 1):
        if grammar.allows_inline_sets:
            yield f"{keyword} ({tags}) ;\n"
        else:
            yield f"LIST FailSafe{number} = ({tags}) ;\n{keyword} FailSafe{number} ;\n"


def _removals_by_class(sentences: Sequence[GoldSentence]) -> list[tuple[str, str]]:
    """List a rule for each part of speech, after one that drops unseen readings, which have no <fr:>."""
    classes = Counter(s.tagset.analyse(reading).pos for s in sentences for reading in s.ambiguous_readings())
    removals = (("REMOVE", f"{Tag(pos)} <fr=MIN> <fr<MAX>") for pos, _ in classes.most_common() if pos)
    return [("SELECT", "<fr>=0>"), *removals]
