"""Write ready-made CG-3 rules that use the numeric tags, spelled for a model's tagset."""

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
_HUMAN_NOUN, _OTHER_NOUN = "(<fCLASS/H>=50>)", "(<fCLASS/H<50>)"
_ARROW = re.compile(r"\\.|\[[^]]*\]|\(\?[<>]|[<>]")  # in a pattern; only the last choice is a literal arrow
_BOTH_ARROWS = {"<": "[<←]", ">": "[>→]"}


class Target(NamedTuple):
    """What the rules are written for: a model's tagset and size, and the tag that ranks readings."""

    tagset: Tagset
    tokens: int
    share: str = "fr"


def write_rules(target: Target, names: Sequence[str] = DEFAULT_SETS, *, include: bool = False) -> str:
    """Write the named rule sets in order, as a whole grammar or as a file to `include` in one."""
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
            yield from (_mark(verb, human, test) for test in _human_tests(slot))
            yield _mark(verb, other, _other_test(slot))
    yield _noun_list("HARVEST-HEAD", target.tagset)
    yield "# Without @>N or @N<, the side on which the noun stands tells pre from post."
    yield "SET HARVEST-UNSIDED = (@amod) OR (*) - (/^@/r) ;"
    for adjective in _tags(target.tagset, WordClass.ADJECTIVE):
        for slot, function, side in (("pre", "@>N", 1), ("post", "@N<", -1)):
            context = f" IF ((0 ({function})) OR (0 HARVEST-UNSIDED LINK {side} HARVEST-HEAD))"
            yield _mark(adjective, _ADJECTIVE_MARK, f"<f{slot}/H>70>", context)


def _human_tests(slot: str) -> tuple[str, str]:
    """Spell the paper's two tests for a slot that wants humans. Either is enough."""
    return f"<f{slot}/H>70>", f"<f{slot}/H>30> <f{slot}/org>20>"


def _other_test(slot: str) -> str:
    return f"<f{slot}/H<20>"


def _mark(pos: str, mark: str, test: str, context: str = "") -> str:
    """Write a rule that marks a reading once, however often its section runs."""
    return f"SUBSTITUTE:human ({pos}) ({mark} {pos}) TARGET ({pos} {test}) - ({mark}){context} ;"


def _arguments(target: Target) -> Iterator[str]:
    yield "choose between subject and object by a word's class and its verb's. Needs --tags rel,noun-class."
    for slot, (human, other) in _VERB_MARKS.items():
        tests = " ".join(f"({test})" for test in _human_tests(slot))
        yield f"LIST HARVEST-{slot}-HUMAN = {human} {tests} ;"
        yield f"LIST HARVEST-{slot}-OTHER = {other} {_other_test(slot)} ;"
    yield "# A non-human is the subject if the verb wants humans as objects, or shuns them only as subjects."
    takes_things = "HARVEST-ACC-HUMAN OR HARVEST-SUBJ-OTHER - HARVEST-ACC-OTHER"
    yield f"SET HARVEST-THINGS-DO = {takes_things} ;"
    yield f"LIST HARVEST-VERB = {' '.join(_tags(target.tagset, WordClass.VERB))} ;"
    yield from _function_lists("HARVEST-", target.tagset)
    yield "# The verb is a word's parent, or else the next one on either side."
    for noun, wrong, right, verb in (
        (_HUMAN_NOUN, "SUBJECT", "OBJECT", "HARVEST-ACC-HUMAN"),
        (_OTHER_NOUN, "OBJECT", "SUBJECT", "HARVEST-THINGS-DO - HARVEST-SUBJ-HUMAN"),
    ):
        rule = f"REMOVE:arguments HARVEST-{wrong} + {noun} IF (0 HARVEST-{right})"
        yield f"{rule} (p {verb}) ;"
        yield f"{rule} (NOT p HARVEST-VERB) (0* HARVEST-VERB LINK 0 {verb}) ;"


def _animacy(target: Target) -> Iterator[str]:
    yield "of subject and object, make a human the first and all else the second. Needs --tags noun-class."
    yield from _function_lists("HARVEST-ANY-", target.tagset)
    yield f"REMOVE:animacy HARVEST-ANY-OBJECT + {_HUMAN_NOUN} IF (0 HARVEST-ANY-SUBJECT) ;"
    yield f"REMOVE:animacy HARVEST-ANY-SUBJECT + {_OTHER_NOUN} IF (0 HARVEST-ANY-OBJECT) ;"


def _function_lists(prefix: str, tagset: Tagset) -> Iterator[str]:
    """Write LISTs of the subjects and of the objects, also with the arrows of the Apertium stream."""
    for role in ("subject", "object"):
        pattern = "|".join(tagset.definition["functions"][role])
        arrows = _ARROW.sub(lambda match: _BOTH_ARROWS.get(match[0], match[0]), pattern)
        yield _regex_list(prefix + role.upper(), f"^(?:{arrows})$")


def _attachment(_: Target) -> Iterator[str]:
    yield "after a verb and a noun, make a preposition adverbial or postnominal. Needs --tags pp."
    yield "LIST HARVEST-ON-VERB = @<ADVL @←ADVL ;"
    yield "LIST HARVEST-ON-NOUN = @N< @N← ;"
    yield "REMOVE:attachment HARVEST-ON-NOUN + (<fPP/V>50>) IF (0 HARVEST-ON-VERB) ;"
    yield "REMOVE:attachment HARVEST-ON-VERB + (<fPP/N>=50>) IF (0 HARVEST-ON-NOUN) ;"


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
    "arguments": _arguments,
    "animacy": _animacy,
    "attachment": _attachment,
    "compounds": _compounds,
    "prelude": _prelude,
    "cleanup": _cleanup,
}


def _noun_list(name: str, tagset: Tagset) -> str:
    return f"LIST {name} = {' '.join(_tags(tagset, WordClass.NOUN))} ;"


def _tags(tagset: Tagset, word_class: WordClass) -> list[str]:
    """List the tags of a word class, escaped for a grammar."""
    if tags := tagset.tags_of(word_class):
        return list(map(_escape, tags))
    cause = f"the tagset {tagset.name!r} has no {word_class.name.lower()} tag, which these rules need."
    raise InputError(f"{cause} Add one under [word_classes] in a tagset file, and harvest with --tagset.")


def _regex_list(name: str, pattern: str) -> str:
    return f"LIST {name} = /{_escape(pattern)}/r ;"


def _escape(text: str) -> str:
    return re.sub(r"[\\();#\s]", r"\\\g<0>", text)
