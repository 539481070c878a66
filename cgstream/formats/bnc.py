"""The XML edition of the British National Corpus, converted to CoNLL-U as it streams by."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.limits import MAX_SIZE, too_long

SIGNATURE = re.compile(r"<bncDoc[\s>]|<w\s[^<>]*\bc5=")


def to_conllu(chunks: Iterable[str], source: str) -> Iterator[str]:
    """Convert a document. A word's tags are its `pos` and `c5`; a multiword counts as its words.

    A portmanteau tag such as NN1-VVB counts as its first half, which is the one that the BNC's tagger
    preferred and that `pos` and `hw` describe. The second half stays as the secondary tag `<VVB>`.
    """
    document = Document(source)
    for chunk in chunks:
        yield "".join(document.feed(chunk.encode()))
    yield "".join(document.feed(b"", is_final=True))


def not_well_formed(fault: str) -> str:
    """The cause and remedy for broken XML."""
    return f"not well-formed XML ({fault}). Unpack or download the file again."


class Document:
    """Converts a document piece by piece."""

    def __init__(self, source: str) -> None:
        self._source = source
        self.lines: list[str] = []
        self._word: dict[str, str] | None = None
        self._text = ""
        self.number = 0
        self._depth = self._header_depth = 0
        self._is_touching = False  # the last line is a word, and nothing has come after it
        self._bytes_fed = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.CommentHandler = self._settle
        self._parser.ProcessingInstructionHandler = self._settle
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.SkippedEntityHandler = self._refuse_entity

    def feed(self, chunk: bytes, *, is_final: bool = False) -> list[str]:
        """The lines that some UTF-8 completes."""
        try:
            self._parser.Parse(chunk, is_final)
        except expat.ExpatError as error:
            cause = not_well_formed(expat.ErrorString(error.code))
            raise InputError(cause, self._source, error.lineno) from error
        self._bytes_fed += len(chunk)
        if self._bytes_fed - self._parser.CurrentByteIndex > MAX_SIZE:
            raise self._error(too_long("an XML tag"))
        complete = len(self.lines) - self._is_touching
        lines, self.lines = self.lines[:complete], self.lines[complete:]
        return lines

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._is_touching:
            self._settle()
        self._depth += 1
        if self._header_depth or name == "teiHeader":
            self._header_depth += 1
        elif name in ("w", "c"):
            self._word, self._text = attributes, ""

    def _characters(self, text: str) -> None:
        if self._is_touching:
            self._is_touching = not text[0].isspace()
            self._settle()
        if self._word is not None:
            self._text += text
            if len(self._text) > MAX_SIZE:
                raise self._error(too_long("a word"))

    def _end(self, name: str) -> None:
        if self._is_touching:
            self._settle()
        self._depth -= 1
        if self._header_depth:
            self._header_depth -= 1
        elif name == "s":
            self.lines.append("\n")
            self.number = 0
        elif name in ("w", "c") and self._word is not None:
            word, self._word = self._word, None
            if self._text.strip():
                self.number += 1
                pos = "STOP" if name == "c" else word.get("pos")
                c5, _, second = word.get("c5", "").partition("-")
                tags = [tag for tag in (pos, c5, second and f"<{second}>") if tag]
                lemma = word.get("hw") or word.get("lemma", "")
                self.lines.append(conllu.write(self.number, self._text, lemma, tags))
                self._is_touching = not self._text[-1].isspace()

    def _settle(self, *_: object) -> None:
        """Something other than a space follows the last word."""
        if self._is_touching:
            self.lines[-1] = self.lines[-1].removesuffix("_\n") + "SpaceAfter=No\n"
            self._is_touching = False

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(
            f"the entity {name!r} is not expanded. Replace it with its text, and remove the DTD."
        )

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._parser.CurrentLineNumber)
