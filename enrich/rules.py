"""Ready-made CG-3 rules that use the numeric tags, spelled for a model's tagset."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cgstream.errors import InputError, check_choice
from cgstream.sentences import FULL_STOPS
from cgstream.tagsets.tagset import Tagset, WordClass

SHARES = ("fr", "fe", "fc")
DEFAULT_SETS = ("cull-1", "cull-2", "cull-3", "max")

# Chosen among 3, 10 and 30 by five-fold cross-validation on English and Spanish training text.
_MIN_OCCURRENCES = 3
# The paper calls <S:2> low. On the EWT dev part, any value from 1 to 10 attaches about equally well.
_MIN_COMPOUNDS = 5

_STOP_MARKS = "".join(sorted(set("".join(FULL_STOPS))))
# The stage's windows only have to stay short; VISL writes $ before punctuation.
_DELIMITERS = f"""DELIMITERS = "<[$]?[{_STOP_MARKS}]+>"r ;
SOFT-DELIMITERS = "<[$]?[,:]>"r ;"""
_NUMERIC_TAG = "(?:f[^:<]*|b|S):[-0-9.]+"
_VERB_MARKS = {"SUBJ": ("<vH>", "<vN>"), "ACC": ("<+ACC-hum>", "<+ACC-non-hum>")}
_ADJECTIVE_MARK = "<jh>"


class Target(NamedTuple):
    """What the rules are written for: a model's tagset and size, and the tag that ranks readings."""

    tagset: Tagset
    tokens: int
    share: str = "fr"


def write_rules(target: Target, names: Sequence[str] = DEFAULT_SETS, *, include: bool = False) -> str:
    """The named rule sets in order, as a whole grammar or as a file to `include` in one."""
    check_choice("tag", target.share, SHARES, "--by")
    for name in names:
        check_choice("rule set", name, RULE_SETS)
    if "compounds" in names and "cleanup" in names:
        raise InputError("cg-proc would leave dependency tags in the stream. Use vislcg3.", "compounds")
    sets = [f"# {name}: " + "\n".join(RULE_SETS[name](target)) for name in names]
    return "\n\n".join(sets if include else [_DELIMITERS, "BEFORE-SECTIONS", *sets]) + "\n"


# Each rule set yields the rest of its heading comment, then its lines.


def _first_cull(target: Target) -> Iterator[str]:
    yield "drop readings under 10% beside one of 70% or more."
    evidence = f" <f>={_MIN_OCCURRENCES * 10**9 // target.tokens}>" if target.share == "fr" else ""
    if evidence:
        yield f"# The <f> test asks for {_MIN_OCCURRENCES} occurrences in {target.tokens:,} tokens."
    yield f"SELECT:cull-1 (<{target.share}>=10>) IF (0 (<{target.share}>=70>{evidence})) ;"


def _second_cull(target: Target) -> Iterator[str]:
    yield "drop readings under 25% beside one of 60% or more."
    yield f"SELECT:cull-2 (<{target.share}>=25>) IF (0 (<{target.share}>=60>)) ;"


def _third_cull(target: Target) -> Iterator[str]:
    if target.share == "fr":
        yield "prefer readings that the corpus has."
        yield "SELECT:cull-3 (<f>0>) ;"
    else:
        yield "drop readings under 40% beside one of 50% or more."
        yield f"SELECT:cull-3 (<{target.share}>=40>) IF (0 (<{target.share}>=50>)) ;"


def _max(target: Target) -> Iterator[str]:
    yield "keep the likeliest reading; in a tie or an unseen wordform, that of the commonest lemma."
    yield f"SELECT:max (<{target.share}=MAX>) ;"
    yield "SELECT:max-lemma (<b=MAX>) ;"


def _min(target: Target) -> Iterator[str]:
    yield "drop the least likely reading, unless it is also the likeliest."
    yield f"REMOVE:min (<{target.share}=MIN> <{target.share}<MAX>) ;"


