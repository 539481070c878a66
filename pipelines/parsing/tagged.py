"""Put trees into a tagged corpus, which comes as CoNLL-U, and leave all else in it as it is."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cgstream.formats import conllu
from cgstream.formats.notation import BLANK
from cgstream.limits import HARD_LIMIT
from cgstream.sentences import FULL_STOPS, sentences
from cgstream.tokens import Problem, Unit
from pipelines.parsing.parsers.interface import Arc, ConlluRow

_STOPS = "|".join(map(re.escape, sorted(FULL_STOPS)))
# Vertical text may have no sentence marks, and then no blank lines.
_SENTENCE_ENDS = (
    re.compile(rb"\n\r?\n"),
    re.compile(rf"\n[0-9]+\t(?:{_STOPS})\t.*\n".encode()),
    re.compile(rb"\n"),
)
_RANGE = re.compile(r"([0-9]+)-([0-9]+)(\t.*)")
_KEPT_COMMENTS = ("# text", "# sent_id")


class TaggedSentence(NamedTuple):
    """The words of a sentence. `above` has the comments and the range of a contraction above each."""

    rows: list[ConlluRow]
    above: list[str]
    line: int

    def with_tree(self, arcs: Sequence[Arc]) -> str:
        """Write the sentence as CoNLL-U, with an arc for each word."""
        lines = (
            above + row._replace(head="_" if head is None else str(head), deprel=function, deps="_").line()
            for row, above, (head, function) in zip(self.rows, self.above, arcs, strict=True)
        )
        return "".join(lines) + "\n"


def cut_conllu(chunks: Iterable[bytes | memoryview], size: int) -> Iterator[tuple[int, str]]:
    """Cut CoNLL-U into whole sentences of about `size` bytes. Yield the first line and the text of each."""
    held, line = bytearray(), 1
    for chunk in chunks:
        held += chunk
        while len(held) > 2 * size:
            ends = (pattern.search(held, size, 2 * size) for pattern in _SENTENCE_ENDS)
            if not (found := next(filter(None, ends), None) or _SENTENCE_ENDS[-1].search(held, size)):
                break
            text = held[: found.end()].decode()
            del held[: found.end()]
            yield line, text
            line += text.count("\n")
    if held.strip():
        yield line, held.decode()


def read_tagged(text: str) -> tuple[list[TaggedSentence], list[Problem]]:
    """Read the sentences of some CoNLL-U, each numbered from 1, and list its malformed lines."""
    lines = text.split("\n")
    units: list[Unit] = []
    problems = []
    for number, line in enumerate(lines):
        unit = conllu.parse(line)
        units.append(unit._replace(token=unit.token._replace(line=number)) if unit.token else unit)
        problems += [Problem(number, cause) for _, cause in unit.problems]
    read, start = [], 0
    for tokens in sentences(units, HARD_LIMIT):
        sentence = TaggedSentence([], [], tokens[0].line)
        for number, token in enumerate(tokens, 1):
            cells = [cell.strip(" \r") or "_" for cell in lines[token.line].lstrip(BLANK).split("\t")]
            sentence.rows.append(ConlluRow(str(number), *cells[1 : conllu.COLUMNS]))
            sentence.above.append("".join(_kept(line, number) for line in lines[start : token.line]))
            start = token.line + 1
        read.append(sentence)
    return read, problems


def _kept(line: str, number: int) -> str:
    """Keep a line above the word `number` if it shows how the sentence was written."""
    line = line.strip(BLANK)
    if found := _RANGE.match(line):
        return f"{number}-{number + int(found[2]) - int(found[1])}{found[3]}\n"
    return line + "\n" if line.startswith(_KEPT_COMMENTS) else ""
