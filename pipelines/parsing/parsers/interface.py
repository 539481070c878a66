"""What the parsing job asks of a parser."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, Protocol

from cgstream.errors import InputError


class ConlluRow(NamedTuple):
    """The ten columns of a word in CoNLL-U."""

    id: str
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: str
    deprel: str
    deps: str
    misc: str

    @property
    def has_space_after(self) -> bool:
        return "SpaceAfter=No" not in self.misc

    def line(self) -> str:
        return "\t".join(self) + "\n"


class Arc(NamedTuple):
    """A word's function and head. `head` counts from 1; it is 0 for the root, and None if there is none."""

    head: int | None
    function: str


class ParsedText(NamedTuple):
    """For each text that a parser was given, its annotated sentences in the format `format_name`."""

    format_name: str
    texts: list[list[str]]
    has_trees: bool = True


class Parser(Protocol):
    """A parser travels to the workers, so it is small, and loads its model only when it is first used."""

    @property
    def name(self) -> str:
        """What errors call it."""

    def files(self) -> list[Path]:
        """List the files that it is made of."""

    def identity(self) -> list[object]:
        """List all that decides its output, for a digest."""

    def check_installed(self) -> None:
        """Raise InputError if it cannot run on this machine."""

    def parse_texts(self, texts: Sequence[Sequence[str]]) -> ParsedText:
        """Tokenise, tag and parse plain texts, each given as its paragraphs."""

    def parse_words(self, sentences: Sequence[Sequence[ConlluRow]]) -> list[list[Arc]]:
        """Find an arc for each word of sentences that are tokenised already."""


def check_extra(module: str, extra: str, parser: str) -> None:
    """Refuse a parser whose library is missing, and name the extra that brings it."""
    try:
        is_installed = find_spec(module) is not None
    except ModuleNotFoundError:  # the package above it is missing too
        is_installed = False
    if not is_installed:
        raise InputError(f'needs {module}. In your clone of cgharvest, run: pip install ".[{extra}]"', parser)
