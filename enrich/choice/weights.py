"""Look up the learnt weights. A reading's score is the sum of its features' weights, each times its value."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from enrich.choice.extractor import FeatureExtractor, FeatureSets
from enrich.choice.features import GRAMMAR, Names
from enrich.choice.lattice import Floats, Ints, Lattice, pack, pair_members, unpack
from harvest.model.weights import PackedWeights, pack_weights

if TYPE_CHECKING:
    import pyarrow as pa

_MAX_ITEMS = 40_000  # tags, words and candidates whose sets are remembered
_MAX_LABEL_SETS = 256
_CACHE_BITS = 15
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, for Fibonacci hashing


class _Template(NamedTuple):
    """The weights of one template, sorted by their codes: by context feature, and then by label feature."""

    codes: Ints
    weights: Floats


class LinearModel:
    """Scores readings with some weights."""

    def __init__(self, packed: PackedWeights) -> None:
        self._names = packed.names
        self._numbers = {name: number for number, name in enumerate(packed.names)}
        templates, labels, contexts = packed.features
        self._templates: dict[str, _Template] = {}
        for number in np.flatnonzero(np.bincount(templates)).tolist():
            rows = np.flatnonzero(templates == number)
            codes = pack(contexts[rows].astype(np.int64), labels[rows].astype(np.int64))
            order = np.argsort(codes)
            self._templates[self._names[number]] = _Template(codes[order], packed.weights[rows[order]])
        self._sums = _SetSums(self._numbers, self._templates)
        self.by_label = lru_cache(maxsize=1 << 13)(self._read_by_label)
        self.sums_for = lru_cache(maxsize=1 << 13)(self._read_sums)

    @property
    def knows_grammar(self) -> bool:
        """Whether they were learnt with a grammar, and so can weigh the readings that one has removed."""
        return GRAMMAR in self._templates

    def probabilities(self, lattice: Lattice) -> Floats:
        """Compute the probability of each node."""
        if self._sums.items > _MAX_ITEMS:
            self._sums = _SetSums(self._numbers, self._templates)
        ids_of = lru_cache(self._sums.ids_of)
        scores = np.zeros(len(lattice.candidate))
        for template, nodes, labels, contexts, values, _ in FeatureExtractor(lattice).conjunctions():
            if template in self._templates:
                pairs = pack(ids_of(contexts.sets)[contexts.numbers], ids_of(labels.sets)[labels.numbers])
                scores += np.bincount(nodes, self._sums.of_pairs(template, pairs) * values, len(scores))
        return lattice.softmax(scores)

    def _read_sums(self, template: str, contexts: Names) -> "_LabelSums | None":
        rows = list(filter(None, [self.by_label(template, context) for context in contexts]))
        return _LabelSums(rows) if rows else None

    def _read_by_label(self, template: str, context: str) -> dict[str, float]:
        """Collect the weights of a context feature, by the label feature that it is paired with."""
        if template not in self._templates or (number := self._numbers.get(context)) is None:
            return {}
        codes, weights = self._templates[template]
        start, end = codes.searchsorted((pack(number, 0), pack(number + 1, 0))).tolist()
        labels = map(self._names.__getitem__, unpack(codes[start:end])[1].tolist())
        return dict(zip(labels, weights[start:end].tolist(), strict=True))


class Weights(LinearModel):
    """Weights with the `table` that a model stores. `place`, `trait` and `clue` name the feature."""

    def __init__(self, table: "pa.Table") -> None:
        super().__init__(pack_weights(table))
        self.table = table


class _LabelSums(dict[Names, float]):
    """For some context features: their summed weights with any set of label features, found on first use."""

    __slots__ = ("_rows",)

    def __init__(self, rows: list[dict[str, float]]) -> None:
        self._rows = rows

    def __missing__(self, labels: Names) -> float:
        if len(self) >= _MAX_LABEL_SETS:
            self.clear()
        self[labels] = total = sum([row[label] for row in self._rows for label in labels if label in row])
        return total


class _SetSums:
    """Sums the weights between a set of context features and a set of label features, and remembers the sums.

    A pair of sets has some 30 weights, and most pairs come back in every batch of a stream.
    A set is known by an id, which it shares with all that differ from it only in names without weights.
    """

    def __init__(self, numbers: Mapping[str, int], templates: Mapping[str, _Template]) -> None:
        self._numbers, self._templates = numbers, templates
        self._of_items: defaultdict[Callable[[Any], Names], dict[object, int]] = defaultdict(dict)
        self._ids: dict[tuple[int, ...], int] = {}
        self._members, self._starts = (
            array("q"),
            array("q", [0]),
        )  # the numbers of each set's names, end to end
        # For each template a hash table, in which a new pair simply takes the place of an older one.
        size = 1 << _CACHE_BITS
        self._caches = {name: (np.full(size, -1), np.zeros(size)) for name in templates}

    @property
    def items(self) -> int:
        return sum(map(len, self._of_items.values()))

    def ids_of(self, sets: FeatureSets) -> Ints:
        known = self._of_items[sets.name]
        for item in [item for item in sets.items if item not in known]:
            members = tuple([self._numbers[name] for name in sets.name(item) if name in self._numbers])
            if members not in self._ids:
                self._ids[members] = len(self._ids)
                self._members.extend(members)
                self._starts.append(len(self._members))
            known[item] = self._ids[members]
        return np.fromiter(map(known.__getitem__, sets.items), np.int64, len(sets.items))

    def of_pairs(self, template: str, pairs: Ints) -> Floats:
        """Sum the weights of each pair, which packs the ids of a context set and a label set."""
        keys, values = self._caches[template]
        places = (pairs.view(np.uint64) * _SCATTER >> np.uint64(64 - _CACHE_BITS)).view(np.int64)
        sums, missed = values[places], np.flatnonzero(keys[places] != pairs)
        if len(missed):
            new, which = np.unique(pairs[missed], return_inverse=True)
            sums[missed] = self._add_up(self._templates[template], new)[which]
            keys[places[missed]] = pairs[missed]
            stored = missed[keys[places[missed]] == pairs[missed]]  # of two new pairs in one place, one stays
            values[places[stored]] = sums[stored]
        return sums

    def _add_up(self, template: _Template, pairs: Ints) -> Floats:
        members, starts = np.frombuffer(self._members, np.int64), np.frombuffer(self._starts, np.int64)
        context_sets, label_sets = unpack(pairs)
        owners, contexts, labels = pair_members(starts, context_sets, starts, label_sets)
        wanted = pack(members[contexts], members[labels])
        found = np.minimum(np.searchsorted(template.codes, wanted), len(template.codes) - 1)
        weights = template.weights[found] * (template.codes[found] == wanted)
        return np.bincount(owners, weights, len(pairs)).astype(np.float64)
