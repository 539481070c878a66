"""Put together what a lexicogram shows: columns, examples, phrasal verbs and similar lemmas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from cgstream.tagsets.tagset import WordClass
from harvest.views.dictionary import Dictionary, Headword
from harvest.views.lexicogram.columns import ALL_PLACES, read_columns
from harvest.views.lexicogram.entries import SIDES, SORTS, Article, Collocate, Column, Entry, Thresholds
from harvest.views.lexicogram.examples import choose_examples
from harvest.views.lexicogram.query import Query, Selection, resolve
from harvest.views.lexicogram.similarity import most_similar

_MAX_PREPOSITIONS = 10
# In a large corpus a tagger gives each common word several wrong parts of speech, each with a few tokens.
_MIN_POS_SHARE = 0.03  # of the tokens of the commonest one
# A parser likewise gives it a few tokens of every relation.
_MIN_RELATION_SHARE = 0.005  # of the tokens of all its columns

_PHRASAL_VERBS = "SELECT lemma FROM dictionary.phrasal_verbs WHERE verb = $lemma AND pos = $pos"
_BASE_VERBS = "SELECT verb FROM dictionary.phrasal_verbs WHERE lemma = $lemma AND pos = $pos"


def read_article(dictionary: Dictionary, query: Query, *, standalone: bool = False) -> Article:
    """Read a lexicogram.

    Args:
        dictionary: Where to read.
        query: What to show.
        standalone: Also read the collocates that other thresholds or another order would show, for a page
            whose controls work without a server.
    """
    selection = resolve(dictionary, query)
    if standalone:
        found = _read_for_any_thresholds(dictionary, selection)
    else:
        found = read_columns(dictionary, selection, range(selection.thresholds.top))
    entries = [_entry(dictionary, selection, pos, columns, query.similar) for pos, columns in found.items()]
    return _article(dictionary, selection, entries)


def read_overview(dictionary: Dictionary, query: Query, *, all_examples: bool) -> Article:
    """Read a lexicogram for the site, which has links to what is left out here.

    That is the rare parts of speech and relations, the similar lemmas of a difference, and, unless
    `all_examples` is true, the examples of all but the first collocate in each column.
    """
    selection = resolve(dictionary, query)
    found = read_columns(dictionary, selection, range(selection.thresholds.top))
    tokens = {pos: min(selection.counts[pos]) for pos in found}
    similar = query.similar if query.versus is None else 0
    entries = [
        _omit_stray_relations(_entry(dictionary, selection, pos, columns, similar), selection)
        for pos, columns in found.items()
        if tokens[pos] >= _MIN_POS_SHARE * max(tokens.values())
    ]
    return _article(dictionary, selection, entries, all_examples=all_examples)


def read_lists(dictionary: Dictionary, query: Query, places: range) -> Article:
    """Read a stretch of each list of collocates, such as its second page, with no column left out."""
    selection = resolve(dictionary, query)
    entries = [
        Entry(pos, selection.counts[pos], columns, [], tuple([] for _ in selection.lemmas), [], [])
        for pos, columns in read_columns(dictionary, selection, places).items()
    ]
    return _article(dictionary, selection, entries)


def _article(
    dictionary: Dictionary, selection: Selection, entries: list[Entry], *, all_examples: bool = True
) -> Article:
    model = dictionary.model
    lists = [column.candidates for entry in entries for column in entry.columns]
    if not all_examples:
        lists = [selection.thresholds.select(each)[:1] for each in lists]
    pair_ids = {use.pair_id for collocate in chain(*lists) for use in collocate.uses if use}
    return Article(
        lemmas=selection.lemmas,
        model=model.path.resolve().name,
        tokens=model.tokens,
        weighting=model.manifest.scoring.weighting if dictionary.has_noun_classes else None,
        thresholds=selection.thresholds,
        entries=entries,
        examples=choose_examples(dictionary, pair_ids),
        capitalized=dictionary.capitalized,
    )


def _entry(
    dictionary: Dictionary, selection: Selection, pos: str, columns: list[Column], similar: int
) -> Entry:
    phrases = sorted((column for column in columns if column.is_phrase), key=lambda column: -column.tokens)
    omitted = [] if selection.relations else phrases[_MAX_PREPOSITIONS:]
    left_out = {(column.role, column.relation) for column in omitted}
    phrasal_verbs = _related_verbs(dictionary, _PHRASAL_VERBS, selection.lemmas, pos)
    return Entry(
        pos,
        selection.counts[pos],
        [column for column in columns if (column.role, column.relation) not in left_out],
        omitted,
        tuple(most_similar(dictionary.model, lemma, pos, similar) for lemma in selection.lemmas),
        [verb for verb in phrasal_verbs if verb.tokens >= selection.thresholds.min_count],
        _related_verbs(dictionary, _BASE_VERBS, selection.lemmas, pos),
    )


def _omit_stray_relations(entry: Entry, selection: Selection) -> Entry:
    least = 0 if selection.relations else _MIN_RELATION_SHARE * sum(each.tokens for each in entry.columns)
    kept = [column for column in entry.columns if column.is_phrase or column.tokens >= least]
    stray = [column for column in entry.columns if column not in kept]
    return replace(entry, columns=kept, omitted=sorted(stray + entry.omitted, key=lambda each: -each.tokens))


def _related_verbs(dictionary: Dictionary, query: str, lemmas: Sequence[str], pos: str) -> list[Headword]:
    """Return the entries of the verbs that a query gives for the lemma. A difference has none."""
    if lemmas[1:] or pos not in dictionary.model.tagset.tags_of(WordClass.VERB):
        return []
    rows = dictionary.model.rows(query, {"lemma": lemmas[0], "pos": pos})
    entries = dictionary.entries(verb for (verb,) in rows) if rows else []
    return [entry for entry in entries if entry.pos == pos]


def _read_for_any_thresholds(dictionary: Dictionary, selection: Selection) -> dict[str, list[Column]]:
    thresholds = selection.thresholds
    unfiltered = replace(selection, thresholds=Thresholds(0, 0, thresholds.top))
    return {
        pos: [_keep_reachable(column, thresholds) for column in columns]
        for pos, columns in read_columns(dictionary, unfiltered, ALL_PLACES).items()
    }


def _keep_reachable(column: Column, thresholds: Thresholds) -> Column:
    """Drop the collocates that no thresholds and no order would bring among the first of their list."""
    reachable: set[Collocate] = set()
    for sort in SORTS:
        ranked = replace(thresholds, sort=sort).ranked(column.candidates)
        for side in SIDES:
            reachable.update(_reachable([each for each in ranked if each.side == side], thresholds.top))
    passing = sum(map(thresholds.passes, column.candidates))
    return replace(column, passing=passing, candidates=[c for c in column.candidates if c in reachable])


def _reachable(ranked: list[Collocate], top: int) -> Iterator[Collocate]:
    """Yield the collocates that are among the first `top` at some thresholds.

    A collocate stands highest when the thresholds are its own score and count. Then only those stay
    ahead of it that have at least both.
    """
    kept: list[tuple[float, int]] = []
    for collocate in ranked:
        score, count = collocate.lead.score, collocate.lead.count
        ahead = (other for other in kept if other[0] >= score and other[1] >= count)
        if len(list(islice(ahead, top))) < top:
            kept.append((score, count))
            yield collocate
