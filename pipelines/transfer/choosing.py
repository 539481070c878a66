"""The second task on a block: choose each cohort's readings, and write the cohorts to be counted."""

import gzip
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cgstream.formats import cohorts
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token
from pipelines.transfer.alignment import Cohort, Sentence
from pipelines.transfer.analysis import load_block
from pipelines.transfer.cases import Case, Option, cases_of, option_of
from pipelines.transfer.learning import Correspondence
from pipelines.transfer.table import Corrections, Pair
from pipelines.transfer.trees import as_cohorts, as_words

# The files of a passage, by its number in the block.
COHORTS_FILE, WORDS_FILE, ANNOTATED_FILE = "{}.cohorts.gz", "{}.words.gz", "{}.annotated.gz"

_NEARLY_AS_LIKELY = 0.5
_DOUBTS_KEPT = 1000  # the commonest doubtful forms; a corpus may have millions
_CORRECT = "<Correct>"


class Chooser(NamedTuple):
    """`tagset` is the definition of the analyser's. `listed_forms` get rows of their own in the table."""

    correspondence: Correspondence
    corrections: Corrections
    listed_forms: frozenset[str]
    tagset: Mapping[str, Any]
    animacies: frozenset[str]
    writes_words: bool
    writes_annotated: bool


@dataclass
class Choices:
    """`compared` counts the cohorts that both sides know, and `resolved` those left with one tag string."""

    compared: int = 0
    resolved: int = 0
    doubts: Counter[tuple[str, tuple[str, ...]]] = field(default_factory=Counter)
    pairs: defaultdict[Pair, float] = field(default_factory=lambda: defaultdict(float))
    examples: dict[Pair, str] = field(default_factory=dict)
    offered: set[str] = field(default_factory=set)

    def add(self, other: "Choices") -> None:
        self.compared += other.compared
        self.resolved += other.resolved
        self.doubts = Counter(dict((self.doubts + other.doubts).most_common(_DOUBTS_KEPT)))
        for pair, count in other.pairs.items():
            self.pairs[pair] += count
        self.examples = other.examples | self.examples
        self.offered |= other.offered

    def note(self, case: Case, chosen: Iterable[Option], *, is_listed: bool) -> None:
        strings = tuple(sorted({option.tags for option in chosen}))
        self.compared += 1
        self.resolved += len(strings) == 1
        if len(strings) > 1:
            self.doubts[case.form, strings] += 1
        for tags in strings:
            pair = Pair(case.tags, tags, case.form if is_listed else "")
            self.pairs[pair] += 1 / len(strings)
            self.examples.setdefault(pair, case.form)
        self.offered.update(option.tags for option in case.options)


def choose_block(analysed: Path, folder: Path, chooser: Chooser) -> Choices:
    """Write the files of each passage of the block that was stored in `analysed`."""
    tagset, animacies, choices = Tagset(chooser.tagset), chooser.animacies, Choices()
    passages = load_block(analysed)
    cases = [[cases_of(sentence, tagset) for sentence in passage] for passage in passages]
    flat = [case for passage in cases for sentence in passage for case in sentence if case]
    verdicts = _verdicts(flat, chooser, choices)
    for number, (passage, its_cases) in enumerate(zip(passages, cases, strict=True)):
        chosen = [[next(verdicts) if case else None for case in sentence] for sentence in its_cases]
        narrowed = [
            Sentence(words, [_narrowed(*pair, tagset) for pair in zip(own, options, strict=True)])
            for (words, own), options in zip(passage, chosen, strict=True)
        ]
        _write(folder / COHORTS_FILE.format(number), (as_cohorts(s, tagset, animacies) for s in narrowed))
        if chooser.writes_words:
            _write(folder / WORDS_FILE.format(number), (as_words(s, tagset, animacies) for s in narrowed))
        if chooser.writes_annotated:
            marked = (
                [_marked(*pair, tagset) for pair in zip(sentence.cohorts, options, strict=True)]
                for sentence, options in zip(passage, chosen, strict=True)
            )
            _write(folder / ANNOTATED_FILE.format(number), marked)
    return choices


def _verdicts(cases: Sequence[Case], chooser: Chooser, choices: Choices) -> Iterator[list[Option]]:
    """The options that each case keeps, the likeliest first."""
    for case, shares in zip(cases, chooser.correspondence.scores(cases), strict=True):
        chosen = list(case.options)
        if len(chosen) > 1:
            offers = zip(shares, case.options, chooser.corrections.allowed(case), strict=True)
            ranked = sorted(
                ((s, option) for s, option, is_allowed in offers if is_allowed), key=lambda p: -p[0]
            )
            chosen = [option for share, option in ranked if share >= _NEARLY_AS_LIKELY * ranked[0][0]]
        choices.note(case, chosen, is_listed=case.form in chooser.listed_forms)
        yield chosen


def _narrowed(cohort: Cohort, chosen: Sequence[Option] | None, tagset: Tagset) -> Cohort:
    if chosen is None or len(cohort.readings) == 1:
        return cohort
    readings = {option_of(reading, tagset): reading for reading in reversed(cohort.readings)}
    return cohort._replace(readings=tuple(readings[option] for option in chosen))


def _marked(cohort: Cohort, chosen: Sequence[Option] | None, tagset: Tagset) -> Token:
    """The whole cohort, with a mark on its chosen readings if they have one tag string."""
    right = chosen if chosen and len({option.tags for option in chosen}) == 1 else ()
    readings = (
        reading._replace(tags=(*reading.tags, _CORRECT)) if option_of(reading, tagset) in right else reading
        for reading in cohort.readings
    )
    return Token(cohort.form, tuple(readings))


def _write(path: Path, sentences: Iterable[Sequence[Token]]) -> None:
    text = "".join(f"<s>\n{''.join(map(cohorts.write, tokens))}</s>\n" for tokens in sentences if tokens)
    if text:
        path.write_bytes(gzip.compress(text.encode(), compresslevel=1, mtime=0))
