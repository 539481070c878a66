"""Look up the numbers of a cohort's readings. docs/reference/tags.md has the formulas."""

from collections.abc import Sequence
from functools import lru_cache

from cgstream.formats.notation import tag_name
from cgstream.tagsets.tagset import Analysis, WordClass
from enrich.tags.classes import NOUN_CLASS, SMOOTHED, noun_class_tags, relation_rank, smoothed_tags
from enrich.tags.usage import USAGE_KINDS, usage_tags
from harvest.model.index import FORM, LEMMA, Index

_PER_BILLION = 10**9


def scaled(count: float, total: float, scale: int) -> int:
    """Compute `count / total * scale`, rounded half up. It is exact for whole counts."""
    if count % 1 == total % 1 == 0:
        count, total = int(count), int(total)
    return int((2 * scale * count + total) // (2 * total))


class Tagger:
    """Gives each reading its tags, spelled as in a cohort: ` <fr:64> <f:2006>`."""

    def __init__(self, index: Index, kinds: frozenset[str], *, zeros: bool = False) -> None:
        self.index = index
        self.kinds = kinds
        self.usage_kinds = kinds & {*USAGE_KINDS, NOUN_CLASS, SMOOTHED}
        self._zeros = zeros
        self._min_count = index.scoring.min_count
        # Rare words are many, but their counts and tags are much alike. So tags are cached by those.
        self.form_tags = lru_cache(maxsize=1 << 15)(self._spell_form)
        self.lemma_tags = lru_cache(maxsize=1 << 15)(self._spell_lemma)
        self.usage_tags = lru_cache(maxsize=1 << 15)(self._spell_usage)

    def tags(self, form: str, lemmas: Sequence[str], analyses: Sequence[Analysis]) -> list[str]:
        """Spell the tags of each reading. An unknown word has no tag string, and gets none."""
        find, fold = self.index.find, self.index.tagset.fold
        seen: dict[str, float] = {}
        for row in find(FORM, fold(form)):
            tag_string, _, count, _ = row.split("\t")
            seen[tag_string] = seen.get(tag_string, 0) + float(count)
        total: float | None = None
        if len(analyses) > 1 and len(offered := {analysis.tags for analysis in analyses} - {""}) > 1:
            total = sum([own for each, own in seen.items() if own >= self._min_count and each in offered])
        tags, last = [], None
        for written, analysis in zip(lemmas, analyses, strict=True):
            pos, tag_string, word_class = analysis[:3]
            if not tag_string:
                tags.append("")
                continue
            if written != last:
                last, lemma = written, fold(written)
                rows = find(LEMMA, lemma)
            own = self.form_tags(seen.get(tag_string, 0), total) + self.lemma_tags(pos, word_class, *rows)
            tags.append(own + self.usage_tags(lemma, analysis) if self.usage_kinds else own)
        return tags

    def _spell_form(self, count: float, total: float | None) -> str:
        """Spell <fr:> and <f:>. There is no `total` in a cohort with one tag string."""
        if not count or count < self._min_count:
            return self._tag("fr", 100 if total is None else None) + self._tag("f", None)
        return self._tag("fr", scaled(count, total or count, 100)) + self._tag("f", self._frequency(count))

    def _spell_lemma(self, pos: str, word_class: WordClass, *rows: str) -> str:
        """Spell <b:>, <S:> and the relational tags, from a lemma's rows."""
        fields = [row.split("\t") for row in rows]
        values = {name: float(value) for its_pos, name, value in fields if its_pos in (pos, "")}
        count, compounds = values.pop("b", 0), int(values.pop("S", 0))
        tags = self._tag("b", self._frequency(count) if count >= self._min_count else None)
        if word_class == WordClass.NOUN:
            tags += self._tag("S", compounds or None)
        return tags + (_relational_tags(values) if values and "rel" in self.kinds else "")

    def _spell_usage(self, lemma: str, analysis: Analysis) -> str:
        """Spell the opt-in tags of a lemma."""
        tags = usage_tags(self.index, self.usage_kinds, lemma, analysis.pos)
        if NOUN_CLASS in self.kinds:
            tags += noun_class_tags(self.index, lemma, analysis)
        return tags + (smoothed_tags(self.index, lemma, analysis) if SMOOTHED in self.kinds else "")

    def _frequency(self, count: float) -> int | None:
        return scaled(count, self.index.tokens, _PER_BILLION) or None

    def _tag(self, name: str, value: int | None) -> str:
        if name in self.kinds and (value is not None or self._zeros):
            return f" <{name}:{value or 0}>"
        return ""


def _relational_tags(shares: dict[str, float]) -> str:
    """Spell shares named `RELATION/class`: relation by relation, the largest share first."""
    tags = []
    for name, share in shares.items():
        relation, _, its_class = name.partition("/")
        tags.append((relation_rank(relation), -share, f" <f{relation}/{tag_name(its_class)}:{share:.0f}>"))
    return "".join(tag for *_, tag in sorted(tags))
