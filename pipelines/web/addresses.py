"""Read and write the site's addresses. A word goes in the query, since in a path `.` and `/` are syntax."""

from functools import cache
from typing import TypeVar
from urllib.parse import quote_plus, urlencode

from flask import abort, request, url_for

from cgstream.errors import InputError
from harvest.views.concordance import DepGram
from harvest.views.headwords import Meaning
from harvest.views.lexicogram.entries import Article, Collocate, Column
from harvest.views.lexicogram.query import Query
from harvest.views.search import Match
from pipelines.options import given

_Number = TypeVar("_Number", int, float)


def required(name: str) -> str:
    """Return a parameter of the request's address, or end the request with a page that names it."""
    if name not in request.args:
        abort(400, f"The address lacks its {name}. It may have been cut short when it was copied.")
    return request.args[name]


def number(name: str, kind: type[_Number]) -> _Number | None:
    """Return a number in the request's address, or None if it has none."""
    text = request.args.get(name)
    try:
        return kind(text) if text else None
    except ValueError:
        raise InputError(f"{name} is {text!r} in the address. Give a number, such as 2.") from None


def read_query() -> Query:
    """Read which lexicogram the request asks for."""
    words = {name: request.args.get(name) or None for name in ("versus", "pos", "role", "sort")}
    options = given(
        min_score=number("min_score", float),
        min_count=number("min_count", int),
        top=number("top", int),
        **words,
    )
    return Query(required("lemma"), relations=request.args.get("relation", ""), **options)


def read_pair() -> DepGram:
    """Read which dep-gram the request asks for."""
    return DepGram(*map(required, DepGram._fields))


def this_address(endpoint: str | None = None, **changes: object) -> str:
    """Return the request's address with other parameters, or for another page. None drops a parameter."""
    parameters = given(**{**request.args.to_dict(), "q": None, **changes})
    return f"{url_for(endpoint or request.endpoint or '')}?{urlencode(parameters)}"


class ArticleLinks:
    """The addresses that a lexicogram or a column leads to. They pass on the order that the reader chose."""

    def __init__(self, article: Article) -> None:
        self._article = article
        self._sort = request.args.get("sort") or None
        # A page has hundreds of links, and `url_for` would take a fifth of its time.
        pages = "lexicogram", "collocates", "concordance", "example"
        self._paths = {page: url_for(f"site.{page}") for page in pages}
        self._quote = cache(quote_plus)

    def lexicogram(self, lemma: str, pos: str, versus: str | None = None) -> str:
        return self._address("lexicogram", lemma=lemma, pos=pos, versus=versus, sort=self._sort)

    def column(self, pos: str, column: Column) -> str:
        """Link to all of a column's collocates that pass the present thresholds."""
        limits = self._article.thresholds
        return self._column("collocates", pos, column, limits.min_score or None, limits.min_count)

    def whole_column(self, pos: str, column: Column) -> str:
        """Link to all of a column's collocates, whatever their score and count."""
        return self._column("collocates", pos, column, None, 1)

    def examples(self, pos: str, column: Column) -> str:
        """Link to the examples of a column's collocates. The page's script adds the collocate."""
        return self._column("example", pos, column, None, 1)

    def concordance(self, lemma: str, pos: str, column: Column, collocate: Collocate) -> str:
        own, other = (lemma, pos), (collocate.lemma, collocate.pos)
        dep, head = (other, own) if column.role == "head" else (own, other)
        return self._address("concordance", **DepGram(*dep, column.relation, *head)._asdict())

    def download(self, pos: str | None = None, column: Column | None = None) -> str:
        """Link to the CSV of the present entry, or of one column, with all its rows."""
        narrowed = {"pos": pos, "role": column.role, "relation": column.relation} if column else {}
        min_count = self._article.thresholds.min_count
        return this_address(
            "site.lexicogram_csv", page=None, top=None, examples=None, min_count=min_count, **narrowed
        )

    def _column(self, page: str, pos: str, column: Column, min_score: float | None, min_count: int) -> str:
        lemma, versus, *_ = *self._article.lemmas, None
        return self._address(
            page,
            lemma=lemma,
            versus=versus,
            pos=pos,
            role=column.role,
            relation=column.relation,
            sort=self._sort,
            min_score=min_score,
            min_count=min_count,
        )

    def _address(self, page: str, **parameters: object) -> str:
        return f"{self._paths[page]}?{urlencode(given(**parameters), quote_via=self._quote)}"


def address_of(match: Match) -> str:
    """Choose the page for a listed word: its lexicogram, that of its lemma, or else its readings."""
    if match.has_lexicogram:
        return url_for("site.lexicogram", lemma=match.word, pos=match.pos)
    return url_for("site.search", q=match.word) if match.lemmas else url_for("site.word", form=match.word)


def address_of_meaning(meaning: Meaning, typed: str | None = None) -> str:
    """Choose the page for an entry, a column or a pair. With `typed`, it lists that text's other meanings."""
    lemma, pos, _, role, relation, collocate, collocate_pos = meaning
    if relation and collocate and collocate_pos:
        pair = DepGram(collocate, collocate_pos, relation, lemma, pos)
        return url_for("site.concordance", **pair._asdict(), q=typed)
    if relation:
        return url_for("site.collocates", lemma=lemma, pos=pos, role=role, relation=relation, q=typed)
    return url_for("site.lexicogram", lemma=lemma, pos=pos, q=typed)
