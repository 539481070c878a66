"""What the relational tags buy on held-out text: python -m benchmarks.dependencies.relations [--train]

EWT is harvested from its training part and scored on its development part. AnCora is harvested from its
development part and scored on its test part. `--train` scores a quarter of the harvested part instead.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.dependencies.usage import Sentence, analyses_of, gain, model_of, shares, tagged
from benchmarks.outside import APERTIUM, CORPORA, WORDNET, require
from cgstream.commandline.console import format_table
from cgstream.formats import cohorts
from cgstream.programs.process import run_command
from cgstream.reading import parse_document, read_document
from cgstream.splitting import FLUSH
from cgstream.tagsets.tagset import HUMAN, Role, WordClass
from cgstream.tokens import Reading, Token
from enrich.rules import Target, write_rules
from enrich.text import enrich
from harvest.model.coverage import classed_nouns
from harvest.model.index import Index
from harvest.model.queries import Model
from pipelines.harvesting import harvest

SPANISH_ANALYSER = APERTIUM / "apertium-spa-cat/spa-cat.automorf.bin"
TO_ENGLISH = [
    APERTIUM / "apertium-spa-cat/spa-cat.autobil.bin",
    APERTIUM / "apertium-eng-cat/cat-eng.autobil.bin",
]
TREEBANKS: dict[str, tuple[tuple[str, str], dict[str, Any]]] = {
    "EWT": (("english-ewt/train.conllu.gz", "english-ewt/dev.conllu.gz"), {"classes": WORDNET}),
    "AnCora": (
        ("spanish-ancora/dev.conllu.gz", "spanish-ancora/test.conllu.gz"),
        {"classes": WORDNET, "dictionaries": TO_ENGLISH},
    ),
}
# A noun without a class keeps both. The first one then counts, and it is the commoner in both training parts.
FUNCTIONS = {Role.OBJECT: "@obj", Role.SUBJECT: "@nsubj"}
SLOTS = {Role.OBJECT: "ACC", Role.SUBJECT: "SUBJ"}
RUN = 100  # sentences; most documents are shorter, and so stay on one side of a split


class _Argument(NamedTuple):
    """A common noun that is a subject or an object, by its place in the text."""

    sentence: int
    word: int
    role: Role
    is_on_verb: bool


def _arguments(sentences: Sequence[Sentence], model: Model) -> list[_Argument]:
    found = []
    for number, sentence in enumerate(sentences):
        words = analyses_of(sentence, model.tagset)
        verbs = {token.id for token, analysis in words.values() if analysis.word_class is WordClass.VERB}
        found += [
            _Argument(number, token.id - 1, analysis.role, token.head in verbs)
            for token, analysis in words.values()
            if analysis.word_class is WordClass.NOUN and analysis.role in FUNCTIONS
        ]
    return found


def _with_tags(token: Token, *additions: Sequence[str]) -> Token:
    """Take a token's function away, and give it a reading for each list of tags to add."""
    lemma, tags, _ = token.readings[0]
    kept = [tag for tag in tags if not tag.startswith("@")]
    return token._replace(readings=tuple(Reading(lemma, (*kept, *added)) for added in additions))


def _with_usual_shares(sentences: Sequence[Sentence], model: Model) -> list[Sentence]:
    """Tag the nouns with their classes, and give every verb the same numbers: the shares over all verbs."""
    ((unseen,),) = tagged([[Token("unseen", (Reading("an unseen verb", ("VERB",)),))]], model, "smoothed")
    usual = [tag.replace("<fs", "<f") for tag in unseen.readings[0].tags if tag.startswith("<fs")]
    return [
        [
            _with_tags(token, usual) if analysis.word_class is WordClass.VERB else token
            for token, analysis in analyses_of(sentence, model.tagset).values()
        ]
        for sentence in tagged(sentences, model, "noun-class")
    ]


def _decide(
    text: Sequence[Sentence], nouns: Sequence[_Argument], model: Model, has_heads: bool
) -> list[bool]:
    """Give each noun both functions, let vislcg3 choose, and tell whether each choice is right."""
    places = {noun[:2] for noun in nouns}
    both = [[function] for function in FUNCTIONS.values()]
    stream = []
    for number, sentence in enumerate(text):
        for place, token in enumerate(sentence):
            bare = _with_tags(token, *(both if (number, place) in places else [[]]))
            stream.append(cohorts.write(bare if has_heads else bare._replace(id=0, head=None)))
        stream.append(FLUSH + "\n")
    grammar = model.path.with_suffix(".cg3")
    rules = write_rules(Target(model.tagset, model.tokens), ["arguments", "animacy"], include=True)
    grammar.write_text("DELIMITERS = <none> ;\n" + rules, "utf-8")
    tokens = iter(parse_document(run_command(["vislcg3", "-g", grammar], "".join(stream))).tokens)
    chosen = [[{tag for reading in next(tokens).readings for tag in reading.tags} for _ in s] for s in text]
    return [
        role is next(each for each, function in FUNCTIONS.items() if function in chosen[sentence][word])
        for sentence, word, role, _ in nouns
    ]


