"""Parse with the user's own programs, such as an analyser and a dependency grammar.

They tokenise for themselves, so their tokens are matched with the input by where each stands in the text.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise
from pathlib import Path
from typing import NamedTuple

from cgstream.formats.registry import FORMATS
from cgstream.limits import HARD_LIMIT
from cgstream.programs.coverage import letters_of, locate_letters
from cgstream.programs.pipe import Pipe
from cgstream.programs.process import ProgramError, check_installed
from cgstream.reading import Document, parse_document
from cgstream.sentences import sentences as group_sentences
from cgstream.tokens import Token
from pipelines.parsing.parsers.interface import Arc, ConlluRow, ParsedText

_NO_ARC = Arc(None, "_")


class CommandParser(NamedTuple):
    """A pipe that reads plain text, and writes any format that we read."""

    pipe: Pipe
    timeout: float

    @property
    def name(self) -> str:
        return self.pipe.name

    def files(self) -> list[Path]:
        return self.pipe.files()

    def identity(self) -> list[object]:
        return self.pipe.identity()

    def check_installed(self) -> None:
        for program in self.pipe.programs():
            check_installed(program)

    def parse_texts(self, texts: Sequence[Sequence[str]]) -> ParsedText:
        joined = ["".join(paragraph + "\n\n" for paragraph in text) for text in texts]
        document = self._run("".join(joined))
        firsts, pieces = zip(*_sentence_texts(document), strict=True)
        owners = _owners(joined, [token.form for token in document.tokens])
        parsed: list[list[str]] = [[] for _ in texts]
        for first, piece in zip(firsts, pieces, strict=True):
            parsed[owners[first]].append(piece)
        has_trees = any(token.head and _function(token) for token in document.tokens)
        return ParsedText(document.format.name, parsed, has_trees)

    def parse_words(self, sentences: Sequence[Sequence[ConlluRow]]) -> list[list[Arc]]:
        lines = ("".join(row.form + " " * row.has_space_after for row in rows) for rows in sentences)
        document = self._run("".join(line.rstrip() + "\n\n" for line in lines))
        words = [row.form for row in chain.from_iterable(sentences)]
        arcs = _arcs_of_words(words, document)
        starts = [0, *accumulate(map(len, sentences))]
        return [[_within(arc, start, end) for arc in arcs[start:end]] for start, end in pairwise(starts)]

    def _run(self, text: str) -> Document:
        format_name, output = self.pipe.run(text, self.timeout)
        document = parse_document(output, format_name, self.name) if format_name else None
        if not document or not document.tokens:
            formats = ", ".join(FORMATS)
            cause = f"wrote none of the formats {formats}, but {output.strip()[:60]!r}. Check the command."
            raise ProgramError(cause, self.name)
        return document


def _sentence_texts(document: Document) -> Iterator[tuple[int, str]]:
    """Cut an output into sentences. Yield the number of each one's first token, and its text."""
    pieces = document.pieces
    places = [at for at, piece in enumerate(pieces) if piece.unit.token]
    firsts = [0, *accumulate(map(len, document.sentences))][:-1]
    cuts = [0]
    for first in firsts[1:]:
        between = range(places[first - 1] + 1, places[first])
        # What follows the blank line, such as CoNLL-U's comments, belongs to the next sentence.
        cuts.append(next((at + 1 for at in between if pieces[at].unit.boundary), places[first]))
    for first, (start, end) in zip(firsts, pairwise([*cuts, len(pieces)]), strict=True):
        yield first, "".join(piece.text for piece in pieces[start:end])


def _owners(stretches: Sequence[str], forms: Sequence[str]) -> list[int]:
    """Find, for each of the forms, in which of the stretches of the same text it starts."""
    ours, theirs = list(map(letters_of, stretches)), list(map(letters_of, forms))
    starts = [0, *accumulate(map(len, theirs))][:-1]
    ends = list(accumulate(map(len, ours)))
    places = locate_letters(starts, "".join(theirs), "".join(ours))
    return [min(bisect_right(ends, place), len(ends) - 1) for place in places]


def _arcs_of_words(words: Sequence[str], document: Document) -> list[Arc]:
    """Carry the arcs of a parser's tokens over to the corpus's words. Heads count through all the words.

    Of several words in one token (`stone=age`), the last takes the token's place. Of several tokens in
    one word (`e`, `-`, `mail`), the one that is attached outside it speaks for the word.
    """
    tokens = document.tokens
    forms = [token.form for token in tokens]
    places = _owners(words, forms)
    for number, (word, owner) in enumerate(zip(words, _owners(forms, words), strict=True)):
        if letters_of(word):
            places[owner] = number
    arcs = [_NO_ARC] * len(words)
    for token, place, head in zip(tokens, places, _heads(document), strict=True):
        if letters_of(token.form) and (head is None or head < 0 or places[head] != place):
            target = None if head is None else 0 if head < 0 else places[head] + 1
            arcs[place] = arcs[place] if arcs[place].head else Arc(target, _function(token) or "_")
    return arcs


def _heads(document: Document) -> Iterator[int | None]:
    """Yield the index of each token's head among all the tokens, or -1 for a root."""
    start = 0
    for sentence in group_sentences((piece.unit for piece in document.pieces), HARD_LIMIT):
        indexes: dict[int | None, int] = {token.id: start + at for at, token in enumerate(sentence)}
        yield from (-1 if token.head == 0 else indexes.get(token.head) for token in sentence)
        start += len(sentence)


def _within(arc: Arc, start: int, end: int) -> Arc:
    """Count a head from the start of its sentence. A head in another sentence is none."""
    if not arc.head:
        return arc
    return arc._replace(head=arc.head - start if start < arc.head <= end else None)


def _function(token: Token) -> str:
    """Spell the functions of a token's first reading as a DEPREL, which is read with an `@` before it."""
    tags = token.readings[0].tags if token.readings else ()
    return "|".join(tag for tag in tags if tag.startswith("@")).removeprefix("@")
