"""The levels of annotation, and how one token is judged on each."""

from collections.abc import Hashable, Mapping, Sequence
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from cgeval.readings import reading_key, tag_key
from cgeval.tally import MatchCounts, tally
from cgstream.tagsets.tagset import SUB_READING, Analysis, Tagset
from cgstream.tokens import Reading

# Distinct answers in their order: what each is compared by, and how it is shown.
Answers = Mapping[Hashable, str]


class Level(StrEnum):
    """A level of annotation that is scored by itself."""

    LEMMA = "lemma"
    POS = "pos"
    MORPHOLOGY = "morphology"
    FUNCTION = "function"
    READING = "reading"  # lemma, part of speech and morphology together
    OFFERED = "offered"  # the reading, where the analyser offered a right one
    ATTACHMENT = "attachment"
    LABELLED = "labelled"  # head and function together


TAG_LEVELS = (Level.LEMMA, Level.POS, Level.MORPHOLOGY, Level.FUNCTION)


class Judgement(NamedTuple):
    """One token on one level: its counts, and the answers of both sides as they are shown."""

    tally: MatchCounts
    gold: tuple[str, ...]
    test: tuple[str, ...]


def judge(gold: Answers, test: Answers, *, wants_all: bool = False) -> Judgement:
    """Compare the answers of both sides."""
    return Judgement(tally(gold, list(test), wants_all=wants_all), tuple(gold.values()), tuple(test.values()))


@lru_cache(maxsize=1 << 14)
def judge_readings(
    gold: tuple[Reading, ...], test: tuple[Reading, ...], tagset: Tagset
) -> Mapping[Level, Judgement]:
    """Compare two cohorts on every level that their readings alone decide."""
    return {
        Level.LEMMA: judge(_lemmas(gold, tagset), _lemmas(test, tagset)),
        **_judge_tags(tuple(map(tagset.analyse, gold)), tuple(map(tagset.analyse, test))),
        Level.READING: judge_whole_readings(gold, test, tagset),
    }


def judge_whole_readings(gold: Sequence[Reading], test: Sequence[Reading], tagset: Tagset) -> Judgement:
    """Compare two cohorts by lemma, part of speech and morphology together."""
    return judge(_whole_readings(gold, tagset), _whole_readings(test, tagset))


def _whole_readings(readings: Sequence[Reading], tagset: Tagset) -> Answers:
    answers: dict[Hashable, str] = {}
    for reading in readings:
        shown = f'"{_lemma(reading)}" {tagset.analyse(reading).tags}'.rstrip()
        answers.setdefault(reading_key(reading, tagset), shown)
    return answers


def _lemmas(readings: Sequence[Reading], tagset: Tagset) -> Answers:
    answers: dict[Hashable, str] = {}
    for reading in readings:
        answers.setdefault(reading_key(reading, tagset).lemma, _lemma(reading))
    return answers


def _lemma(reading: Reading) -> str:
    return SUB_READING.join([reading.lemma, *[sub.lemma for sub in reading.subs]])


@lru_cache(maxsize=1 << 12)
def _judge_tags(gold: tuple[Analysis, ...], test: tuple[Analysis, ...]) -> Mapping[Level, Judgement]:
    """Compare parts of speech, morphology and functions. Many words share each pair of arguments."""
    ours, theirs = _tag_answers(gold, ()), _tag_answers(test, gold)
    return {level: judge(ours[level], theirs[level], wants_all=level is Level.FUNCTION) for level in ours}


def _tag_answers(analyses: Sequence[Analysis], gold: Sequence[Analysis]) -> Mapping[Level, Answers]:
    classes: dict[Hashable, str] = {}
    inflections: dict[Hashable, str] = {}
    for analysis in analyses:
        pos = _part_of_speech(analysis, gold)
        classes.setdefault(pos.lower(), pos)
        inflections.setdefault(_without(tag_key(analysis.tags), pos.lower()), _without(analysis.tags, pos))
    functions: Answers = {function: function for analysis in analyses for function in analysis.functions}
    return {Level.POS: classes, Level.MORPHOLOGY: inflections, Level.FUNCTION: functions}


def _part_of_speech(analysis: Analysis, gold: Sequence[Analysis]) -> str:
    """Choose the part of speech. Of two tags that could be it (`prn rel`), the gold's order decides."""
    if any(model.pos == analysis.pos for model in gold):
        return analysis.pos
    own = _main_tags(analysis)
    return next((m.pos for m in gold if m.pos in own and analysis.pos in _main_tags(m)), analysis.pos)


def _main_tags(analysis: Analysis) -> list[str]:
    return analysis.tags.partition(SUB_READING)[0].split()


def _without(tag_string: str, pos: str) -> str:
    return f" {tag_string} ".replace(f" {pos} ", " ", 1).strip()
