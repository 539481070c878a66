"""Read the corpus's side of a block: its words, with their tags and their tree."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, Labels, Mask, labels_of, used
from cgstream.columnar.scanning import PADDING
from cgstream.commandline.console import printable
from cgstream.errors import InputError
from cgstream.formats.notation import numeric_tag
from cgstream.formats.registry import CONLLU, FORMATS, Format
from cgstream.limits import HARD_LIMIT
from cgstream.tagsets.tagset import HUMAN, SUB_READING, Mark, Role, Tagset, WordClass
from cgstream.tokens import Problem, Reading, is_punctuation
from harvest.model.schema import NON_HUMAN
from harvest.model.settings import Counting
from harvest.read.blocks import LoadedSegment, SegmentError
from harvest.read.cutting import cut_units
from harvest.read.tokens import SegmentCounts, Tokens, read_tokens
from harvest.read.words import Words
from pipelines.blocks.passages import Passage, PassageCounts
from pipelines.transfer.align.comments import read_comments
from pipelines.transfer.align.spelling import Spelling, spell_words
from pipelines.transfer.columns import match_names

SIGN = "PUNCT"  # stands for the tags of a punctuation mark that has none

_XPOS = 4


class Annotation(NamedTuple):
    """What the corpus says of a word, but for its lemma, semantic classes and head.

    `tags` is the tag string, with the parts of a joined reading in the order of the text. It is empty if the
    corpus does not know the word. `details` are the tags outside the tag string, and `animacy` is the class
    that a noun's inflection gives it.
    """

    tags: str = ""
    details: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    role: Role = Role.NONE
    word_class: WordClass = WordClass.OTHER
    marks: Mark = Mark(0)
    animacy: str = ""


class CorpusWords(NamedTuple):
    """Arrays with a row for each word of a block. For `She ate`, as its first sentence:

    annotation  [3 7]     indexes of `annotations`
    classes     ["H" ""]
    head        [1 NONE]  rows of these arrays
    sentence    [0 0]
    passage     [0 0]
    source      [a.conllu a.conllu]  for example sentences
    """

    spelling: Spelling
    lemma: Labels
    annotation: Ints
    annotations: list[Annotation]
    classes: Labels
    head: Ints
    sentence: Ints
    passage: Ints
    source: Labels

    def numbers(self, field: str) -> Ints:
        """Return a field of each word's annotation that is an enumeration, such as `role`."""
        return np.array([getattr(each, field) for each in self.annotations], int)[self.annotation]

    def labels(self, field: str) -> Labels:
        """Return a field of each word's annotation that is a string, such as `tags`."""
        return labels_of([getattr(each, field) for each in self.annotations]).at(self.annotation)


def read_corpus(passages: Sequence[Passage], tagset: Tagset) -> tuple[CorpusWords, list[PassageCounts]]:
    """Read passages that are all in one format."""
    its_format = FORMATS[passages[0].format_name]
    segments = list(map(_as_segment, passages))
    try:
        # With "first", a word that the corpus leaves ambiguous still has a lemma.
        words, tokens, tallies = read_tokens(
            segments, its_format.name, Counting(tagset.definition, ambiguous="first"), None
        )
    except SegmentError as error:
        start = next(passage.line for passage in passages if passage.source == error.source)
        raise InputError(error.cause, error.source, start + (error.line or 0)) from error
    counts = list(map(_passage_counts, passages, tallies))
    passage = np.repeat(np.arange(len(counts)), [each.tokens for each in counts])
    sentence = np.cumsum(_sentence_starts(tokens)) - 1
    annotation, annotations = _annotations(words, its_format, tagset)
    corpus_words = CorpusWords(
        spell_words(passages, segments, words, tokens, passage),
        used(words.lemma.at(tokens.word)),
        annotation[tokens.word],
        annotations,
        used(words.classes.at(tokens.word)),
        np.where(sentence[tokens.head] == sentence, tokens.head, NONE),
        sentence,
        passage,
        _sources(passages, segments, tokens, passage),
    )
    return corpus_words, counts