def _human(target: Target) -> Iterator[str]:
    yield "mark verbs and adjectives by how often they go with humans."
    for verb in _tags(target.tagset, WordClass.VERB):
        for slot, (human, other) in _VERB_MARKS.items():
            yield _mark(verb, human, f"<f{slot}/H>70>")
            yield _mark(verb, human, f"<f{slot}/H>30> <f{slot}/org>20>")
            yield _mark(verb, other, f"<f{slot}/H<20>")
    yield _noun_list("HARVEST-HEAD", target.tagset)
    yield "# Without @>N or @N<, the side on which the noun stands tells pre from post."
    yield "SET HARVEST-UNSIDED = (@amod) OR (*) - (/^@/r) ;"
    for adjective in _tags(target.tagset, WordClass.ADJECTIVE):
        for slot, function, side in (("pre", "@>N", 1), ("post", "@N<", -1)):
            context = f" IF ((0 ({function})) OR (0 HARVEST-UNSIDED LINK {side} HARVEST-HEAD))"
            yield _mark(adjective, _ADJECTIVE_MARK, f"<f{slot}/H>70>", context)


def _mark(pos: str, mark: str, test: str, context: str = "") -> str:
    """A rule that marks a reading once, however often its section runs."""
    return f"SUBSTITUTE:human ({pos}) ({mark} {pos}) TARGET ({pos} {test}) - ({mark}){context} ;"


def _compounds(target: Target) -> Iterator[str]:
    yield "attach a noun to the next one if that ends many compounds, and not if it ends none."
    yield _noun_list("HARVEST-NOUN", target.tagset)
    yield f"SET HARVEST-LAST-PART = HARVEST-NOUN + (<S>={_MIN_COMPOUNDS}>) ;"
    yield "LIST HARVEST-FIRST-PART = @>N @compound ;"
    modifier = "HARVEST-NOUN + HARVEST-FIRST-PART"
    yield f"SELECT:compound {modifier} IF (1C HARVEST-LAST-PART) ;"
    yield f"REMOVE:compound {modifier} IF (1C HARVEST-NOUN) (NOT 1 (<S>0>)) ;"
    yield "SET HARVEST-ATTACHABLE = HARVEST-FIRST-PART OR (*) - (/^@/r) ;"
    contexts = "(0C HARVEST-NOUN + HARVEST-ATTACHABLE) (NOT p (*))"
    yield f"SETPARENT:compound HARVEST-NOUN IF {contexts} TO (1C HARVEST-LAST-PART) ;"


def _prelude(_: Target) -> Iterator[str]:
    yield "cg-proc reads <fr:9> as the plain tag fr:9. Make it numeric."
    yield _regex_list("HARVEST-PLAIN", f"^({_NUMERIC_TAG})$")
    yield "SUBSTITUTE:prelude REPEAT HARVEST-PLAIN (VSTR:<$1>) TARGET HARVEST-PLAIN ;"


def _cleanup(_: Target) -> Iterator[str]:
    yield "remove our tags, converted or not, from each part of a reading."
    marks = [*(mark for pair in _VERB_MARKS.values() for mark in pair), _ADJECTIVE_MARK]
    ours = "|".join([f"<?{_NUMERIC_TAG}>?", *(mark.replace("+", "[+]") for mark in marks)])
    yield _regex_list("HARVEST-TAG", f"^(?:{ours})$")
    # SUBSTITUTE does not take SUB:*. Under SUBREADINGS = LTR, the tagged part is SUB:-1.
    for part in ("", " SUB:1", " SUB:2", " SUB:-1"):
        yield f"SUBSTITUTE:cleanup REPEAT{part} HARVEST-TAG (*) TARGET HARVEST-TAG ;"


RULE_SETS: dict[str, Callable[[Target], Iterator[str]]] = {
    "cull-1": _first_cull,
    "cull-2": _second_cull,
    "cull-3": _third_cull,
    "max": _max,
    "min": _min,
    "human": _human,
    "compounds": _compounds,
    "prelude": _prelude,
    "cleanup": _cleanup,
}


def _noun_list(name: str, tagset: Tagset) -> str:
    return f"LIST {name} = {' '.join(_tags(tagset, WordClass.NOUN))} ;"


def _tags(tagset: Tagset, word_class: WordClass) -> list[str]:
    """The tags of a word class, as a grammar spells them."""
    if tags := tagset.tags_of(word_class):
        return list(map(_escape, tags))
    cause = f"the tagset {tagset.name!r} has no {word_class.name.lower()} tag, which these rules need."
    raise InputError(f"{cause} Add one under [word_classes] in a tagset file, and harvest with --tagset.")


def _regex_list(name: str, pattern: str) -> str:
    return f"LIST {name} = /{_escape(pattern)}/r ;"


def _escape(text: str) -> str:
    return re.sub(r"[\\();#\s]", r"\\\g<0>", text)
