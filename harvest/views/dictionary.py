"""Arrange a model's tables for reading as a collocation dictionary."""

from collections.abc import Iterable
from functools import cached_property
from os.path import commonprefix
from typing import NamedTuple

from cgstream.folding import Folding
from cgstream.tagsets.tagset import WordClass
from harvest.model.queries import Model
from harvest.model.schema import ADJECTIVE_RELATIONS, HEADWORDS, PREPOSITION_PREFIX
from harvest.score.classes import prepare_classes
from harvest.score.valency import literal_list

# About 50 million tokens give so many, and their copies take about 2 GB.
_MAX_LOADED_DEPGRAMS = 5_000_000
_LOADED_MODEL_TABLES = ("forms", "examples", "particle_verbs")

_PAIR_ID = "hash(dep, dep_pos, relation, head, head_pos)"

# Each dep-gram twice: as its head sees it, and as its dependent does.
_CONTEXTS = f"""
    SELECT
        head AS lemma, head_pos AS pos, 'head' AS role, relation, dep AS collocate, dep_pos AS collocate_pos,
        count, score, log_dice, head_count AS lemma_count, {_PAIR_ID} AS pair_id
    FROM depgrams
    UNION ALL
    SELECT dep, dep_pos, 'dependent', relation, head, head_pos, count, score, log_dice, dep_count, {_PAIR_ID}
    FROM depgrams
"""
# A model that keeps one sentence for a dep-gram cites it in `depgrams` alone.
_CITATIONS = f"""
    SELECT {_PAIR_ID} AS pair_id, example, dep_at, head_at, particle
    FROM (FROM concordance UNION ALL BY NAME FROM depgrams)
    LEFT JOIN (SELECT lemma, pos, min(particle) AS particle FROM particle_verbs GROUP BY ALL)
        ON lemma = head AND pos = head_pos
"""
_HEADWORDS = f"FROM ({HEADWORDS}) WHERE count > 0"
_ENTRIES = "FROM dictionary.headwords SEMI JOIN dictionary.contexts USING (lemma, pos)"
# Numbers stand for the words here, since a search for similar lemmas reads all rows of a part of speech.
_WEIGHTS = """
    SELECT
        hash(lemma) AS word_id, pos, hash(role, relation, collocate, collocate_pos) AS context,
        score + log2(count) AS weight
    FROM dictionary.contexts WHERE weight > 0
"""
_TOTALS = """
    SELECT hash(lemma) AS word_id, lemma, pos, sum(score + log2(count)) AS total
    FROM dictionary.contexts GROUP BY lemma, pos
"""
# An adjective has the classes of its nouns, and any other word those of its dependents.
_CLASSES = f"""
    WITH classed AS (
        SELECT
            if(relation IN {ADJECTIVE_RELATIONS}, 'dependent', 'head') AS role,
            if(role = 'head', head, dep) AS lemma, if(role = 'head', head_pos, dep_pos) AS pos,
            relation, unnest(string_split(classes, ' ')) AS class, count
        FROM {{dep_classes}}
    )
    FROM (SELECT lemma, pos, role, relation, class, sum(count)::BIGINT AS count FROM classed GROUP BY ALL)
    JOIN slots USING (lemma, pos, relation, class)
"""
# Those that the harvest has put together, those that an analyser reads as one unit (`look# for`),
# and those that the corpus never writes apart (`anrufen`).
_PHRASAL_VERBS = """
    WITH verbs AS (FROM dictionary.headwords WHERE pos IN ({verb_tags})),
    prefixes AS (SELECT DISTINCT particle FROM particle_verbs WHERE lemma = particle || verb)
    SELECT verb, lemma, pos FROM particle_verbs
    UNION SELECT regexp_extract(lemma, '^[^#= ]+'), lemma, pos FROM verbs WHERE lemma SIMILAR TO '.+[= ].+'
    UNION SELECT lemma[len(particle) + 1:], lemma, pos
        FROM verbs JOIN prefixes ON starts_with(lemma, particle)
"""

# A table's query, and the order in which a look-up in its copy skips the most rows.
_TABLES = {
    "contexts": (_CONTEXTS, "lemma"),
    "citations": (_CITATIONS, "pair_id"),
    "headwords": (_HEADWORDS, "lemma"),
    "entries": (_ENTRIES, "lemma"),
    "weights": (_WEIGHTS, "pos"),
    "totals": (_TOTALS, "pos"),
    "classes": (_CLASSES, "lemma"),
    "phrasal_verbs": (_PHRASAL_VERBS, "verb"),
}