def _as_segment(passage: Passage) -> LoadedSegment:
    data = passage.text.encode()
    return LoadedSegment(
        passage.source, np.frombuffer(bytearray(data + bytes(PADDING)), np.uint8), 0, len(data)
    )


def _passage_counts(passage: Passage, tally: SegmentCounts) -> PassageCounts:
    problems = [Problem(passage.line + line, cause) for line, cause in tally.problems]
    return PassageCounts(passage.source, tally.counts["tokens"], tally.counts["skipped_lines"], problems)


def _sources(
    passages: Sequence[Passage], segments: Sequence[LoadedSegment], tokens: Tokens, passage: Ints
) -> Labels:
    """Name each token's file, unless a comment gives its sentence another source, as parsed text does."""
    names = [printable(each.source).encode(errors="replace").decode() for each in passages]
    files = labels_of(names).at(passage[tokens.is_first])
    stated = read_comments("source", segments, tokens)
    return files.replace(np.array(list(stated), int), labels_of(list(stated.values()))).at(tokens.sentence)


def _sentence_starts(tokens: Tokens) -> Mask:
    """Find the first word of each sentence. One that is too long for CG-3's window becomes several."""
    places = np.arange(len(tokens.word)) - np.flatnonzero(tokens.is_first)[tokens.sentence]
    return np.asarray(places % HARD_LIMIT == 0)


def _annotations(words: Words, its_format: Format, tagset: Tagset) -> tuple[Ints, list[Annotation]]:
    """List the distinct annotations, and give each of `words` the index of its own."""
    shapes = cut_units(words.texts, its_format.name).shapes
    numbers = {Annotation(SIGN, word_class=WordClass.PUNCTUATION): 0}
    found = [_annotation_of_shape(shape, its_format, tagset) for shape in shapes.names.to_pylist()]
    annotation = np.array([numbers.setdefault(each, len(numbers)) for each in found], np.int32)[shapes.ids]
    untagged = np.flatnonzero(annotation == numbers.get(Annotation()))
    annotation[untagged[match_names(used(words.form.at(untagged)), is_punctuation)]] = 0
    return annotation, list(numbers)


@lru_cache(maxsize=1 << 16)
def _annotation_of_shape(shape: bytes, its_format: Format, tagset: Tagset) -> Annotation:
    text = shape.decode()
    if (token := its_format.parse(text).token) is None:
        return Annotation()
    xpos = text.split("\t")[_XPOS].strip() if its_format is CONLLU else "_"
    return _shared_annotation(tagset.candidates(token), xpos, tagset)


def _shared_annotation(readings: Sequence[Reading], xpos: str, tagset: Tagset) -> Annotation:
    """Collect what all the readings of a word agree on."""
    known = [(reading, analysis) for reading in readings if (analysis := tagset.analyse(reading)).tags]
    if len({analysis.pos for _, analysis in known}) != 1:
        return Annotation()
    reading, first = known[0]
    shared = set.intersection(*(set(analysis.tags.split(" ")) for _, analysis in known))
    tags = " ".join(tag for tag in first.tags.split(" ") if tag in shared)
    details = [tag for tag in reading.tags if tag.startswith("<") and not numeric_tag(tag)]
    if xpos != "_" and xpos not in shared:
        details += xpos.replace("|", " ").split()
    has_one_function = len({analysis.functions for _, analysis in known}) == 1
    return Annotation(
        in_text_order(tags),
        tuple(details),
        first.functions if has_one_function else (),
        first.role if has_one_function else Role.NONE,
        first.word_class,
        first.marks,
        _animacy(shared, tagset) if first.word_class in (WordClass.NOUN, WordClass.PROPER) else "",
    )


def in_text_order(tags: str) -> str:
    """Turn the tag string of a joined reading, which starts with its last part, to start with its first."""
    return SUB_READING.join(reversed(tags.split(SUB_READING)))


def _animacy(tags: set[str], tagset: Tagset) -> str:
    if not tags.isdisjoint(tagset.human_nouns):
        return HUMAN
    return "" if tags.isdisjoint(tagset.non_human_nouns) else NON_HUMAN
