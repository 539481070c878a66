"""Count the chosen cohorts.

The ordinary harvest counts them, under a tagset that also knows the tags carried over from the corpus. The
model then gets the analyser's plain tagset, so that it merges with others, and the corpus's own file names.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cgstream.tagsets.tagset import Tagset
from harvest.build import Harvest
from harvest.model.database import Connection
from harvest.model.manifest import SourceCounts
from harvest.model.publishing import Workspace
from harvest.options import Options
from harvest.read.sources import Corpus
from harvest.run.ledger import Summary
from harvest.score.summing import Sums
from pipelines.transfer.trees import CLASS_TAG, MARK_TAGS

# The tables that are counted from cohorts. The rest need a tree, in which `del` has to be two words.
_OF_COHORTS = ("forms", "ngrams", "compounds", "labels")
# A word of a dep-gram needs its count, also for the uses that are no cohort's lemma: as the first part of a
# joined reading, in a doubtful cohort, or as a word that the analyser lacks.
_WITH_OTHER_HEADWORDS = """
    WITH pairs AS MATERIALIZED (SELECT dep, dep_pos, head, head_pos FROM ({depgrams})),
    headwords AS (SELECT dep AS lemma, dep_pos AS pos FROM pairs UNION SELECT head, head_pos FROM pairs),
    uses AS (
        SELECT lemma, pos, count FROM ({forms}) UNION ALL SELECT lemma, pos, -count FROM ({cohort_forms})
    ),
    missing AS (
        SELECT lemma, pos, ceil(round(sum(count), 6)) AS count
        FROM uses SEMI JOIN headwords USING (lemma, pos) GROUP BY ALL
    )
    SELECT lemma, pos, sum(count)::BIGINT AS count
    FROM (FROM ({categories}) UNION ALL FROM missing WHERE count > 0) GROUP BY ALL
"""
_SUMMED = ("tokens", "sentences", "ambiguous", "unknown")


@dataclass(frozen=True)
class Transferred:
    """The files to count. Each of `cohorts` is given with the name of the corpus file that it came from.

    `words` has the same sentences as `pipelines.transfer.words` makes them, if the corpus has trees.
    """

    cohorts: Mapping[Path, str]
    words: Sequence[Path]
    sources: Sequence[SourceCounts]
    tagset: Tagset
    corpus_tagset: Tagset


def count_transferred(files: Transferred, options: Options, work: Workspace) -> tuple[Summary, Sums]:
    """Count the files into `work`, as `harvest.build.Harvest.count` counts a corpus."""
    options = replace(options, tagset=_carrying_tagset(files.tagset, files.corpus_tagset))
    summary, of_cohorts = _harvest(list(files.cohorts), replace(options, examples=0)).count(work)
    of_words = _harvest(files.words, options).count(work)[1] if files.words else of_cohorts
    manifest = summary.manifest

    def query(connection: Connection, table: str) -> str:
        if table == "categories" and files.words:
            return _WITH_OTHER_HEADWORDS.format(
                cohort_forms=of_cohorts.query(connection, "forms"),
                **{name: of_words.query(connection, name) for name in ("categories", "forms", "depgrams")},
            )
        return (of_cohorts if table in _OF_COHORTS else of_words).query(connection, table)

    totals: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for part in manifest.sources:
        totals[files.cohorts[Path(part.path)]].update({name: getattr(part, name) for name in _SUMMED})
    sources = [replace(source, **totals[source.path]) for source in files.sources]  # type: ignore[arg-type]
    counting = replace(manifest.counting, tagset=files.tagset.definition, examples=options.examples)
    return replace(summary, manifest=replace(manifest, counting=counting, sources=sources)), Sums(query)


def _harvest(paths: Sequence[Path], options: Options) -> Harvest:
    return Harvest([Corpus(paths, "cohorts", "utf-8")], replace(options, block_size=None))


def _carrying_tagset(base: Tagset, corpus: Tagset) -> Tagset:
    """Add to the analyser's tagset the meaning of all that is carried over from the corpus."""
    added = {
        "functions": corpus.definition["functions"],
        "marks": {str(mark.name).lower(): [tag] for mark, tag in MARK_TAGS.items()},
        "classes": {"tags": [CLASS_TAG.format("(.+)")]},
    }
    definition = dict(base.definition)
    for name, table in added.items():
        own = definition[name]
        extended = {key: [*entries, *own.get(key, ())] for key, entries in table.items()}
        definition[name] = extended | own | extended  # the added lists come first, and so are tried first
    return Tagset(definition)
