"""Turn the guessed readings that survived disambiguation into proposed lexicon entries."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeVar

from cgstream.formats.notation import numeric_tag
from cgstream.reading import AnnotatedText, read_pieces
from cgstream.tagset import Tagset
from cgstream.tokens import Problem, Reading, Token, fold
from harvest.lexicon import GUESS

# Chosen by hiding lemmas in the Spanish training text.
MIN_CONFIDENCE = 80
_SUPPORT = 10  # how much likelier an entry is for each other form that it explains
_ROUNDS = 5

_Lexeme = tuple[str, str]  # lemma and part of speech
_Key = TypeVar("_Key")


class Entry(NamedTuple):
    """A proposal. `forms` counts the distinct wordforms that chose it; `doubt` is empty if there is none."""

    lemma: str
    pos: str
    forms: int
    tokens: int
    confidence: int
    doubt: str
    evidence: str


class _Form:
    """All occurrences of a wordform. Each shares one vote among its surviving readings."""

    def __init__(self) -> None:
        self.tokens = 0
        self.is_always_capitalized = True
        self.votes: defaultdict[_Lexeme, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, token: Token, weights: Mapping[Reading, float], tagset: Tagset) -> None:
        self.tokens += 1
        self.is_always_capitalized &= token.form[:1].isupper()
        for reading, share in _shares(weights).items():
            analysis = tagset.analyse(reading)
            self.votes[reading.lemma, analysis.pos][analysis.tags] += share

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
) -> list[Entry]:
    """The likeliest entry for each guessed wordform, those with the most distinct forms first."""
    forms: defaultdict[str, _Form] = defaultdict(_Form)
    for token in tokens:
        if weights := {reading: weight for reading in token.readings if (weight := _weight(reading))}:
            forms[fold(token.form)].add(token, weights, tagset)
    odds = _odds(forms)
    chosen = defaultdict(list)
    for form in sorted(forms):
        chosen[_ranked(odds[form])[0]].append(form)

    entries = []
    for lexeme, its_forms in chosen.items():
        surest = max((odds[form] for form in its_forms), key=lambda shares: shares[lexeme])
        confidence = int(100 * surest[lexeme] + 0.5)
        doubts = [f"or {' '.join(rival)}" for rival in _ranked(surest)[1:2] if confidence < min_confidence]
        if all(forms[form].is_always_capitalized for form in its_forms):
            doubts.append("always capitalized")
        evidence = "; ".join(f"{form} {forms[form].likeliest_tags(lexeme)}" for form in its_forms)
        count = sum(forms[form].tokens for form in its_forms)
        entries.append(Entry(*lexeme, len(its_forms), count, confidence, "; ".join(doubts), evidence))
    return sorted(entries, key=lambda e: (-e.forms, bool(e.doubt), -e.confidence, -e.tokens, e))


def _weight(reading: Reading) -> float:
    """The weight that the affix table gave a reading; 0 if it is no guess."""
    numbers = dict(filter(None, map(numeric_tag, reading.tags)))
    return max(0, numbers.get(GUESS, 0))


def _odds(forms: Mapping[str, _Form]) -> dict[str, dict[_Lexeme, float]]:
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
        odds = {
            name: _shares(
                {x: vote * (1 + _SUPPORT * (support[x] - odds[name][x])) for x, vote in votes.items()}
            )
            for name, votes in own.items()
        }
    return odds


def _shares(weights: Mapping[_Key, float]) -> dict[_Key, float]:
    total = sum(weights.values())
    return {key: weight / total for key, weight in weights.items()}


def _ranked(odds: Mapping[_Lexeme, float]) -> list[_Lexeme]:
    return sorted(odds, key=lambda lexeme: (-odds[lexeme], lexeme))
