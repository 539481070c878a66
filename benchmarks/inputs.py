"""Large inputs for the benchmarks, grown once from any corpus and kept in benchmarks/work.

Sentences are drawn at random. That alone would repeat a small vocabulary, and flatter every cache. So a long
word takes a suffix whose rank follows Zipf's law: half keep their spelling, and new words never stop coming.
"""

import gzip
import random
import shutil
import subprocess
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from benchmarks.writers import WRITERS, Writer
from cgstream.formats.registry import FORMATS
from cgstream.reading import read_pieces
from cgstream.sentences import sentences
from cgstream.tokens import Token
from harvest.read.sources import Corpus, find_sources

WORK = Path(__file__).with_name("work")

_MAX_SENTENCES = 20_000  # read from the start of a corpus
_MAX_SENTENCE_LENGTH = 500
_LONG_WORD = 5  # letters; shorter words are mostly of closed classes
_ZIPF_EXPONENT = 1.7
_SEED = 0
_GAP = "\uf8ff"  # a private-use character, where a suffix will go

Sentences = Sequence[Sequence[Token]]


class Pattern(NamedTuple):
    """A sentence as a format string, with a numbered field for the suffix of each long word."""

    text: str
    suffixes: int
    tokens: int


def read_sentences(*corpora: Corpus) -> Sentences:
    """Read the first sentences of some corpora, but none with an empty wordform, which VISL lacks."""
    found = (
        sentence
        for source in find_sources(corpora).files
        for pieces in [read_pieces(source.text(), FORMATS[source.format_name], source.name)]
        for sentence in sentences((piece.unit for piece in pieces), _MAX_SENTENCE_LENGTH)
        if all(token.form for token in sentence)
    )
    return list(islice(found, _MAX_SENTENCES))


def grow(source: Sentences, tokens: int, format_name: str) -> Iterator[str]:
    """Yield sentences until they hold so many tokens. The words are the same in each format and each run."""
    writer = WRITERS[format_name]
    patterns = [_pattern(sentence, writer) for sentence in source]
    choose, suffixes = random.Random(_SEED).choice, _suffixes()
    yield from filter(None, [writer.head])
    while tokens > 0:
        pattern = choose(patterns)
        yield pattern.text.format(*islice(suffixes, pattern.suffixes))
        tokens -= pattern.tokens
    yield from filter(None, [writer.foot])


def grown(source: Sentences, tokens: int, format_name: str) -> Path:
    """Write what `grow` yields to a file, unless it is there already. Its name changes with the source."""

    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(grow(source, tokens, format_name))

    return _kept(f"{zlib.crc32(repr(source).encode()):08x}-{tokens}.{format_name}", write)


def gzipped(plain: Path) -> Path:
    """Make a copy of a file, compressed at the default level of the gzip program."""

    def write(path: Path) -> None:
        with plain.open("rb") as source, gzip.open(path, "wb", compresslevel=6) as file:
            shutil.copyfileobj(source, file)

    return _kept(f"{plain.name}.gz", write)


def filtered(plain: Path, words: Sequence[str], suffix: str) -> Path:
    """Run a command on a file, and return the path of its output."""

    def write(path: Path) -> None:
        with plain.open("rb") as source, path.open("wb") as file:
            subprocess.run(words, stdin=source, stdout=file, check=True)

    return _kept(f"{plain.name}.{suffix}", write)


def _pattern(sentence: Sequence[Token], writer: Writer) -> Pattern:
    texts, suffixes = [], 0
    for number, token in enumerate(sentence, 1):
        is_long = len(token.form) >= _LONG_WORD and token.form.isalpha()
        text = writer.token(_with_gaps(token) if is_long else token, number)
        text = text.replace("{", "{{").replace("}", "}}")
        texts.append(text.replace(_GAP, f"{{{suffixes}}}") if is_long else text)
        suffixes += is_long
    return Pattern(writer.start + "".join(texts) + writer.end, suffixes, len(sentence))


def _with_gaps(token: Token) -> Token:
    readings = tuple(reading._replace(lemma=reading.lemma + _GAP) for reading in token.readings)
    return token._replace(form=token.form + _GAP, readings=readings)


def _suffixes() -> Iterator[str]:
    generator = np.random.default_rng(_SEED)
    while True:
        yield from map(_letters, (generator.zipf(_ZIPF_EXPONENT, 1 << 16) - 1).tolist())


@lru_cache(maxsize=1 << 12)
def _letters(number: int) -> str:
    """Spell 0, 1, 2 … 27 as nothing, a, b … aa."""
    if not number:
        return ""
    rest, last = divmod(number - 1, len(ascii_lowercase))
    return _letters(rest) + ascii_lowercase[last]


def _kept(name: str, write: Callable[[Path], None]) -> Path:
    path, draft = WORK / name, WORK / f"{name}.draft"
    if not path.exists():
        WORK.mkdir(exist_ok=True)
        write(draft)
        draft.rename(path)
    return path
