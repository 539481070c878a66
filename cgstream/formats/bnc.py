"""The XML edition of the British National Corpus, converted to CoNLL-U as it streams by."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from cgstream.errors import InputError
from cgstream.formats import conllu
from cgstream.limits import MAX_SIZE, too_long

_SGML = re.compile(r"<bncDoc id=\w|<w [A-Z]{2}[A-Z0-9](?:-[A-Z0-9]{3})?>")
SIGNATURE = re.compile(
    rf"<bncDoc[\s>]|<w\s[^<>]*\b(?:c5=|class=[^<>]*\blemma=|lemma=[^<>]*\bclass=)|{_SGML.pattern}"
)

OMITTED_WORD = "--UNCLEARWORD"  # BNC2014 writes this where the BNC has an empty <unclear/>
_PUNCTUATION = "STOP"


def check_edition(head: str, source: str) -> None:
    """Refuse the older editions, which are SGML: `<w NN1>owl`."""
    if found := _SGML.search(head):
        cause = "this is the BNC's SGML edition. Download its XML edition from the Oxford Text Archive."
        raise InputError(cause, source, head.count("\n", 0, found.start()) + 1)


def to_conllu(chunks: Iterable[str], source: str) -> Iterator[str]:
    """Convert a document. A word's tags are its `pos` and `c5`, or in BNC2014 its `class` and `pos`.

    A portmanteau tag such as NN1-VVB counts as its first half, which is the one that the BNC's tagger
    preferred and that `pos` and `hw` describe. The second half stays as the secondary tag `<VVB>`.

    The first word of the multiword `<mw c5="AV0">` gets the tag `<mw-AV0>`, and each later one `<mw>`.
    Text that was left out (`<gap>`, or an empty `<unclear>`) ends a sentence, to part its neighbours.
    """
    document = Document(source)
    for chunk in chunks:
        yield "".join(document.feed(chunk.encode()))
    yield "".join(document.feed(b"", is_final=True))


def not_well_formed(fault: str) -> str:
    """Word the cause and remedy for broken XML."""
    return f"not well-formed XML ({fault}). Unpack or download the file again."


class Document:
    """Converts a document piece by piece."""

    def __init__(self, source: str) -> None:
        self._source = source
        self.lines: list[str] = []
        self._word: dict[str, str] | None = None
        self._text = ""
        self._number = 0  # that of the sentence's last word
        self._multiword_tag = ""  # the tag for the next word, inside a multiword
        self._unclear_after = 0  # the number of the word before the last <unclear>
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
        """Parse some more UTF-8, and return the lines that it completes."""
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
        elif name == "mw":
            unit_tags = re.findall(r"\w+", attributes.get("c5", "")) or ["UNC"]
            self._multiword_tag = f"<mw-{unit_tags[0]}>"
        elif name == "unclear":
            self._unclear_after = self._number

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
        elif name in ("s", "u", "gap") or (name == "unclear" and self._number == self._unclear_after):
            self._end_sentence()
        elif name == "mw":
            self._multiword_tag = ""
        elif name in ("w", "c") and self._word is not None:
            word, self._word = self._word, None
            self._end_word(name, word)

    def _end_sentence(self) -> None:
        if self._number:
            self.lines.append("\n")
            self._number = 0

    def _end_word(self, name: str, word: dict[str, str]) -> None:
        if self._text.strip() == OMITTED_WORD:
            self._end_sentence()
        elif self._text.strip():
            is_2014 = "class" in word and "c5" not in word
            pos, fine = word.get("class" if is_2014 else "pos"), word.get("pos" if is_2014 else "c5", "")
            first, _, second = fine.partition("-")
            tags = [_PUNCTUATION if name == "c" else pos, first, second and f"<{second}>"]
            lemma = "" if is_2014 and pos == _PUNCTUATION else word.get("hw") or word.get("lemma", "")
            line = conllu.write(0, self._text, lemma, [tag for tag in tags if tag])
            self._add_word(line.partition("\t")[2])
            # BNC2014 keeps no spaces, so it cannot show that one is lacking.
            self._is_touching = not (is_2014 or self._text[-1].isspace())

    def _add_word(self, columns: str) -> None:
        """Add a word, given its line from FORM on."""
        self._number += 1
        line = f"{self._number}\t{columns}"
        if self._multiword_tag:
            line, self._multiword_tag = conllu.with_feature(line, self._multiword_tag), "<mw>"
        self.lines.append(line)

    def _settle(self, *_: object) -> None:
        """Record that something other than a space follows the last word."""
        if self._is_touching:
            self.lines[-1] = conllu.without_space_after(self.lines[-1])
            self._is_touching = False

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(
            f"the entity {name!r} is not expanded. Replace it with its text, and remove the DTD."
        )

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._source, self._parser.CurrentLineNumber)
