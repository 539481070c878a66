"""How well the attachment and function tags predict held-out annotation.

Bosque is scored on every fifth run of ten sentences, and English-EWT on its development part.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from benchmarks.outside import CORPORA, require
from cgeval.reports.significance import paired_bootstrap
from cgeval.tally import MatchCounts
from cgstream.commandline.console import format_table
from cgstream.formats import cohorts
from cgstream.formats.notation import numeric_tag
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.tagset import Analysis, Role, Tagset, WordClass
from cgstream.tokens import Token
from enrich.text import enrich
from harvest.build import harvest
from harvest.model.queries import Model

BOSQUE = CORPORA / "portuguese-bosque/bosque.visl"
EWT = CORPORA / "english-ewt/train.conllu.gz"
HEADS = {WordClass.NOUN: "N", WordClass.PROPER: "N", WordClass.VERB: "V"}

Sentence = list[Token]


def split(sentences: Sequence[Sentence], parts: int) -> tuple[list[Sentence], list[Sentence]]:
    """Split sentences into training and test text. The last of every `parts` runs of ten is test."""
    is_held = [number // 10 % parts == parts - 1 for number in range(len(sentences))]
    pairs = list(zip(sentences, is_held, strict=True))
    return [s for s, held in pairs if not held], [s for s, held in pairs if held]


def model_of(sentences: Sequence[Sentence], path: Path, **options: Any) -> Model:  # noqa: ANN401
    corpus = path.with_suffix(".cg")
    corpus.write_text(as_cohorts(sentences), "utf-8")
    harvest(corpus, path, jobs=1, **options)
    return Model(path)


def as_cohorts(sentences: Sequence[Sentence]) -> str:
    return "".join("".join(map(cohorts.write, sentence)) + "</s>\n" for sentence in sentences)


def tagged(sentences: Sequence[Sentence], model: Model, kinds: str) -> list[Sentence]:
    return parse_document(enrich(as_cohorts(sentences), model, tags=kinds)).sentences


def analyses_of(sentence: Sentence, tagset: Tagset) -> dict[int | None, tuple[Token, Analysis]]:
    """Analyse the tokens that have a reading, and key them by their number."""
    return {token.id: (token, tagset.analyse(token.readings[0])) for token in sentence if token.readings}


def shares(token: Token, prefix: str) -> dict[str, float]:
    """Read the values of one kind of tag by label, in the filter's order: the largest first."""
    tags = filter(None, map(numeric_tag, token.readings[0].tags))
    return {name.removeprefix(prefix): value for name, value in tags if name.startswith(prefix)}


def gain(sentences: Sequence[int], own: Sequence[bool], baseline: Sequence[bool]) -> tuple[float, float, str]:
    """Compute the accuracy of a baseline and of a method, and their difference with its interval.

    Each case has the number of its sentence, and whether the method and the baseline got it right.
    """
    _, rows = np.unique(sentences, return_inverse=True)
    counts = np.zeros((2, rows.max() + 1, len(MatchCounts._fields)))
    for table, verdicts in zip(counts, (own, baseline), strict=True):
        np.add.at(table, rows, [MatchCounts(1, right, 1, right, 1, right) for right in verdicts])
    low, high = paired_bootstrap(*counts) or (0, 0)
    new, old = (100 * sum(verdicts) / len(verdicts) for verdicts in (own, baseline))
    return old, new, f"{new - old:.1f} ({low:.1f} to {high:.1f})"


class _Phrase(NamedTuple):
    """`is_contested` if its preposition directly follows a noun, and a verb comes before that."""

    is_on_verb: bool
    verb_share: float
    is_contested: bool
    share_in_context: float
    sentence: int


