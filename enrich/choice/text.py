"""Make a lattice of parsed sentences, and keep the way from each node back to its token and reading."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cgstream.tokens import Reading, Token
from enrich.choice.lattice import Lattice
from enrich.choice.words import LatticeWord, WordReader


class PlacedToken(NamedTuple):
    """A token, its position in the lattice, and the candidate of each live and then each removed reading."""

    token: Token
    position: int
    numbers: Sequence[int | None]


class Text:
    """`entries` has the tokens of `sentences`, whose removed readings have nodes only if `with_removed`."""

    def __init__(
        self, reader: WordReader, sentences: Iterable[Sequence[Token]], *, with_removed: bool
    ) -> None:
        known: dict[object, tuple[LatticeWord, Sequence[int | None]]] = {}
        self.entries: list[PlacedToken] = []
        words = [reader.edge]
        for sentence in sentences:
            for place, token in enumerate(sentence):
                key = token.form, token.readings, token.removed, place == 0
                if (found := known.get(key)) is None:
                    word, numbers = reader.read_token(token, is_first=place == 0, with_removed=with_removed)
                    found = known[key] = (
                        reader.in_context(word),
                        numbers if word.factors else [None] * len(numbers),
                    )
                self.entries.append(PlacedToken(token, len(words), found[1]))
                words.append(found[0])
            words.append(reader.edge)
        self.lattice = Lattice(words)

    def nodes(self, entry: PlacedToken) -> Iterator[tuple[Reading, int]]:
        """Yield each reading of a token that the model can weigh, with its node. Several may share one."""
        start = int(self.lattice.starts[entry.position])
        for reading, number in zip(entry.token.readings + entry.token.removed, entry.numbers, strict=False):
            if number is not None:
                yield reading, start + number
