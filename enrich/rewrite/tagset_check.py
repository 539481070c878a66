"""Whether a stream's tags are those of the model."""

from collections import Counter
from collections.abc import Iterable

from cgstream.tagsets.loading import DETECTED, load_tagset
from cgstream.tokens import Token
from harvest.model.index import Index

REMEDY = (
    "Harvest a corpus that the same analyser has tagged, "
    "or any annotated corpus with: cgharvest harvest CORPUS --analyser COMMAND --out MODEL"
)

_ENOUGH_TOKENS = 200


class TagsetCheck:
    """Weighs the first tokens of a stream. Its verdict may change until it `is_settled`."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._tags: Counter[str] = Counter()
        self._tokens = 0

    @property
    def is_settled(self) -> bool:
        return self._tokens >= _ENOUGH_TOKENS

    def add(self, tokens: Iterable[Token]) -> None:
        for token in tokens:
            self._tokens += 1
            for reading in token.readings:
                self._tags.update(self._index.tagset.analyse(reading).tags.split())
            if self.is_settled:
                break

    def mismatch(self) -> str | None:
        """What is wrong, if the model knows few of the tags, or another tagset knows far more."""
        own, total = self._index.tagset, self._tags.total()
        known = sum(
            count for tag, count in self._tags.items() if tag in self._index.tags or own.is_typical(tag)
        )
        if 3 * known >= 2 * total:
            return None
        votes = {
            name: sum(count for tag, count in self._tags.items() if load_tagset(name).is_typical(tag))
            for name in DETECTED
        }
        other = max(votes, key=votes.__getitem__)
        if 4 * known >= total and 3 * known >= 2 * votes[other]:
            return None
        theirs = f"the {other} tagset" if 3 * votes[other] >= 2 * total else "another tagset"
        return f"the input has {theirs} and the model has {own.name}"
