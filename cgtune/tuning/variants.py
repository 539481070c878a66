"""More and less cautious versions of a rule (Bick 2013, section 3.4; Bick 2014, section 3.2)."""

from collections.abc import Iterable, Iterator, Mapping

from cgtune.grammar.lexemes import Lexeme
from cgtune.grammar.statements import respelled
from cgtune.grammar.syntax import Context, Position, Rule, SetExpression, SetName, TagList


def relaxed(rule: Rule) -> Rule | None:
    """Take the C out of a rule's contexts, or return None if it has none."""
    careful = [position.lexeme for position in _positions(rule.contexts) if position.is_careful]
    return respelled(rule, {c: c.text.replace("C", "", 1) for c in careful}) if careful else None


def stricter(rule: Rule) -> Rule | None:
    """Add C to a rule's contexts, so that it waits for them to be unambiguous. Return None if it does.

    Position 0 stays as it is, since a cohort that needs a rule is ambiguous.
    """
    careless = [p.lexeme for p in _positions(rule.contexts) if p.offset and not (p.is_careful or p.others)]
    return respelled(rule, {c: c.text + "C" for c in careless}) if careless else None


def for_any_word(rule: Rule, sets: Mapping[str, SetExpression]) -> Rule | None:
    """Take out a rule's wordform, and the contexts such as `(0 ("word"))` that stand for one.

    Return None if it has neither, or if it looks at no other cohort and would become a blind preference.
    """
    if all(test.position and not test.position.offset for c in rule.contexts for test in c.tests):
        return None
    conditions: list[Lexeme] = [rule.tags[0]] if rule.wordform else []
    conditions += [context.lexeme for context in rule.contexts if _names_the_word(context, sets)]
    return respelled(rule, {_with_space(rule, c): "" for c in conditions}) if conditions else None


def _with_space(rule: Rule, lexeme: Lexeme) -> Lexeme:
    return Lexeme(lexeme.text + " " * rule.code.startswith(" ", lexeme.end), lexeme.start)


def _positions(contexts: Iterable[Context]) -> Iterator[Position]:
    """Yield the positions of the tests that are not negated. Under a negation, C has the opposite effect."""
    for context in contexts:
        for test in context.tests:
            if "NEGATE" in test.modifiers:
                break
            if not test.modifiers:
                yield from filter(None, [test.position])
                yield from _positions(test.alternatives)


def _names_the_word(context: Context, sets: Mapping[str, SetExpression]) -> bool:
    test = context.tests[0]
    if len(context.tests) > 1 or test.modifiers or not test.position or not test.target:
        return False
    return test.position.lexeme.text in ("0", "0C") and _holds_only_words(test.target, sets)


def _holds_only_words(members: SetExpression, sets: Mapping[str, SetExpression]) -> bool:
    if isinstance(members, TagList):
        return all(any(tag.text.startswith('"') for tag in entry) for entry in members.entries)
    if isinstance(members, SetName):
        others = {name: other for name, other in sets.items() if name != members.name}
        return members.name in sets and _holds_only_words(sets[members.name], others)
    return all(_holds_only_words(operand, sets) for operand in members.operands)