def _phrases(sentences: Sequence[Sentence], tagset: Tagset) -> Iterator[_Phrase]:
    """List the prepositional phrases that hang on a noun or a verb. Without tags, the share is 0."""
    for place, sentence in enumerate(sentences):
        words = analyses_of(sentence, tagset)
        classes = {number: HEADS.get(analysis.word_class) for number, (_, analysis) in words.items()}
        governing = {token.head for token, its in words.values() if its.role is Role.PREPOSITIONAL_ARGUMENT}
        for token, analysis in words.values():
            is_case = analysis.role is Role.CASE and token.head in words
            head = classes.get(words[token.head][0].head if is_case else token.head)
            if analysis.word_class is WordClass.PREPOSITION and head and (is_case or token.id in governing):
                is_contested = classes.get(token.id - 1) == "N" and "V" in map(classes.get, range(token.id))
                alone, in_context = (shares(token, name).get("V", 0) for name in ("fATT/", "fPP/"))
                yield _Phrase(head == "V", alone, is_contested, in_context, place)


def _accuracy(phrases: Sequence[_Phrase], threshold: int) -> float:
    """Compute the percentage that the rule `the verb if <fATT/V> is above the threshold` gets right."""
    return (
        100 * sum(phrase.is_on_verb == (phrase.verb_share > threshold) for phrase in phrases) / len(phrases)
    )


def _attachment_scores(training: list[_Phrase], test: list[_Phrase]) -> Iterator[tuple[object, ...]]:
    """Score the attachment rules. The threshold for contested phrases is chosen on the training text."""
    contested, seen = ([phrase for phrase in part if phrase.is_contested] for part in (test, training))
    best = max(range(0, 100, 10), key=lambda threshold: _accuracy(seen, threshold))
    for task, phrases, threshold in (
        ("all", test, 50),
        ("contested", contested, 50),
        ("contested", contested, best),
    ):
        commoner = max(_accuracy(phrases, always) for always in (-1, 100))
        yield (
            f"{task} phrases, <fATT/V>{threshold}>",
            len(phrases),
            commoner,
            _accuracy(phrases, threshold),
            "",
        )
    yield "contested phrases, <fPP/V>50>", len(contested), *_gain_in_context(contested)


def score_contested(sentences: Sequence[Sentence], tagset: Tagset) -> tuple[float, float, str]:
    """Score <fPP:> on the contested phrases of tagged sentences, against always choosing the noun."""
    return _gain_in_context([phrase for phrase in _phrases(sentences, tagset) if phrase.is_contested])


def _gain_in_context(contested: Sequence[_Phrase]) -> tuple[float, float, str]:
    own = [phrase.is_on_verb == (phrase.share_in_context > 50) for phrase in contested]
    always_noun = [not phrase.is_on_verb for phrase in contested]
    return gain([phrase.sentence for phrase in contested], own, always_noun)


def _function_score(sentences: Sequence[Sentence], tagset: Tagset) -> tuple[object, ...]:
    """Score the function tags against a baseline that gives each part of speech its commonest function."""
    counts: Counter[tuple[str, str]] = Counter()
    right = 0
    for sentence in sentences:
        for token, analysis in analyses_of(sentence, tagset).values():
            if analysis.functions and analysis.word_class is not WordClass.PUNCTUATION:
                function = analysis.functions[0][1:].translate(str.maketrans("<>:", "←→_"))
                counts[analysis.pos, function] += 1
                right += function == next(iter(shares(token, "fFUN/")), None)
    commonest = {pos: count for (pos, _), count in reversed(counts.most_common())}
    total = counts.total()
    return "function", total, 100 * sum(commonest.values()) / total, 100 * right / total, ""


def _scores(training: list[Sentence], test: list[Sentence], path: Path) -> Iterator[tuple[object, ...]]:
    """Each baseline is the best that can be had on the test text itself."""
    model = model_of(training, path)
    training, test = tagged(training, model, "attachment"), tagged(test, model, "attachment,function,pp")
    yield from _attachment_scores(list(_phrases(training, model.tagset)), list(_phrases(test, model.tagset)))
    yield _function_score(test, model.tagset)


def main() -> None:
    require(BOSQUE)
    parts = {
        "Bosque": split(read_document(BOSQUE).sentences, 5),
        "EWT": (read_document(EWT).sentences, read_document(EWT.with_name("dev.conllu.gz")).sentences),
    }
    with TemporaryDirectory() as folder:
        rows = [(name, *row) for name in parts for row in _scores(*parts[name], Path(folder, name))]
    print(format_table(("corpus", "task", "cases", "baseline", "tags", "gain (95% interval)"), rows))


if __name__ == "__main__":
    main()
