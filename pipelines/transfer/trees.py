"""Carry a corpus's heads, functions and semantic classes over to the analyser's cohorts."""

import json
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from cgstream.tagsets.loading import SHIPPED
from cgstream.tagsets.tagset import Mark, Tagset
from cgstream.tokens import Reading, Token
from pipelines.transfer.alignment import Cohort, Sentence
from pipelines.transfer.corpus import ROOT, Annotation, Word

# A tag in angle brackets is secondary to every tagset, so these stay out of the tag string.
_CLASS_TAG = "<class:{}>"
_MARK_TAGS = {
    mark: f"<mark:{mark.name}>"
    for mark in (Mark.PASSIVE, Mark.MAIN_VERB, Mark.CONJUNCT, Mark.POSSESSIVE, Mark.REFLEXIVE, Mark.RELATIVE)
}


def carrying_tagset(base: str | Path, corpus: Tagset) -> str:
    """A tagset file that adds to the analyser's tagset `base` the meaning of all that is carried over."""
    tables = {
        "functions": corpus.definition["functions"],
        "marks": {str(mark.name).lower(): [tag] for mark, tag in _MARK_TAGS.items()},
        "classes": {"tags": [_CLASS_TAG.format("(.+)")]},
    }
    quote = partial(json.dumps, ensure_ascii=False)  # TOML reads JSON's strings and lists
    lines = [f"extends = {quote(base if base in SHIPPED else str(Path(base).resolve()))}"]
    for name, table in tables.items():
        lines += [f"[{name}]", *(f"{key} = {quote(value)}" for key, value in table.items())]
    return "\n".join(lines) + "\n"


class _Node(NamedTuple):
    """A cohort or a part of one, and the corpus's words that it spells."""

    form: str
    readings: tuple[Reading, ...]
    words: range


def as_cohorts(sentence: Sentence, tagset: Tagset, animacies: frozenset[str]) -> list[Token]:
    """The cohorts with the corpus's tree, as far as a cohort's main reading is a word of that tree.

    A noun without a semantic class gets the class of its animacy, if that is one of `animacies`.
    """
    nodes = [_Node(cohort.form, cohort.readings, cohort.words) for cohort in sentence.cohorts]
    return _tokens(nodes, sentence.words, tagset, animacies)


def as_words(sentence: Sentence, tagset: Tagset, animacies: frozenset[str]) -> list[Token]:
    """The same with each joined reading taken apart, so that the `de` of `del` can be a preposition."""
    nodes = [node for cohort in sentence.cohorts for node in _parts(cohort, sentence.words)]
    return _tokens(nodes, sentence.words, tagset, animacies)


def _parts(cohort: Cohort, words: Sequence[Word]) -> Iterator[_Node]:
    readings = [(*reading.subs[::-1], reading._replace(subs=())) for reading in cohort.readings]
    if len(set(map(len, readings))) != 1 or len(readings[0]) == 1:
        yield _Node(cohort.form, cohort.readings, cohort.words)
        return
    is_paired = len(readings[0]) == len(cohort.words)
    for number, parts in enumerate(zip(*readings, strict=True)):
        own = cohort.words[number : number + 1] if is_paired else cohort.words
        yield _Node(words[own[0]].form if is_paired else parts[0].lemma, tuple(dict.fromkeys(parts)), own)


def _tokens(
    nodes: Sequence[_Node], words: Sequence[Word], tagset: Tagset, animacies: frozenset[str]
) -> list[Token]:
    """Of the nodes that spell the same words, one takes the place of the topmost. The others hang on it."""
    numbers: dict[int | None, int] = {ROOT: 0}
    tops: dict[int, Word] = {}
    for own, group in groupby(range(len(nodes)), lambda index: nodes[index].words):
        if own:
            top = next(
                (words[i] for i in own if words[i].head is None or words[i].head not in own), words[own[0]]
            )
            indexes = list(group)
            alike = [index for index in indexes if _is_alike(nodes[index], top, tagset)]
            bearer = (alike or indexes)[-1]
            numbers |= dict.fromkeys(own, bearer + 1)
            if alike or not any(reading.subs for reading in nodes[bearer].readings):
                tops[bearer] = top
    has_tree = any(word.head is not None for word in words)
    tokens = []
    for index, (form, readings, own) in enumerate(nodes):
        head = numbers[own[0]] if own else None
        if word := tops.get(index):
            head = numbers.get(word.head)
            tags = _carried(word.annotation, animacies)
            readings = tuple(reading._replace(tags=_own_tags(reading) + tags) for reading in readings)
        tokens.append(Token(form, readings, (), index + 1 if has_tree else 0, head))
    return tokens


def _is_alike(node: _Node, word: Word, tagset: Tagset) -> bool:
    return any(tagset.analyse(reading).word_class is word.annotation.word_class for reading in node.readings)


def _own_tags(reading: Reading) -> tuple[str, ...]:
    return tuple(tag for tag in reading.tags if not tag.startswith("@"))


@lru_cache(maxsize=1 << 16)
def _carried(annotation: Annotation, animacies: frozenset[str]) -> tuple[str, ...]:
    """The tags for what the corpus says of a word's syntax and class."""
    classes = annotation.classes or animacies & {annotation.animacy}
    marks = (tag for mark, tag in _MARK_TAGS.items() if mark in annotation.marks)
    return (*map(_CLASS_TAG.format, classes), *marks, *annotation.functions)
