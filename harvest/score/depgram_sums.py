"""Sum, sort and total the dep-grams of a harvest in memory.

This gives what `harvest.score.scoring` otherwise asks of DuckDB, in half the time: the words are sorted once,
and from then on they are integers.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Groups, Labels, stack
from harvest.count.examples import best_examples

_ORDER = ("head", "head_pos", "relation", "dep", "dep_pos")


class Pairs:
    """Distinct dep-grams, in the order of the table `depgrams`."""

    def __init__(self, parts: pa.Table) -> None:
        keys = {
            **_sorted_together(parts, "dep", "head"),
            **_sorted_together(parts, "dep_pos", "head_pos"),
            **_sorted_together(parts, "relation"),
        }
        pairs = Groups({name: keys[name] for name in _ORDER})
        members = pairs.members()
        self._keys = {name: column.at(members) for name, column in keys.items()}
        self._counts = pairs.sum(parts["count"].to_numpy())
        self._examples = best_examples(
            pairs, *(parts[n].to_numpy() for n in ("example", "dep_at", "head_at"))
        )

    def with_marginals(self, words: pa.Table) -> pa.Table:
        """The pairs whose words both have a row in `words`, a table of `lemma`, `pos` and `count`."""
        columns = {name: column.strings() for name, column in self._keys.items()}
        columns |= {"count": self._counts, **self._examples}
        lemmas, tags = self._keys["dep"].names, self._keys["dep_pos"].names
        lemma, pos = (
            pc.index_in(words[name], value_set=names).fill_null(NONE).to_numpy()
            for name, names in (("lemma", lemmas), ("pos", tags))
        )
        rows = np.flatnonzero((lemma != NONE) & (pos != NONE))
        codes = pa.array(lemma[rows].astype(np.int64) * len(tags) + pos[rows])
        counts = words["count"].take(rows)
        for side in ("dep", "head"):
            slots = Groups({name: self._keys[name] for name in (side, f"{side}_pos", "relation")})
            own_lemma, own_pos = (self._keys[name].ids[slots.members()] for name in (side, f"{side}_pos"))
            places = pc.index_in(own_lemma.astype(np.int64) * len(tags) + own_pos, value_set=codes)
            columns[f"{side}_count"] = counts.take(places).take(slots.spread(np.arange(len(slots))))
            columns[f"{side}_relation_count"] = slots.spread(slots.sum(self._counts))
        return pa.table(columns).drop_null()


def _sorted_together(parts: pa.Table, *names: str) -> dict[str, Labels]:
    """Columns that share one list of names, whose ids sort as the names do."""
    chunks = (chunk for name in names for chunk in parts[name].chunks)
    ids, unsorted = stack([Labels(chunk.indices.to_numpy(), chunk.dictionary) for chunk in chunks])
    order = pc.sort_indices(unsorted).to_numpy()
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    ordered = unsorted.take(order)
    return {
        name: Labels(own, ordered)
        for name, own in zip(names, np.split(ranks.take(ids), len(names)), strict=True)
    }
