"""Which labels a grammar's sets match."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce

import numpy as np

from cgstream.formats.notation import numeric_tag
from cgtune.grammar.lexemes import NUMERIC_TEST, Tag
from cgtune.grammar.syntax import SetExpression, SetName, TagList
from cgtune.relaxation.lattice import OUTSIDE, WINDOW_START, Indexes, Lattice, is_function

# A set of the grammar, ready to look up its members among the labels of any lattice.
LabelSet = Callable[["TagIndex"], set[int]]

_OPERATORS = {"OR": operator.or_, "+": operator.and_, "-": operator.sub}
_COMPARISONS = {
    "=": operator.eq,
    ":": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<>": operator.ne,
}
_ENGINE_STATE = re.compile(r"(?:L?VAR|VSTR|META):.*|_(?:TARGET|MARK|ATTACHTO|LEFT|RIGHT|ENCL|SAME_BASIC)_")
# Python would read ICU's [:upper:], nested classes and class operators as plain characters.
_ICU_CLASS = re.compile(r"\[:|\[[^\]]*(?:\[|&&|--|\|\||~~)")


class InexpressibleError(Exception):
    """A rule uses something that has no soft counterpart. The message names it."""


class TagIndex:
    """The labels of a lattice by tag. A label also bears its lemma and wordform, in their quotes."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.labels: dict[str, set[int]] = defaultdict(set)
        self._members: dict[LabelSet, Indexes] = {}
        is_last = lattice.neighbours(1) == OUTSIDE
        for token, labels, start, ends in zip(
            lattice.cohorts, lattice.choices, lattice.starts.tolist(), is_last, strict=True
        ):
            for number, (_, reading, function) in enumerate(labels, start):
                names = () if token is WINDOW_START else (f'"<{token.form}>"', f'"{reading.lemma}"')
                for tag in ("*", *names, *reading.tags, *["<<<"] * bool(ends)):
                    if tag == function or not is_function(tag):
                        self.labels[tag].add(number)

    def members(self, label_set: LabelSet) -> Indexes:
        """List the labels in a set, in order."""
        if label_set not in self._members:
            self._members[label_set] = np.array(sorted(label_set(self)), dtype=np.intp)
        return self._members[label_set]

    def bearing(self, is_wanted: Callable[[str], object]) -> set[int]:
        """Collect the labels that have a wanted tag."""
        return set().union(*(self.labels[tag] for tag in filter(is_wanted, self.labels)))


class SetCompiler:
    """Turns set expressions into label sets. Equal expressions share one, so each is looked up once."""

    def __init__(self, definitions: Mapping[str, SetExpression]) -> None:
        self._definitions = dict(definitions)
        self._compiled: dict[SetExpression, LabelSet] = {}

    def compile(self, expression: SetExpression, within: tuple[str, ...] = ()) -> LabelSet:
        if expression not in self._compiled:
            self._compiled[expression] = self._compile(expression, within)
        return self._compiled[expression]

    def _compile(self, expression: SetExpression, within: tuple[str, ...]) -> LabelSet:
        if isinstance(expression, TagList):
            entries = [
                _combined("+", [_tag_set(tag) for tag in entry]) for entry in expression.entries if entry
            ]
            return lambda index: set().union(*(entry(index) for entry in entries))
        if isinstance(expression, SetName):
            if expression.unification:
                raise InexpressibleError("unification")
            if expression.name not in self._definitions or expression.name in within:
                raise InexpressibleError(f"the undefined set {expression.name}")
            return self.compile(self._definitions[expression.name], (*within, expression.name))
        if expression.operator not in _OPERATORS:
            raise InexpressibleError(f"the set operator {expression.operator}")
        return _combined(expression.operator, [self.compile(part, within) for part in expression.operands])


def _combined(name: str, parts: Sequence[LabelSet]) -> LabelSet:
    return lambda index: reduce(_OPERATORS[name], (part(index) for part in parts))


def _tag_set(tag: Tag) -> LabelSet:
    if tag.fails_fast or set(tag.modifiers) - set("ri") or _ENGINE_STATE.fullmatch(tag.text):
        raise InexpressibleError(f"the tag {tag}")
    if tag.modifiers:
        pattern = _pattern(tag)
        return lambda index: index.bearing(pattern.search)
    if test := NUMERIC_TEST.fullmatch(tag.text):
        return lambda index: set(_passing(index, *test.groups()))
    return lambda index: index.labels.get(tag.text, set())


def _pattern(tag: Tag) -> re.Pattern[str]:
    is_unanchored = tag.text.startswith("/")
    body = tag.text[1:-1] if is_unanchored else tag.text
    if "r" not in tag.modifiers:
        body, is_unanchored = re.escape(body), False
    elif _ICU_CLASS.search(body):
        raise InexpressibleError(f"the ICU pattern {tag}")
    try:
        return re.compile(body if is_unanchored else f"^{body}$", re.IGNORECASE * ("i" in tag.modifiers))
    except re.error as error:
        raise InexpressibleError(f"the ICU pattern {tag}") from error


def _passing(index: TagIndex, name: str, comparison: str, bound: str) -> Iterable[int]:
    """Yield the labels that pass a test such as `<fr<10>`. MAX and MIN are those of the input cohort."""
    by_cohort: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for tag, labels in index.labels.items():
        if (numeric := numeric_tag(tag)) and numeric[0] == name:
            for label in labels:
                by_cohort[index.lattice.cohort_of[label]].append((numeric[1], label))
    for values in by_cohort.values():
        limit = max(values)[0] if bound == "MAX" else min(values)[0] if bound == "MIN" else float(bound)
        yield from (label for value, label in values if _COMPARISONS[comparison](value, limit))
