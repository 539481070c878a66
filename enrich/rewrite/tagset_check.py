"""Check whether a stream's tags are those of the model."""

from collections import Counter
from collections.abc import Iterable, Sequence

from cgstream.tagsets.loading import DETECTED, load_tagset
from cgstream.tokens import Token
from harvest.model.index import Index

REMEDY = (
    "Harvest a corpus that the same analyser has tagged, "
    "or any annotated corpus with: cgharvest harvest CORPUS --analyser COMMAND --out MODEL"
)

_ENOUGH_TOKENS = 200


class TagsetCheck:
    """Judges a stream by its first tokens. The verdict may change until it `is_settled`."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._tags: list[str] = []
        self._tokens = self._known = 0

    @property
    def is_settled(self) -> bool:
        return self._tokens >= _ENOUGH_TOKENS

    def add(self, tokens: Iterable[Token]) -> None:
        """Take tokens until there are enough."""
        analyse = self._index.tagset.analyse
        for token in tokens:
            self.add_tags([tag for reading in token.readings for tag in analyse(reading).tags.split()])
            if self.is_settled:
                break

    def add_tags(self, tags: Sequence[str]) -> None:
        """Take one token, given the tags in the tag strings of its readings."""
        index = self._index
        self._tokens += 1
        self._tags += tags
        self._known += sum([tag in index.tags or index.tagset.is_typical(tag) for tag in tags])

    def mismatch(self) -> str | None:
        """Say what is wrong, if the model knows few of the tags, or another tagset knows far more."""
        known, total = self._known, len(self._tags)
        if 3 * known >= 2 * total:
            return None
        counts = Counter(self._tags).items()
        votes = {name: sum(n for tag, n in counts if load_tagset(name).is_typical(tag)) for name in DETECTED}
        other = max(votes, key=votes.__getitem__)
        if 4 * known >= total and 3 * known >= 2 * votes[other]:
            return None
        theirs = f"the {other} tagset" if 3 * votes[other] >= 2 * total else "another tagset"
        return f"the input has {theirs} and the model has {self._index.tagset.name}"