def score_choices(test: Sequence[Sentence], model: Model, *, has_heads: bool) -> Iterator[tuple[object, ...]]:
    """Score all the nouns; and then those on a verb, which leaves out a copula's subject."""
    test = [test[number] for number in sorted({noun.sentence for noun in _arguments(test, model)})]
    nouns = _arguments(test, model)
    baseline = _decide(_with_usual_shares(test, model), nouns, model, has_heads)
    own = _decide(tagged(test, model, "rel,noun-class"), nouns, model, has_heads)
    cases = list(zip([noun.sentence for noun in nouns], own, baseline, strict=True))
    on_verbs = [case for case, noun in zip(cases, nouns, strict=True) if noun.is_on_verb]
    for name, chosen in (("all", cases), ("on a verb", on_verbs)):
        yield (
            model.tokens,
            "given" if has_heads else "none",
            name,
            len(chosen),
            *gain(*zip(*chosen, strict=True)),
        )


def _by_order(test: Sequence[Sentence], model: Model) -> float:
    """Score the rule `a noun before its head is the subject`, which the rules do not use."""
    nouns = _arguments(test, model)
    return (
        100
        * sum((w < (test[s][w].head or 0)) == (role is Role.SUBJECT) for s, w, role, _ in nouns)
        / len(nouns)
    )


def _share_errors(test: Sequence[Sentence], model: Model) -> tuple[object, ...]:
    """Measure the mean squared error of the H share as a forecast of whether a new noun is human."""
    text = tagged(test, model, "rel,smoothed,noun-class")
    errors = []
    for sentence, word, role, _ in _arguments(test, model):
        noun = text[sentence][word]
        head = text[sentence][(noun.head or noun.id) - 1]
        values = [shares(head, f"{prefix}{SLOTS[role]}/").get(HUMAN) for prefix in ("f", "fs")]
        if (actual := shares(noun, "fCLASS/").get(HUMAN)) is not None and values[0] is not None:
            errors.append([(value - actual) ** 2 / 10_000 for value in values if value is not None])
    return len(errors), *(f"{sum(column) / len(errors):.3f}" for column in zip(*errors, strict=True))


def _through_the_analyser(folder: Path) -> list[tuple[str, float | None]]:
    """Harvest all of AnCora for Debian's Spanish analyser, and see what the filter says of two verbs."""
    analyser = [["apertium-destxt"], ["lt-proc", "-w", str(SPANISH_ANALYSER)]]
    harvest(
        require(CORPORA / "spanish-ancora"),
        folder,
        analyser=analyser,
        dictionaries=TO_ENGLISH,
        classes=WORDNET,
    )
    text = "dijo construye"
    for command in analyser:
        text = run_command(command, text)
    says, builds = parse_document(enrich(text, folder)).tokens[:2]
    return [
        ("noun tokens with a class", classed_nouns(Index(folder))),
        ("decir: fSUBJ/H", shares(says, "fSUBJ/").get(HUMAN)),
        ("construir: fACC/H", shares(builds, "fACC/").get(HUMAN)),
    ]


def _runs(sentences: Sequence[Sentence], every: int, *, is_first: bool = True) -> list[Sentence]:
    """Take the first of every so many runs of sentences, or all the others."""
    return [s for number, s in enumerate(sentences) if (number // RUN % every == 0) == is_first]


def main() -> None:
    with TemporaryDirectory() as folder:
        spanish = _through_the_analyser(Path(folder, "model"))
    print(format_table(("AnCora for the Spanish analyser", "percent"), spanish), end="\n\n", flush=True)
    choices, forecasts = [], []
    for name, (paths, options) in TREEBANKS.items():
        training, test = (read_document(require(CORPORA / path)).sentences for path in paths)
        if "--train" in sys.argv:
            training, test = _runs(training, 4, is_first=False), _runs(training, 4)
        with TemporaryDirectory() as folder:
            for every in (8, 4, 2, 1):
                model = model_of(_runs(training, every), Path(folder, str(every)), **options)
                choices += [(name, *row) for row in score_choices(test, model, has_heads=True)]
            choices += [(name, *row) for row in score_choices(test, model, has_heads=False)]
            forecasts.append((name, *_share_errors(test, model), _by_order(test, model)))
    headings = (
        "corpus",
        "harvested",
        "heads",
        "nouns",
        "cases",
        "same for all verbs",
        "tags",
        "gain (95% interval)",
    )
    print(format_table(headings, choices), end="\n\n")
    print(format_table(("corpus", "nouns", "error of fSUBJ, fACC", "smoothed", "word order"), forecasts))


if __name__ == "__main__":
    main()
