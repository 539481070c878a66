"""Turn the guessed readings that survived disambiguation into proposed lexicon entries."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cgstream.folding import fold
from cgstream.formats.affixes import GUESS
from cgstream.formats.notation import numeric_tag
from cgstream.reading import AnnotatedText, read_pieces
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Problem, Reading, Token

# Chosen by hiding lemmas in the Spanish training text.
MIN_CONFIDENCE = 90
_SUPPORT_FACTOR = 10  # how much likelier an entry is for each other form that it explains
_REMOVED_WEIGHT = 0.2  # what is left of the weight of the guesses that a grammar removed

_ROUNDS = 5
_SMOOTHING = 0.05  # <fc:> and <fe:> may be rounded to 0

_Lexeme = tuple[str, str]  # lemma and part of speech
_Distribution = Mapping[_Lexeme, float]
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


class _Wordform:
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
        removed = _REMOVED_WEIGHT * max(0, 100 - kept)
        lost = removed / (kept + removed)
        self.votes[_REMOVED][""] += lost
        in_context = {reading: weight * _context_factor(reading) for reading, weight in weights.items()}
        total = sum(in_context.values())
        for reading, weight in in_context.items():
            analysis = tagset.analyse(reading)
            self.votes[reading.lemma, analysis.pos][analysis.tags] += (1 - lost) * weight / total

    def likeliest_tags(self, lexeme: _Lexeme) -> str:
        return max(self.votes[lexeme].items(), key=lambda item: item[1])[0]


def read_guesses(text: AnnotatedText) -> tuple[list[Token], list[Problem]]:
    """Return the tokens that have a guessed reading, and the malformed lines."""
    tokens: list[Token] = []
    problems: list[Problem] = []
    for piece in read_pieces(text.chunks, text.format, text.name):
        problems += piece.unit.problems
        if (token := piece.unit.token) and any(map(_guess_weight, token.readings)):
            tokens.append(token)
    return tokens, problems


def propose_entries(
    tokens: Iterable[Token], tagset: Tagset, min_confidence: int = MIN_CONFIDENCE
) -> list[ProposedEntry]:
    """Propose the likeliest entry for each guessed wordform, those with the most distinct forms first."""
    forms: defaultdict[str, _Wordform] = defaultdict(_Wordform)
    for token in tokens:
        if weights := {reading: weight for reading in token.readings if (weight := _guess_weight(reading))}:
            forms[fold(token.form)].add(token, weights, tagset)
    probabilities = _lexeme_probabilities(forms)
    forms_of_lexeme = defaultdict(list)
    for form in sorted(forms):
        lexemes = sorted(probabilities[form].keys() - {_REMOVED})
        forms_of_lexeme[max(lexemes, key=probabilities[form].__getitem__)].append(form)

    entries = []
    for lexeme, its_forms in forms_of_lexeme.items():
        surest = max((probabilities[form] for form in its_forms), key=lambda shares: shares[lexeme])
        confidence = int(100 * surest[lexeme] + 0.5)
        doubts = [_name_rival(lexeme, surest)] if confidence < min_confidence else []
        if all(forms[form].is_always_capitalized for form in its_forms):
            doubts.append("always capitalized")
        evidence = "; ".join(f"{form} {forms[form].likeliest_tags(lexeme)}" for form in its_forms)
        count = sum(forms[form].tokens for form in its_forms)
        entries.append(ProposedEntry(*lexeme, len(its_forms), count, confidence, "; ".join(doubts), evidence))
    return sorted(entries, key=lambda e: (-e.forms, bool(e.doubt), -e.confidence, -e.tokens, e))


def _name_rival(lexeme: _Lexeme, probabilities: _Distribution) -> str:
    rival = max((other for other in probabilities if other != lexeme), key=probabilities.__getitem__)
    return "other guesses were removed" if rival == _REMOVED else f"or {' '.join(rival)}"


def _guess_weight(reading: Reading) -> float:
    """Return the weight that the affix table gave a reading, or 0 if the reading is no guess."""
    return _percent_tags(reading).get(GUESS, 0)


def _context_factor(reading: Reading) -> float:
    """Return how much likelier the neighbours make a reading, or 1 if it lacks <fc:> or <fe:>."""
    numbers = _percent_tags(reading)
    if "fc" in numbers and "fe" in numbers:
        return (numbers["fc"] + _SMOOTHING) / (numbers["fe"] + _SMOOTHING)
    return 1


def _percent_tags(reading: Reading) -> dict[str, float]:
    return {name: value for name, value in filter(None, map(numeric_tag, reading.tags)) if 0 <= value <= 100}


def _lexeme_probabilities(forms: Mapping[str, _Wordform]) -> dict[str, _Distribution]:
    """Estimate each form's lexeme from its own votes, and favour a lexeme that explains other forms too."""
    own = {
        name: _normalize({lexeme: sum(tags.values()) for lexeme, tags in form.votes.items()})
        for name, form in sorted(forms.items())
    }
    probabilities = own
    for _ in range(_ROUNDS):
        support: defaultdict[_Lexeme, float] = defaultdict(float)
        for shares in probabilities.values():
            for lexeme, share in shares.items():
                support[lexeme] += share
        probabilities = {
            name: _add_support(votes, probabilities[name], support) for name, votes in own.items()
        }
    return probabilities


def _add_support(votes: _Distribution, before: _Distribution, support: _Distribution) -> _Distribution:
    """Raise a form's votes by the support that its lexemes have from the other forms."""
    others = {lexeme: support[lexeme] - before[lexeme] for lexeme in votes} | {_REMOVED: 0}
    return _normalize(
        {lexeme: vote * (1 + _SUPPORT_FACTOR * others[lexeme]) for lexeme, vote in votes.items()}
    )


def _normalize(weights: _Distribution) -> _Distribution:
    total = sum(weights.values())
    return {lexeme: weight / total for lexeme, weight in weights.items()}