_COMMON_SHARE = 0.9  # of the corpus's tokens
_MAX_COMMON_FORMS = 20_000
_COMMON_FORMS = f"""
    SELECT form FROM (SELECT form, sum(count) AS count FROM forms GROUP BY form)
    QUALIFY sum(count) OVER (ORDER BY count) > {1 - _COMMON_SHARE} * sum(count) OVER ()
    ORDER BY count DESC, form LIMIT {_MAX_COMMON_FORMS}
"""
_ENTRIES_OF = """
    FROM dictionary.entries WHERE list_contains($lemmas::VARCHAR[], lemma) ORDER BY count DESC, lemma, pos
"""
# `capitalized` leaves out the start of a sentence, where a word such as `I` has many of its tokens.
_CAPITALIZED = "SELECT lemma, pos FROM forms GROUP BY ALL HAVING sum(capitalized) > 0.4 * sum(count)"


class Headword(NamedTuple):
    """A lemma in one part of speech, and its number of tokens."""

    lemma: str
    pos: str
    tokens: float


class Dictionary:
    """A model whose database has the schema `dictionary`, which lexicograms and searches read.

    Args:
        model: An open model.
        in_memory: Copy the tables into memory, so that many entries come quickly. A huge model stays on disk.
    """

    def __init__(self, model: Model, *, in_memory: bool = False) -> None:
        self.model = model
        if not model.rows("FROM duckdb_schemas() WHERE schema_name = 'dictionary'"):
            self._create_tables(in_memory and model.manifest.rows["depgrams"] <= _MAX_LOADED_DEPGRAMS)
        # Without classes of nouns, the personal pronouns alone would make every relation 100% human.
        self.has_noun_classes = bool(model.rows("FROM dictionary.noun_classes LIMIT 1"))
        if in_memory:
            _ = self.common_forms, self.capitalized, self.prepositions  # or the first reader would wait

    @cached_property
    def common_forms(self) -> frozenset[str]:
        """The most frequent wordforms, which together make up nine tenths of the corpus."""
        return frozenset(form for (form,) in self.model.rows(_COMMON_FORMS))

    @cached_property
    def capitalized(self) -> frozenset[tuple[str, str]]:
        """Each lemma and part of speech that the corpus mostly writes with a capital: `I`, `Arzt`."""
        if self.model.tagset.folding == Folding.TURKIC:
            return frozenset()  # a browser would give the letter i the wrong capital
        return frozenset(self.model.rows(_CAPITALIZED))

    @cached_property
    def prepositions(self) -> frozenset[str]:
        """The relations that are prepositions, such as `PRP-with`."""
        query = "SELECT DISTINCT relation FROM dictionary.contexts WHERE starts_with(relation, ?)"
        return frozenset(relation for (relation,) in self.model.rows(query, [PREPOSITION_PREFIX]))

    def entries(self, lemmas: Iterable[str]) -> list[Headword]:
        """Return those of the lemmas that stand in a dep-gram, the commonest first."""
        return [Headword(*row) for row in self.model.rows(_ENTRIES_OF, {"lemmas": list(lemmas)})]

    def source_name(self, path: str | None) -> str:
        """Name the corpus file of a row of `examples`, without the folders that all the files share."""
        return (path or self.model.manifest.only_source or "").removeprefix(self._source_folder)

    @cached_property
    def _source_folder(self) -> str:
        (ends,) = self.model.rows("SELECT min(source), max(source) FROM examples")
        paths = [path or self.model.manifest.only_source or "" for path in ends]
        shared = commonprefix(paths)  # noqa: RUF071 - the paths may be relative, or lead into an archive
        return shared[: max(shared.rfind("/"), shared.rfind("\\")) + 1]

    def _create_tables(self, in_memory: bool) -> None:
        database, tagset = self.model.connection.cursor(), self.model.tagset
        database.execute("CREATE SCHEMA dictionary; SET search_path = 'dictionary,main'")
        parts = {
            "dep_classes": prepare_classes(database, tagset),
            "verb_tags": literal_list(tagset.tags_of(WordClass.VERB)),
        }
        for name, (template, order) in _TABLES.items():
            query = template.format(**parts)
            if in_memory:
                database.execute(f"CREATE TABLE {name} AS FROM ({query}) ORDER BY {order}")
            else:
                database.execute(f"CREATE VIEW {name} AS {query}")
        for name in _LOADED_MODEL_TABLES if in_memory else ():
            database.execute(f"CREATE TABLE loaded_{name} AS FROM {name}")
            database.execute(f"CREATE OR REPLACE VIEW main.{name} AS FROM dictionary.loaded_{name}")
