"""Make a lexicogram from a model."""

import re
from collections.abc import Collection
from os import PathLike
from typing import Any

from cgstream.errors import InputError, check_choice
from harvest.model.queries import Model
from harvest.views.lexicogram.columns import choose_columns, read_columns, trimmed
from harvest.views.lexicogram.contexts import define_tables
from harvest.views.lexicogram.entries import MAX_TOP, Article, PosProfile, Thresholds
from harvest.views.lexicogram.headwords import count_by_pos, spell, without_depgrams
from harvest.views.lexicogram.page.render import to_html
from harvest.views.lexicogram.records import to_records
from harvest.views.lexicogram.sentences import read_sentences
from harvest.views.lexicogram.similarity import most_similar
from harvest.views.lexicogram.terminal import to_text

_RARE = 50  # tokens: a lemma with fewer has hardly a collocate that occurs twice


class Lexicogram:
    """A lemma's collocates by relation, or how they differ from those of the lemma `versus`.

    Args:
        model: A model with dep-grams, or its path.
        lemma: A lemma, or PROP or NUM.
        versus: The lemma to compare it with.
        pos: The one part of speech to show. Default: all.
        relations: The only relations to show. Default: all but the rarer prepositions.
        min_score: The lowest score shown.
        min_count: The lowest count shown. Default: the model's, or 1 for a rare lemma.
        top: The collocates in a list. Default: 10, or 5 in a difference.
        similar: How many similar lemmas to list.
        sort: What ranks the collocates: `score`, `log_dice` or `count`.
    """

    def __init__(
        self,
        model: Model | str | PathLike[str],
        lemma: str,
        *,
        versus: str | None = None,
        pos: str | None = None,
        relations: Collection[str] = (),
        min_score: float = 0,
        min_count: int | None = None,
        top: int | None = None,
        similar: int = 8,
        sort: str = "score",
    ) -> None:
        if not 0 <= similar <= MAX_TOP:
            raise InputError(f"--similar is {similar}. Give a number from 0 to {MAX_TOP}.")
        model = model if isinstance(model, Model) else Model(model)
        lemmas = (spell(lemma),) if versus is None else (spell(lemma), spell(versus))
        counts = count_by_pos(model, lemmas, pos)
        if min_count is None:
            is_rare = max(map(min, counts.values())) < _RARE
            min_count = 1 if is_rare else model.manifest.scoring.min_count
        if top is None:
            top = 10 if versus is None else 5
        thresholds = Thresholds(min_score, min_count, top, _spell_sort(sort))
        define_tables(model)
        entries = _read_entries(model, lemmas, counts, thresholds, relations, similar)
        uses = (use for entry in entries for each in entry.candidates for use in each.uses)
        sentences = read_sentences(model, (use.example for use in uses if use))
        self.article = Article(
            lemmas, model.path.resolve().name, model.tokens, thresholds, entries, sentences
        )

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, width: int = 110) -> str:
        """For a terminal of this width."""
        return to_text(self.article, width)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return to_records(self.article)

    def to_html(self) -> str:
        """A self-contained page, to be saved as UTF-8."""
        return to_html(self.article)


def _spell_sort(sort: str) -> str:
    """`logDice` and `log-dice` are `log_dice` too."""
    return re.sub("^log.?dice$", "log_dice", sort.lower())


def _read_entries(
    model: Model,
    lemmas: tuple[str, ...],
    counts: dict[str, tuple[float, ...]],
    thresholds: Thresholds,
    relations: Collection[str],
    similar: int,
) -> list[PosProfile]:
    found = read_columns(model, lemmas, thresholds)
    tags = [pos for pos in counts if pos in found]
    if not tags:
        raise without_depgrams(model, lemmas, next(iter(counts)))
    known = sorted({column.relation for pos in tags for column in found[pos]})
    for relation in relations:
        check_choice("--relation", relation, known, model.path)
    entries = []
    for pos in tags:
        columns, omitted = choose_columns(found[pos], relations)
        if columns := [trimmed(column, thresholds) for column in columns]:
            neighbours = tuple(most_similar(model, lemma, pos, similar) for lemma in lemmas)
            entries.append(PosProfile(pos, counts[pos], columns, omitted, neighbours))
    return entries
