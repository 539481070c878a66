"""The numbers of a cohort's readings, from the model's index. docs/tags.md has the formulas."""

from collections.abc import Sequence
from functools import lru_cache, partial

from cgstream.formats.notation import tag_name
from cgstream.tagset import Analysis, WordClass
from cgstream.tokens import fold
from enrich.outlook import OUTLOOK_KINDS, outlook_tags
from harvest.index import FORM, LEMMA, Index, split_rows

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
        # Rare words are many, but their counts and tags are much alike. So the sums are cached by those.
        self._form_tags = lru_cache(maxsize=1 << 15)(self._spell_form)
        self._paper_tags = lru_cache(maxsize=1 << 15)(self._spell_lemma)
        self._outlook_tags = lru_cache(maxsize=1 << 15)(partial(outlook_tags, index, self._outlook))

    def tags(self, form: str, lemmas: Sequence[str], analyses: Sequence[Analysis]) -> list[str]:
        """The tags of each reading. An unknown word has no tag string, and gets none."""
        find = self.index.find
        fields = find(FORM, fold(form)).replace("\n", "\t").split("\t")
        tags = [
            *self._form_tags(tuple([analysis.tags for analysis in analyses]), *fields[1::4], *fields[3::4])
        ]
        last = None
        for number, analysis in enumerate(analyses):
            if analysis.tags:
                if lemmas[number] != last:
                    lemma = fold(last := lemmas[number])
                    found = find(LEMMA, lemma)
                tags[number] += self._paper_tags(found, analysis.pos, analysis.word_class)
                if self._outlook:
                    tags[number] += self._outlook_tags(lemma, analysis.pos)
        return tags

    def _spell_form(self, tag_strings: Sequence[str], *seen: str) -> list[str]:
        """<fr:> and <f:> for each tag string. `seen` has the form's tag strings, and then their counts."""
        counts: dict[str, float] = {tag_string: 0 for tag_string in tag_strings if tag_string}
        for tag_string, count in zip(seen, seen[len(seen) // 2 :], strict=False):
            if tag_string in counts:
                counts[tag_string] += _number(count)
        known = {tags: count for tags, count in counts.items() if count and count >= self._min_count}
        total = sum(known.values())
        spelled = dict.fromkeys(
            counts, self._tag("fr", 100 if len(counts) == 1 else None) + self._tag("f", None)
        )
        for tags, own in known.items():
            spelled[tags] = self._tag("fr", scaled(own, total, 100)) + self._tag("f", self._frequency(own))
        return [spelled.get(tag_string, "") for tag_string in tag_strings]

    def _spell_lemma(self, found: str, pos: str, word_class: WordClass) -> str:
        """<b:>, <S:> and the relational tags, from a lemma's rows."""
        values = {name: _number(value) for its_pos, name, value in split_rows(found) if its_pos in (pos, "")}
        count, compounds = values.pop("b", 0), int(values.pop("S", 0))
        tags = self._tag("b", self._frequency(count) if count >= self._min_count else None)
        if word_class is WordClass.NOUN:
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
