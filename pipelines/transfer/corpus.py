"""The corpus's side of a sentence: its words, and the text that they were cut from."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.formats.notation import numeric_tag
from cgstream.formats.registry import CONLLU, FORMATS, VISL
from cgstream.limits import HARD_LIMIT
from cgstream.reading import read_pieces
from cgstream.sentences import sentences
from cgstream.tagsets.tagset import HUMAN, SUB_READING, Mark, Tagset, WordClass
from cgstream.tokens import Problem, Reading, Token, Unit, fold, is_punctuation
from harvest.model.schema import NON_HUMAN
from pipelines.blocks.passages import Passage

ROOT = -1  # the head of a sentence's top word
SIGN = "PUNCT"  # stands for the tags of a punctuation mark that has none

_XPOS, _MISC = 4, 9
_RANGE = re.compile(r"\s*[0-9]+-([0-9]+)\t([^\t]+)\t")
_TEXT = re.compile(r"\s*#\s*text\s*=(.*)")
_JOINER = re.compile(r"(?<=[^\W_])_(?=[^\W_])")
_LEANS_LEFT = re.compile(r"[^\W\d]?['’][^\W\d]{1,2}|[.,;:!?)\]]+")
_LEANS_RIGHT = re.compile(r"[^\W\d]{1,2}['’]|[(\[]")


class Annotation(NamedTuple):
    """What the corpus says of a word, but for its lemma and head.

    `parts` has the tag string of the word, or of each word that a joined reading holds, in text order.
    It is empty if the corpus does not know the word. `details` are the tags outside the tag string,
    and `animacy` is the class that a noun's inflection gives it.
    """

    parts: tuple[str, ...] = ()
    details: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    word_class: WordClass = WordClass.OTHER
    marks: Mark = Mark(0)
    classes: tuple[str, ...] = ()
    animacy: str = ""


class Word(NamedTuple):
    """`head` is an index among the sentence's words, ROOT, or None."""

    form: str
    lemma: str
    annotation: Annotation
    head: int | None


class Spelling(NamedTuple):
    """A stretch of the text, and the number of words that it spells: two for `del`, which is `de el`."""

    text: str
    words: int


class CorpusSentence(NamedTuple):
    """The `spellings` are the `text` without its spaces, and cover the `words` in order."""

    text: str
    spellings: list[Spelling]
    words: list[Word]


def read_sentences(passage: Passage, tagset: Tagset) -> tuple[list[CorpusSentence], list[Problem]]:
    """The sentences of a passage, and its malformed lines."""
    its_format = FORMATS[passage.format_name]
    units: list[Unit] = [piece.unit for piece in read_pieces([passage.text], its_format, passage.source)]
    problems = [Problem(line + passage.line - 1, cause) for unit in units for line, cause in unit.problems]
    lines = passage.text.split("\n") if its_format is CONLLU else []
    # Only a treebank's own CoNLL-U is silent about spaces because each word has one.
    has_spacing = passage.format_name == CONLLU.name or "SpaceAfter=No" in passage.text
    read, start = [], 0
    for tokens in sentences(units, HARD_LIMIT):
        forms = [_as_written(token.form, is_visl=its_format is VISL) for token in tokens]
        if lines and has_spacing:
            text, spellings = _stated_text(tokens, forms, lines, start)
        else:
            text, spellings = _guessed_text(forms), [Spelling(form, 1) for form in forms]
        xpos = [_field(lines[token.line - 1], _XPOS) if lines else "" for token in tokens]
        read.append(CorpusSentence(text, spellings, _words(tokens, forms, xpos, tagset)))
        start = tokens[-1].line
    return read, problems


def _as_written(form: str, *, is_visl: bool) -> str:
    """A wordform without the corpus's notation: VISL's `$.` and `ice=cream`, and `ad_hoc`."""
    if is_punctuation(form):
        return form.removeprefix("$") or form
    form = form.replace("=", " ") if is_visl else form
    return _JOINER.sub(" ", form) if "_" in form else form


def _field(line: str, column: int) -> str:
    return "".join(line.split("\t")[column : column + 1]).strip()


