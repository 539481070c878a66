"""Turn the guessed readings that survived disambiguation into proposed lexicon entries."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cgstream.formats.affixes import GUESS
from cgstream.formats.notation import numeric_tag
from cgstream.reading import AnnotatedText, read_pieces
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Problem, Reading, Token, fold

# Chosen by hiding lemmas in the Spanish training text.
MIN_CONFIDENCE = 90
_SUPPORT = 10  # how much likelier an entry is for each other form that it explains
_OVERRULED = 0.2  # what is left of the weight of the guesses that a grammar removed

_ROUNDS = 5
_ROUNDING = 0.05  # <fc:> and <fe:> may be rounded to 0

_Lexeme = tuple[str, str]  # lemma and part of speech
_Odds = Mapping[_Lexeme, float]
_REMOVED = ("", "")  # stands for whatever the removed guesses were


class ProposedEntry(NamedTuple):
    """A proposal. `forms` counts the distinct wordforms that chose it; `doubt` is empty if there is none."""

    lemma: str
    pos: str
    forms: int
    tokens: int
    confidence: int
    doubt: str
    evidence: str


class _Form:
    """All occurrences of a wordform. Each shares one vote among its guesses.

    A grammar that was written for known words often leaves only an absurd guess, which must not look certain.
    """

    def __init__(self) -> None:
        self.tokens = 0
        self.is_always_capitalized = True
        self.votes: defaultdict[_Lexeme, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, token: Token, weights: Mapping[Reading, float], tagset: Tagset) -> None:
        self.tokens += 1
        self.is_always_capitalized &= token.form[:1].isupper()
        kept = sum(weights.values())
        removed = _OVERRULED * max(0, 100 - kept)
        lost = removed / (kept + removed)
        self.votes[_REMOVED][""] += lost
        in_context = {reading: weight * _lift(reading) for reading, weight in weights.items()}
        total = sum(in_context.values())
        for reading, weight in in_context.items():
            analysis = tagset.analyse(reading)
            self.votes[reading.lemma, analysis.pos][analysis.tags] += (1 - lost) * weight / total

    def likeliest_tags(self, lexeme: _Lexeme) -> str:
        return max(self.votes[lexeme].items(), key=lambda item: item[1])[0]


def read_guesses(text: AnnotatedText) -> tuple[list[Token], list[Problem]]:
    """The tokens that have a guessed reading, and the malformed lines. The rest is not kept."""
    tokens: list[Token] = []
    problems: list[Problem] = []
    for piece in read_pieces(text.chunks, text.format, text.name):
        problems += piece.unit.problems
        if (token := piece.unit.token) and any(map(_weight, token.readings)):
            tokens.append(token)
    return tokens, problems


def propose_entries(
    tokens: Iterable[Token], tagset: Tagset, min_confidence: int = MIN_CONFIDENCE
) -> list[ProposedEntry]:
    """The likeliest entry for each guessed wordform, those with the most distinct forms first."""
    forms: defaultdict[str, _Form] = defaultdict(_Form)
    for token in tokens:
        if weights := {reading: weight for reading in token.readings if (weight := _weight(reading))}:
            forms[fold(token.form)].add(token, weights, tagset)
    odds = _odds(forms)
    chosen = defaultdict(list)
    for form in sorted(forms):
        chosen[max(sorted(odds[form].keys() - {_REMOVED}), key=odds[form].__getitem__)].append(form)

    entries = []
    for lexeme, its_forms in chosen.items():
        surest = max((odds[form] for form in its_forms), key=lambda shares: shares[lexeme])
        confidence = int(100 * surest[lexeme] + 0.5)
        doubts = [_doubt(lexeme, surest)] if confidence < min_confidence else []
        if all(forms[form].is_always_capitalized for form in its_forms):
            doubts.append("always capitalized")
        evidence = "; ".join(f"{form} {forms[form].likeliest_tags(lexeme)}" for form in its_forms)
        count = sum(forms[form].tokens for form in its_forms)
        entries.append(ProposedEntry(*lexeme, len(its_forms), count, confidence, "; ".join(doubts), evidence))
    return sorted(entries, key=lambda e: (-e.forms, bool(e.doubt), -e.confidence, -e.tokens, e))


def _doubt(lexeme: _Lexeme, odds: _Odds) -> str:
    rival = max((other for other in odds if other != lexeme), key=odds.__getitem__)
    return "other guesses were removed" if rival == _REMOVED else f"or {' '.join(rival)}"


def _weight(reading: Reading) -> float:
    """The weight that the affix table gave a reading; 0 if it is no guess."""
    return _numbers(reading).get(GUESS, 0)


def _lift(reading: Reading) -> float:
    """How much likelier the neighbours make a reading, if it has both <fc:> and <fe:>."""
    numbers = _numbers(reading)
    if "fc" in numbers and "fe" in numbers:
        return (numbers["fc"] + _ROUNDING) / (numbers["fe"] + _ROUNDING)
    return 1


def _numbers(reading: Reading) -> dict[str, float]:
    return {name: value for name, value in filter(None, map(numeric_tag, reading.tags)) if 0 <= value <= 100}


def _odds(forms: Mapping[str, _Form]) -> dict[str, _Odds]:
    """For each form the odds of its lexemes: its own votes, raised by the other forms that they explain."""
    own = {
        name: _shares({lexeme: sum(tags.values()) for lexeme, tags in form.votes.items()})
        for name, form in sorted(forms.items())
    }
    odds = own
    for _ in range(_ROUNDS):
        support: defaultdict[_Lexeme, float] = defaultdict(float)
        for shares in odds.values():
            for lexeme, share in shares.items():
                support[lexeme] += share
        odds = {name: _supported(votes, odds[name], support) for name, votes in own.items()}
    return odds


def _supported(votes: _Odds, before: _Odds, support: _Odds) -> _Odds:
    """A form's votes, raised by the support that does not come from itself."""
    others = {lexeme: support[lexeme] - before[lexeme] for lexeme in votes} | {_REMOVED: 0}
    return _shares({lexeme: vote * (1 + _SUPPORT * others[lexeme]) for lexeme, vote in votes.items()})


def _shares(weights: _Odds) -> _Odds:
    total = sum(weights.values())
    return {lexeme: weight / total for lexeme, weight in weights.items()}
