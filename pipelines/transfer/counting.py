"""Count the chosen cohorts into the model.

The ordinary harvest counts them, under a tagset that also knows the tags carried over from the corpus. The
model then gets the analyser's plain tagset, so that it merges with others, and the corpus's own file names.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import Tagset
from harvest.model.database import Connection
from harvest.model.manifest import Manifest, SourceCounts
from harvest.model.publishing import Workspace
from harvest.read.sources import Corpus
from harvest.run.ledger import Summary
from harvest.run.resources import Resources
from harvest.score.finishing import finish_model
from harvest.score.summing import Sums, sum_of_models
from pipelines.transfer.trees import CLASS_TAG, MARK_TAGS

# The tables that are counted from cohorts. The rest need a tree, in which `del` has to be two words.
_OF_COHORTS = ("forms", "ngrams", "compounds", "labels")
# A word of a dep-gram needs its count, also for the uses that are no cohort's lemma: as the first part of a
# joined reading, or as a word that the analyser does not know.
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

    `words` has the same sentences with joined readings taken apart, if there are such and a tree.
    """

    cohorts: Mapping[Path, str]
    words: Sequence[Path]
    sources: Sequence[SourceCounts]
    tagset: str | Path
    corpus_tagset: Tagset


def try_options(count: Callable[..., Summary], scratch: Path) -> None:
    """Count one word, so that a fault in the user's options shows before the analyser has run for hours."""
    (scratch / "trial.cg").write_text('"<word>"\n\t"word" n\n', "utf-8")
    count(scratch / "trial.cg", scratch / "trial", cluster=None, progress=False)


def count_transferred(
    files: Transferred, count: Callable[..., Summary], work: Workspace, resources: Resources
) -> None:
    """Build and publish the model. `count` is the ordinary harvest, with the user's options."""
    tagset = _carrying_tagset(load_tagset(files.tagset), files.corpus_tagset)

    def counted(name: str, paths: Sequence[Path]) -> tuple[Manifest, Sums]:
        manifest = count([Corpus(paths, "cohorts", "utf-8")], work.folder / name, tagset=tagset).manifest
        return manifest, sum_of_models([work.folder / name], manifest.counting)

    manifest, of_cohorts = counted("cohorts", list(files.cohorts))
    of_words = counted("words", files.words)[1] if files.words else of_cohorts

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
    counting = replace(
        manifest.counting, tagset=load_tagset(files.tagset).with_folding(manifest.rules.folding).definition
    )
    finish_model(work, Sums(query), Manifest(counting, manifest.scoring, sources), resources)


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
