"""The options of a harvest."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from cgstream.tagsets.tagset import Tagset
from harvest.model.settings import Counting, Scoring


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read, count and score a corpus.

    Attributes:
        format: `visl`, `cohorts`, `apertium`, `conllu`, `bnc` or `vrt`. `None` detects it.
        tagset: The name of a shipped tagset, or a TOML file. `None` detects it.
        encoding: The encoding of files that are not Unicode, such as `latin-1`.
        columns: The column names of a vertical file.
        classes: A table of lemmas or a WordNet folder, for semantic classes.
        dictionaries: Bilingual dictionaries, in order from the corpus's language to that of `classes`.
        ambiguous: What an ambiguous token counts for: `skip`, `first`, `split` or `weighted`.
        examples: The sentences to keep for each dep-gram.
        dedupe: Count a sentence only once, however often its wordforms stand in the corpus.
        min_count: A lower count is unseen.
        weighting: What relational tags sum: `score` or `count`.
        constant: The factor C in a dep-gram's strength.
        jobs: The cores to use. `None` is all.
        memory: The memory to stay within, in bytes or as in `'2G'`. `None` is 2 GB, or 512 MB a core if
            that is more.
        block_size: The text for each task, in bytes or as in `'16M'`. `None` is what `memory` allows.
        cluster: The address or scheduler file of a Dask cluster.
        progress: Show a bar if stderr is a terminal.
    """

    format: str | None = None
    tagset: str | Path | Tagset | None = None
    encoding: str | None = None
    columns: Sequence[str] = ()
    classes: str | PathLike[str] | None = None
    dictionaries: str | PathLike[str] | Sequence[str | PathLike[str]] = ()
    ambiguous: str = Counting.ambiguous
    examples: int = Counting.examples
    dedupe: bool = False
    min_count: int = Scoring.min_count
    weighting: str = Scoring.weighting
    constant: float = Scoring.constant
    jobs: int | None = None
    memory: str | int | None = None
    block_size: str | int | None = None
    cluster: str | None = None
    progress: bool = False
