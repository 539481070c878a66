"""Make a lexicogram from a model."""

from collections.abc import Collection
from os import PathLike
from typing import Any

from harvest.model.queries import Model
from harvest.views.dictionary import Dictionary
from harvest.views.lexicogram.articles import read_article
from harvest.views.lexicogram.page.render import to_html
from harvest.views.lexicogram.query import Query
from harvest.views.lexicogram.records import to_records
from harvest.views.lexicogram.terminal import to_text


class Lexicogram:
    """A lemma's collocates by relation, or how they differ from those of the lemma `versus`.

    Args:
        model: A model with dep-grams, or its path.
        lemma: A lemma, PROP or NUM; or an inflected form, a phrasal verb, a word with its preposition,
            or a compound.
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
        query = Query(lemma, versus, pos, relations, None, min_score, min_count, top, similar, sort)
        dictionary = Dictionary(model if isinstance(model, Model) else Model(model))
        self.article = read_article(dictionary, query, standalone=True)

    def __str__(self) -> str:
        return self.to_text()

    def to_text(self, width: int = 110) -> str:
        """Lay it out for a terminal of this width."""
        return to_text(self.article, width)

    def to_dict(self) -> dict[str, Any]:
        """Return what `cgharvest lexicogram --json` prints."""
        return to_records(self.article)

    def to_html(self) -> str:
        """Return a self-contained page, to be saved as UTF-8."""
        return to_html(self.article)
