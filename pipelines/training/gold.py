"""Train a model on a gold standard."""

from collections.abc import Iterator, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cgeval.alignment import counterparts
from cgeval.gold import GoldStandard
from cgeval.offers import on_offer
from cgeval.readings import ReadingKey, reading_keys
from cgstream.commandline.console import warn_of_problems
from cgstream.errors import InputError
from cgstream.limits import HARD_LIMIT
from cgstream.programs.process import DEFAULT_TIMEOUT
from cgstream.reading import Document, read_document
from cgstream.sentences import sentences as cut_sentences
from cgstream.tagsets.tagset import Tagset
from cgstream.tokens import Token
from enrich.choice.words import WordReader
from harvest.build import harvest
from harvest.model.index import Index
from harvest.model.publishing import workspace
from harvest.model.weights import publish_with_weights
from pipelines.training.base_model import check_fit, check_tagset, has_counted_only
from pipelines.training.examples import TrainingExample, training_example
from pipelines.training.learner import OTHER_COUNTS, OWN_COUNTS, learn
from pipelines.training.traces import traced

_FOLDS = 8
_RUN = 10  # sentences that go to one fold together, since neighbours share their rare words


class Training(NamedTuple):
    """Of the input's `tokens`, those `aligned` with the gold, and the ambiguous ones that `taught`.

    `unoffered` counts the aligned ones whose right reading the analyser lacks, unknown words among them,
    and `overruled` those whose right reading the grammar removes.
    `weights` is the number that were learnt.
    """

    tokens: int
    aligned: int
    taught: int
    unoffered: int
    overruled: int
    weights: int


class _AlignedSentence(NamedTuple):
    """A sentence of the input, and for each token its right readings and the number of its gold token."""

    tokens: list[Token]
    rights: list[frozenset[ReadingKey]]
    gold: list[int | None]


def train(
    cohorts: str | PathLike[str],
    gold: str | PathLike[str],
    out: str | PathLike[str],
    *,
    model: str | PathLike[str] | None = None,
    grammar: str | PathLike[str] | None = None,
    tagset: str | Path | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Training:
    """Learn weights from a gold standard, and write a model that has them.

    Args:
        cohorts: The analyser's output for the gold text. It may be a grammar's trace.
        gold: The same text with its right readings.
        out: The folder of the new model. It may be `model`.
        model: The model whose counts the weights build on. By default the gold is harvested.
        grammar: A CG-3 grammar, as text or compiled, whose verdicts become evidence.
        tagset: A tagset's name or file, for the harvest of the gold. By default it is detected.
            With `model`, it has to be that model's own.
        encoding: That of the files, if it is not Unicode.
        jobs: The cores for the harvest. By default all.
        timeout: The seconds for which the grammar may be idle.
    """
    offered, right = (read_document(Path(path), encoding=encoding) for path in (cohorts, gold))
    for document in (offered, right):
        warn_of_problems(document.name, document.problems)
    offered = on_offer(offered, right)
    with workspace(Path(out)) as work:
        counts = Path(model) if model else work.scratch / "counts"
        if model:
            check_fit(Index(counts), offered)
            if tagset:
                check_tagset(Index(counts), tagset)
        else:
            is_file = Path(gold).is_file()  # a pipe cannot be read again
            source = Path(gold) if is_file else _write(right, work.scratch / "gold")
            harvest(source, counts, tagset=tagset, encoding=encoding if is_file else None, jobs=jobs)
        index = Index(counts)
        if grammar:
            offered = traced(offered, Path(grammar), work.scratch, encoding, timeout)
        text = _align(offered, right, index.tagset)
        report = _report(text, index.tagset, offered.name, right.name)
        if model and not has_counted_only(index, right):
            examples, prior = iter([_example(index, text)]), OTHER_COUNTS
        else:
            examples, prior = _out_of_fold(text, right, index.tagset, work.scratch), OWN_COUNTS
        weights = learn(examples, prior, with_grammar=any(token.removed for token in offered.tokens))
        publish_with_weights(work, counts, weights.table)
    return report._replace(weights=len(weights.table))


def _align(offered: Document, gold: Document, tagset: Tagset) -> list[_AlignedSentence]:
    """Cut the input into sentences, and find each token's counterpart in the gold."""
    keys = GoldStandard(gold.tokens, tagset=tagset).keys
    numbered = [token._replace(line=number) for number, token in enumerate(gold.tokens)]
    partners = iter(counterparts(offered.tokens, numbered))
    text = []
    for tokens in cut_sentences((piece.unit for piece in offered.pieces), HARD_LIMIT):
        numbers = [None if (partner := next(partners)) is None else partner.line for _ in tokens]
        text.append(
            _AlignedSentence(tokens, [frozenset() if n is None else keys[n] for n in numbers], numbers)
        )
    return text


def _report(text: Sequence[_AlignedSentence], tagset: Tagset, name: str, gold_name: str) -> Training:
    """Count what the text can teach, and refuse one that teaches nothing."""
    tokens = aligned = taught = unoffered = overruled = 0
    for sentence in text:
        for token, right, number in zip(*sentence, strict=True):
            live = reading_keys(token.readings, tagset)
            keys = {*live, *reading_keys(token.removed, tagset)}
            tokens += 1
            aligned += number is not None
            unoffered += bool(right) and not any(key.tags for key in right & keys)
            overruled += right.isdisjoint(live) and not right.isdisjoint(keys)
            taught += not right.isdisjoint(keys) and not keys <= right
    if 2 * aligned < min(tokens, 1 + max((n or 0 for s in text for n in s.gold), default=0)):
        raise InputError(
            f"is another text than {name}. Give the analyser's output for the gold text.", gold_name
        )
    if not taught:
        cause = f"no ambiguous cohort has its right reading in {gold_name}."
        raise InputError(f"{cause} Give the analyser's output for the gold text, in the same tags.", name)
    return Training(tokens, aligned, taught, unoffered, overruled, 0)


def _example(index: Index, text: Sequence[_AlignedSentence]) -> TrainingExample:
    rights = chain.from_iterable(sentence.rights for sentence in text)
    return training_example(WordReader(index), [sentence.tokens for sentence in text], rights)


def _out_of_fold(
    text: Sequence[_AlignedSentence], gold: Document, tagset: Tagset, scratch: Path
) -> Iterator[TrainingExample]:
    """Judge each part of the text by the counts of the rest. Counts that knew it would seem too good."""
    text = [sentence for sentence in text if any(sentence.rights)]
    if len(text) < 2:
        raise InputError("has only one sentence. Give more, or name a --model to build on.", gold.name)
    run = max(1, min(_RUN, len(text) // _FOLDS))
    for fold in range(min(_FOLDS, len(text))):
        part = [sentence for number, sentence in enumerate(text) if number // run % _FOLDS == fold]
        rest = _write(gold, scratch / "rest", frozenset(n for sentence in part for n in sentence.gold))
        harvest(rest, scratch / f"fold-{fold}", format=gold.format.name, tagset=tagset, jobs=1)
        yield _example(Index(scratch / f"fold-{fold}"), part)


def _write(document: Document, path: Path, without: frozenset[int | None] = frozenset()) -> Path:
    """Write a document, but for the tokens of these numbers."""
    number = -1
    with path.open("w", encoding="utf-8", newline="") as file:
        for piece in document.pieces:
            number += piece.unit.token is not None
            if piece.unit.token is None or number not in without:
                file.write(piece.text)
    return path
