"""The numbers of a cohort's readings, from the model's index. docs/tags.md has the formulas."""

from collections.abc import Sequence
from functools import lru_cache

from cgstream.formats.notation import tag_name
from cgstream.tagset import Analysis, WordClass
from cgstream.tokens import fold
from enrich.outlook import OUTLOOK_KINDS, outlook_tags
from harvest.index import FORM, LEMMA, Index

_PER_BILLION = 10**9
_RELATION_ORDER = {"SUBJ": 0, "ACC": 1, "DAT": 2, "pre": 3, "post": 4}


def scaled(count: float, total: float, scale: int) -> int:
    """`count / total * scale`, rounded half up. It is exact for whole counts."""
    return int((2 * scale * count + total) // (2 * total))


class Tagger:
    """Gives each reading its tags, spelled as in a cohort: ` <fr:64> <f:2006>`."""

    def __init__(self, index: Index, kinds: frozenset[str], *, zeros: bool = False) -> None:
        self.index = index
        self.kinds = kinds
        self._outlook = kinds.intersection(OUTLOOK_KINDS)
        self._zeros = zeros
        self._min_count = index.scoring.min_count
        self._lemma_tags = lru_cache(maxsize=1 << 16)(self._look_up_lemma)

    def tags(self, form: str, lemmas: Sequence[str], analyses: Sequence[Analysis]) -> list[str]:
        """The tags of each reading. An unknown word has no tag string, and gets none."""
        counts: dict[str, float] = {analysis.tags: 0 for analysis in analyses if analysis.tags}
        for tag_string, _, count, _ in self.index.rows(FORM, fold(form)):
            if tag_string in counts:
                counts[tag_string] += _number(count)
        total = sum([count for count in counts.values() if count >= self._min_count])
        is_alone = len(counts) == 1
        return [
            self._form_tags(counts[analysis.tags], total, is_alone)
            + self._lemma_tags(lemma, analysis.pos, analysis.word_class is WordClass.NOUN)
            if analysis.tags
            else ""
            for lemma, analysis in zip(lemmas, analyses, strict=True)
        ]

    def _form_tags(self, count: float, total: float, is_alone: bool) -> str:
        if not count or count < self._min_count:
            return self._tag("fr", 100 if is_alone else None) + self._tag("f", None)
        return self._tag("fr", scaled(count, total, 100)) + self._tag("f", self._frequency(count))

    def _look_up_lemma(self, lemma: str, pos: str, is_noun: bool) -> str:
        lemma = fold(lemma)
        tags = self._paper_tags(lemma, pos, is_noun)
        return tags + outlook_tags(self.index, self._outlook, lemma, pos) if self._outlook else tags

    def _paper_tags(self, lemma: str, pos: str, is_noun: bool) -> str:
        rows = self.index.rows(LEMMA, lemma)
        if not rows and not self._zeros:
            return ""
        values = {name: _number(value) for its_pos, name, value in rows if its_pos in (pos, "")}
        count, compounds = values.pop("b", 0), int(values.pop("S", 0))
        tags = self._tag("b", self._frequency(count) if count >= self._min_count else None)
        if is_noun:
            tags += self._tag("S", compounds or None)
        return tags + (_relational_tags(values) if values and "rel" in self.kinds else "")

    def _frequency(self, count: float) -> int | None:
        return scaled(count, self.index.tokens, _PER_BILLION) or None

    def _tag(self, name: str, value: int | None) -> str:
        if name in self.kinds and (value is not None or self._zeros):
            return f" <{name}:{value or 0}>"
        return ""


def _number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)


def _relational_tags(shares: dict[str, float]) -> str:
    """Tags for shares named `RELATION/class`: relation by relation, the largest share first."""
    tags = []
    for name, share in shares.items():
        relation, _, its_class = name.partition("/")
        rank = _RELATION_ORDER.get(relation, len(_RELATION_ORDER))
        tags.append((rank, relation, -share, f" <f{relation}/{tag_name(its_class)}:{share}>"))
    return "".join(tag for *_, tag in sorted(tags))
