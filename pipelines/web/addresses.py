"""Where the words on a page lead. A word goes in the query, since in a path `.` and `/` would be syntax."""

from dataclasses import dataclass

from flask import url_for

from harvest.views.concordance import DepGram
from harvest.views.lexicogram.entries import Collocate, Column
from harvest.views.search import Match


@dataclass(frozen=True)
class SiteLinks:
    """The links of a lexicogram. They pass on its `sort`, if the reader has chosen one."""

    sort: str | None
    has_concordance: bool

    def lexicogram(self, lemma: str, pos: str, versus: str | None = None, relation: str | None = None) -> str:
        """The address of a lemma's lexicogram, of its difference from `versus`, or of one relation."""
        return url_for(
            "site.lexicogram", lemma=lemma, pos=pos, versus=versus, relation=relation, sort=self.sort
        )

    def concordance(self, lemma: str, pos: str, column: Column, collocate: Collocate) -> str | None:
        """The address of the sentences that have the lemma with a collocate of this column."""
        own, other = (lemma, pos), (collocate.lemma, collocate.pos)
        dep, head = (other, own) if column.role == "head" else (own, other)
        pair = DepGram(*dep, column.relation, *head)
        return url_for("site.concordance", **pair._asdict()) if self.has_concordance else None


def address_of(match: Match) -> str:
    """The best page for a word: its lexicogram, or else its readings.

    Args:
        match: A result of a search.
    """
    if match.has_lexicogram:
        return url_for("site.lexicogram", lemma=match.word, pos=match.pos)
    return url_for("site.word", form=match.word)
