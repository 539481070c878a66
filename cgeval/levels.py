"""The levels of annotation, and how one token is judged on each."""

from collections.abc import Hashable, Mapping, Sequence
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from cgeval.readings import reading_key
from cgeval.tally import MatchCounts, tally
from cgstream.tagsets.tagset import SUB_READING, Analysis, Tagset
from cgstream.tokens import Reading

# Distinct answers in their order: what each is compared by, and how it is shown.
Answers = Mapping[Hashable, str]


class Level(StrEnum):
    """What is scored. The first four are B, P, M and S."""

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


@lru_cache(maxsize=1 << 16)
def judge_readings(
    gold: tuple[Reading, ...], test: tuple[Reading, ...], tagset: Tagset
) -> Mapping[Level, Judgement]:
    """Compare two cohorts on every level that their readings alone decide."""
    models = [tagset.analyse(reading) for reading in gold]
    ours, theirs = _answers(gold, (), tagset), _answers(test, models, tagset)
    parts = {level: judge(ours[level], theirs[level], wants_all=level is Level.FUNCTION) for level in ours}
    return {**parts, Level.READING: judge_whole_readings(gold, test, tagset)}


def judge_whole_readings(gold: Sequence[Reading], test: Sequence[Reading], tagset: Tagset) -> Judgement:
    """Compare two cohorts by lemma, part of speech and morphology together."""
    return judge(_whole_readings(gold, tagset), _whole_readings(test, tagset))


def _whole_readings(readings: Sequence[Reading], tagset: Tagset) -> Answers:
    answers: dict[Hashable, str] = {}
    for reading in readings:
        shown = f'"{_lemma(reading)}" {tagset.analyse(reading).tags}'.rstrip()
        answers.setdefault(reading_key(reading, tagset), shown)
    return answers


def _lemma(reading: Reading) -> str:
    return SUB_READING.join(part.lemma for part in (reading, *reading.subs))


def _answers(
    readings: Sequence[Reading], gold: Sequence[Analysis], tagset: Tagset
) -> Mapping[Level, Answers]:
    answers: dict[Level, dict[Hashable, str]] = {level: {} for level in TAG_LEVELS}
    for reading in readings:
        key, analysis = reading_key(reading, tagset), tagset.analyse(reading)
        pos = _part_of_speech(analysis, gold)
        answers[Level.LEMMA].setdefault(key.lemma, _lemma(reading))
        answers[Level.POS].setdefault(pos.lower(), pos)
        answers[Level.MORPHOLOGY].setdefault(_without(key.tags, pos.lower()), _without(analysis.tags, pos))
        answers[Level.FUNCTION].update((function, function) for function in analysis.functions)
    return answers


def _part_of_speech(analysis: Analysis, gold: Sequence[Analysis]) -> str:
    """Of two tags that could each be the part of speech (`prn rel`), the gold standard's order decides."""
    if any(model.pos == analysis.pos for model in gold):
        return analysis.pos
    own = _main_tags(analysis)
    return next((m.pos for m in gold if m.pos in own and analysis.pos in _main_tags(m)), analysis.pos)


def _main_tags(analysis: Analysis) -> list[str]:
    return analysis.tags.partition(SUB_READING)[0].split()


def _without(tag_string: str, pos: str) -> str:
    return f" {tag_string} ".replace(f" {pos} ", " ", 1).strip()