def _stated_text(
    tokens: Sequence[Token], forms: Sequence[str], lines: Sequence[str], start: int
) -> tuple[str, list[Spelling]]:
    """The text of a CoNLL-U sentence, whose lines begin at the index `start`.

    `# text` has the spaces of a treebank that leaves out SpaceAfter, but serves only if it has its words.
    """
    comments = (_TEXT.match(line) for line in lines[start : tokens[0].line])
    stated = next((" ".join(match[1].split()) for match in comments if match), "")
    text, spellings, index = "", [], 0
    while index < len(tokens):
        line, form, count = lines[tokens[index].line - 1], forms[index], 1
        above = lines[tokens[index].line - 2] if tokens[index].line > 1 else ""
        if joined := _RANGE.match(above):
            count = max(1, sum(token.id <= int(joined[1]) for token in tokens[index:]))
            line, form = above, joined[2]
        text += form if "SpaceAfter=No" in _field(line, _MISC) else form + " "
        parts = forms[index : index + count]
        spellings += [Spelling(p, 1) for p in parts] if "".join(parts) == form else [Spelling(form, count)]
        index += count
    return stated if "".join(stated.split()) == "".join(text.split()) else text.strip(), spellings


def _guessed_text(forms: Sequence[str]) -> str:
    """Words with spaces between them, except where a tokenizer is likely to have cut: `do n't`, `l' eau`."""

    def pieces() -> Iterator[str]:
        is_open = True
        for form in forms:
            yield form if is_open or _LEANS_LEFT.fullmatch(form) else " " + form
            is_open = _LEANS_RIGHT.fullmatch(form) is not None

    return "".join(pieces())


def _words(tokens: Sequence[Token], forms: Sequence[str], xpos: Sequence[str], tagset: Tagset) -> list[Word]:
    places: dict[int | None, int] = {token.id: index for index, token in enumerate(tokens)}
    places[0] = ROOT
    words = []
    for token, form, extra in zip(tokens, forms, xpos, strict=True):
        readings = tagset.candidates(token)
        annotation = _annotation(tuple(map(_without_lemma, readings)), extra, tagset)
        lemma = (
            fold(" ".join(part.lemma for part in (*readings[0].subs[::-1], readings[0]))) if readings else ""
        )
        if not annotation.parts and is_punctuation(form):
            annotation = Annotation((SIGN,), word_class=WordClass.PUNCTUATION)
        elif annotation.word_class is WordClass.PRONOUN and lemma in tagset.human_pronouns:
            annotation = annotation._replace(classes=annotation.classes or (HUMAN,))
        words.append(Word(form, lemma, annotation, places.get(token.head)))
    return words


def _without_lemma(reading: Reading) -> Reading:
    """All that a tagset reads in a lemma is the star of an unknown word."""
    return reading if reading.subs or reading.lemma.startswith("*") else Reading("", reading.tags)


@lru_cache(maxsize=1 << 16)
def _annotation(readings: tuple[Reading, ...], xpos: str, tagset: Tagset) -> Annotation:
    """What all the readings of a word agree on."""
    known = [(reading, analysis) for reading in readings if (analysis := tagset.analyse(reading)).tags]
    if not known:
        return Annotation()
    reading, first = known[0]
    if any(analysis.pos != first.pos for _, analysis in known):
        return Annotation()
    shared = set.intersection(*(set(analysis.tags.split(" ")) for _, analysis in known))
    tags = " ".join(tag for tag in first.tags.split(" ") if tag in shared)
    details = [tag for tag in reading.tags if tag.startswith("<") and not numeric_tag(tag)]
    if xpos != "_" and xpos not in shared:
        details += xpos.replace("|", " ").split()
    has_one_function = len({analysis.functions for _, analysis in known}) == 1
    return Annotation(
        tuple(reversed(tags.split(SUB_READING))),
        tuple(details),
        first.functions if has_one_function else (),
        first.word_class,
        first.marks,
        first.classes,
        _animacy(shared, tagset) if first.word_class in (WordClass.NOUN, WordClass.PROPER) else "",
    )


def _animacy(tags: set[str], tagset: Tagset) -> str:
    if not tags.isdisjoint(tagset.human_nouns):
        return HUMAN
    return "" if tags.isdisjoint(tagset.non_human_nouns) else NON_HUMAN
