"""Bytes to text: the one place that knows about encodings and line ends."""

import codecs
import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, suppress
from itertools import chain
from pathlib import Path
from typing import IO, Any

from cgstream.compression import READ_ERRORS, compression, decompressed
from cgstream.errors import InputError

STDIN = Path("-")
CHUNK_SIZE = 1 << 18

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ARCHIVE = re.compile(rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a|.{257}ustar(?:\x00|  \x00)", re.DOTALL)
_XML_ENCODING = re.compile(rb"""<\?xml\s[^<>]*\bencoding=["']([\w-]+)["']""")
# Text in another encoding spells a UTF-8 character by chance now and then (Latin-1 `ß“`), but not this often.
_PROOF_OF_UTF8 = 20
_MIXED = "the file mixes UTF-8 with another encoding. Convert each of its parts to UTF-8."
_NOT_TEXT = (
    "this is an archive or a spreadsheet. Unpack it, or save it as text. "
    "Of a zip or tar on disk, you can also name a file inside: corpus.zip/train.conllu"
)
_LONE_CR = re.compile(r"\r(?!\n)")


def display_name(path: Path) -> str:
    """Name a file as messages should, with `stdin` for `-`."""
    return "stdin" if path == STDIN else str(path)


def is_pipe(path: Path) -> bool:
    """Whether a path can be read only once, unlike a file on disk or in an archive."""
    return path == STDIN or (path.exists() and not path.is_file())


def binary_stdin() -> Any:  # noqa: ANN401 - its type lacks `peek` and `read1`
    if sys.stdin is None:
        raise InputError("is closed. Pipe text in, or redirect a file with <.", "stdin")
    return sys.stdin.buffer


def read_bytes(path: Path, size: int = CHUNK_SIZE) -> Iterator[bytes]:
    """Read a file in chunks, decompressed. It may lie in an archive, and `-` is stdin."""
    name = display_name(path)
    with ExitStack() as stack:
        try:
            raw: Any = binary_stdin() if path == STDIN else stack.enter_context(_open(path))
        except FileNotFoundError as error:
            raise InputError("no such file. Check the path.", name) from error
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}). Name a readable file.", name) from error
        buffered = raw if hasattr(raw, "peek") else io.BufferedReader(raw)
        kind = None
        try:
            kind = compression(buffered.peek(16))
            stream = stack.enter_context(decompressed(buffered, kind)) if kind else buffered
            chunk = stream.read(CHUNK_SIZE)
            if _ARCHIVE.match(chunk):
                raise InputError(_NOT_TEXT, name)
            while chunk:
                yield chunk
                chunk = stream.read(size)
        except READ_ERRORS as error:
            cause = f"the {kind} data is truncated or damaged" if kind else f"cannot be read ({error})"
            raise InputError(f"{cause}. Copy or download the file again.", name) from error


def _open(path: Path) -> AbstractContextManager[IO[bytes]]:
    try:
        return path.open("rb")
    except NotADirectoryError:
        from cgstream.archives import open_member  # the filter starts sooner without it

        return open_member(path)


def detect_encoding(head: bytes, declared: str | None = None) -> str:
    """Choose the codec for a file that starts with `head`. What its bytes prove overrules `declared`."""
    codec = _codec(declared) if declared else _xml_codec(head)
    for bom, name in _BOMS:
        if head.startswith(bom):
            return name
    sample = head[:4096]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 1 + len(sample) // 8 and min(even, odd) <= max(even, odd) // 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8" if codec == "utf-8" or _is_mostly_utf8(head) else codec


def _is_mostly_utf8(data: bytes, at_least: int = 1) -> bool:
    """Whether the bytes beyond ASCII spell more UTF-8 characters than faults."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    faults = text.count("\ufffd")
    characters = len(text) - len(text.encode("ascii", "ignore")) - faults
    return characters >= at_least and characters > faults


def _xml_codec(head: bytes) -> str:
    """Find the codec that an XML declaration names. One that reads as ASCII cannot be in UTF-16."""
    declaration = _XML_ENCODING.match(head)
    with suppress(InputError):
        if declaration and not declaration[1].lower().startswith(b"utf"):
            return _codec(declaration[1].decode())
    return "utf-8"


def _codec(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError) as error:
        raise InputError(f"unknown encoding {name!r}. Try --encoding latin-1, cp1251 or utf-16.") from error
    # Files called Latin-1 are often Windows-1252, which differs only where Latin-1 has control codes.
    aliases = {"iso8859-1": "cp1252", "utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
    codec = codecs.lookup(name).name
    return aliases.get(codec, codec)


def undecodable(error: UnicodeDecodeError) -> str:
    """Word the cause and remedy for bytes that are not in the expected encoding."""
    byte = f"byte 0x{error.object[error.start]:02X}"
    if error.encoding == "utf-8" and _is_mostly_utf8(error.object):
        return f"not valid UTF-8 ({byte}), unlike the text around it. Mend the line, or convert its part."
    if error.encoding == "utf-8":
        return f"not valid UTF-8 ({byte}). If the file is Latin-1, pass --encoding latin-1."
    return f"not valid in this encoding ({byte}). Pass the file's real one with --encoding."


class Decoder:
    """Decodes chunks, changing nothing; bytes that do not decode are an error with their `line`."""

    def __init__(self, codec: str, source: str) -> None:
        self.line = 1
        self._codec = codec
        self._source = source
        self._decoder = codecs.getincrementaldecoder(codec)()

    def feed(self, chunk: bytes, *, is_last: bool = False) -> str:
        if not self._codec.startswith("utf") and _is_mostly_utf8(chunk, _PROOF_OF_UTF8):
            raise InputError(_MIXED, self._source, self.line)
        try:
            text = self._decoder.decode(chunk, is_last)
        except UnicodeDecodeError as error:
            line = self.line + error.object[: error.start].decode(self._codec, "replace").count("\n")
            raise InputError(undecodable(error), self._source, line) from error
        self.line += text.count("\n")
        return text


def decode(chunks: Iterable[bytes], codec: str, source: str) -> Iterator[str]:
    """Decode each chunk, and at the end whatever bytes are left over."""
    decoder = Decoder(codec, source)
    yield from map(decoder.feed, filter(None, chunks))
    yield decoder.feed(b"", is_last=True)


def has_cr_line_ends(head: str) -> bool:
    """Whether a text ends its lines with CR alone, as classic Mac OS did."""
    return len(_LONE_CR.findall(head)) > head.count("\n")


def read_chunks(path: Path, encoding: str | None = None) -> Iterator[str]:
    """Read a file as chunks of text, without its BOM. If its lines end in CR alone, they come with LF."""
    chunks = read_bytes(path)
    head = next(chunks, b"")
    texts = decode(chain([head], chunks), detect_encoding(head, encoding), display_name(path))
    first = next(texts).removeprefix("\ufeff")
    is_cr = has_cr_line_ends(first)
    for text in chain([first], texts):
        yield text.replace("\r", "\n") if is_cr else text


def read_text(path: Path, encoding: str | None = None) -> str:
    """Read a small file, such as a table or a configuration, whole and with LF line ends."""
    return "".join(read_chunks(path, encoding)).replace("\r\n", "\n").replace("\n\ufeff", "\n")
