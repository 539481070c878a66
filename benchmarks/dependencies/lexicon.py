"""Recover hidden lemmas, and check valency from one half of a treebank against the other.

The open-class lemmas of a gold standard are dealt into ten seeded parts. In turn each part is hidden from the
analyser's output and from the corpus that the affixes are learned from. Entries are proposed from the test
text; with --train from the training text, which is the run on which to choose settings.
"""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from benchmarks.dependencies.usage import BOSQUE, EWT, Sentence, analyses_of, model_of, split, tagged
from benchmarks.outside import GOLD, WORDNET
from benchmarks.tagging.table import GRAMMARS
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.folding import fold
from cgstream.formats import cohorts
from cgstream.formats.affixes import GUESS, Affix, is_word
from cgstream.programs.process import run_command
from cgstream.reading import parse_document, read_document
from cgstream.tables import write_table
from cgstream.tagsets.loading import load_tagset
from cgstream.tagsets.tagset import WordClass
from cgstream.tokens import Reading, Token
from enrich.text import enrich
from harvest.model.queries import Model
from harvest.read.wordnet import read_wordnet
from harvest.score.valency import valency_query
from harvest.views.lexicon.entries import ProposedEntry, propose_entries
from harvest.views.lexicon.learning import OPEN_CLASSES, learn_affixes

TAGSET = load_tagset("apertium")
PARTS_PER_TOKEN = 10
STATISTICS = re.compile(" <f[ce]:[0-9.]+>")
ARGUMENTS = ("PIV", "SA", "OA")  # Bosque's functions for a phrase that the verb's valency asks for

Lexeme = tuple[str, str]

app = new_app()


@app.command(help=__doc__)
def lexicon(train: Annotated[bool, typer.Option("--train", help="Score the training text.")] = False) -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        rows = [
            row for language in GRAMMARS for row in _recovery(language, "train" if train else "test", folder)
        ]
        print(
            format_table(
                ("language", "chosen by", "entries", "hidden", "proposed", "precision", "recall"), rows
            )
        )
        if not train:
            _print_valency(folder)


def _recovery(language: str, part: str, folder: Path) -> Iterator[tuple[object, ...]]:
    """Score the entries. One is right if an unknown token has its lemma and part of speech."""
    totals: dict[tuple[str, str], Counter[str]] = {}
    for text, wanted in _hidden_parts(language, part, folder):
        chosen_by_grammar = run_command(["vislcg3", "-g", GRAMMARS[language]], text)
        outputs = {
            "affixes alone": STATISTICS.sub("", text),
            "grammar": STATISTICS.sub("", chosen_by_grammar),
            "statistics": text,
            "both": chosen_by_grammar,
        }
        for system, output in outputs.items():
            guessed = "".join(unit for unit in cohorts.split(output) if GUESS in unit)
            entries = propose_entries(parse_document(guessed).tokens, TAGSET)
            for name, chosen in (("all", entries), ("unflagged", [e for e in entries if not e.doubt])):
                totals.setdefault((system, name), Counter()).update(
                    wanted=len(wanted), proposed=len(chosen), right=len(wanted & _lexemes(chosen))
                )
    for key, total in totals.items():
        right, wanted_count, proposed = 100 * total["right"], total["wanted"], total["proposed"]
        yield language, *key, wanted_count, proposed, right / proposed, right / wanted_count


def _lexemes(entries: Sequence[ProposedEntry]) -> set[Lexeme]:
    return {(fold(entry.lemma), entry.pos) for entry in entries}


def _hidden_parts(language: str, part: str, folder: Path) -> Iterator[tuple[str, set[Lexeme]]]:
    """For each tenth, the text with guesses, and the gold lexemes of the words that hiding made unknown."""
    training, gold, offered = (
        read_document(GOLD / language / f"{name}.cg").tokens
        for name in ("train.gold", f"{part}.gold", f"{part}.ambiguous")
    )
    lemmas = sorted({lemma for t in (*training, *gold) for r in t.readings if (lemma := _open_lemma(r))})
    random.Random(1).shuffle(lemmas)
    for number in range(PARTS_PER_TOKEN):
        hidden = set(lemmas[number::PARTS_PER_TOKEN])
        model = model_of([[_hide(token, hidden) for token in training]], folder / "model")
        with (folder / "affixes.tsv").open("w", encoding="utf-8") as file:
            write_table(file, Affix._fields, learn_affixes(model))
        tokens, wanted = [], set()
        for token, answer in zip(offered, gold, strict=True):
            seen = _hide(token, hidden)
            is_scored = _is_unknown(seen) and not _is_unknown(token) and not _is_unknown(answer)
            if is_scored:
                word = (answer.readings[0], *answer.readings[0].subs)[-1]  # the host of any clitics
                wanted.add((fold(word.lemma), TAGSET.analyse(word).pos))
            # A word that was unknown all along has no answer. A second reading keeps it from being guessed.
            tokens.append(
                seen._replace(readings=seen.readings * 2) if _is_unknown(seen) != is_scored else seen
            )
        text = "".join(map(cohorts.write, tokens))
        yield enrich(text, model, tags="fe,fc", affixes=folder / "affixes.tsv"), wanted


def _open_lemma(reading: Reading) -> str | None:
    """Multiwords are left to the analyser, which would not join an unknown one."""
    is_open = TAGSET.analyse(reading).word_class in OPEN_CLASSES and not reading.subs
    return fold(reading.lemma) if is_open and is_word(reading.lemma) else None


def _hide(token: Token, hidden: set[str]) -> Token:
    """Drop the readings of these lemmas from a token, also where they carry a clitic."""
    left = tuple(
        reading
        for reading in token.readings
        if not any(_open_lemma(part._replace(subs=())) in hidden for part in (reading, *reading.subs))
    )
    return token._replace(readings=left or (Reading(f"*{token.form}", ()),))


def _is_unknown(token: Token) -> bool:
    return not any(TAGSET.analyse(reading).tags for reading in token.readings)


def _print_valency(folder: Path) -> None:
    rows = []
    for name, path in (("EWT", EWT), ("Bosque", BOSQUE)):
        halves = split(read_document(path).sentences, 2)
        first, second = (model_of(half, folder / f"{name}{number}") for number, half in enumerate(halves))
        rows += [(name, *row) for row in _agreement(first, second)]
        rows.append((name, *(_places(first) if path == EWT else _arguments(first, halves[1]))))
    print("", format_table(("corpus", "tag", "test", "cases", "tagged", "untagged"), rows), sep="\n")


def _valency(model: Model) -> set[tuple[str, str, str]]:
    return {row[:3] for row in model.rows(valency_query(model.tagset))}


def _frequent(model: Model, word_class: WordClass) -> set[Lexeme]:
    query = "SELECT lemma, pos FROM lemmas WHERE count >= 5 AND list_contains(?, pos)"
    return set(model.rows(query, [model.tagset.tags_of(word_class)]))


def _contrast(cases: Sequence[tuple[bool, bool]]) -> tuple[int, float | None, float | None]:
    """Of cases (is tagged, passes the test): how many are tagged, and how often these and the others pass."""
    with_tag, without = (
        [passes for is_tagged, passes in cases if is_tagged == side] for side in (True, False)
    )
    rates = [100 * sum(group) / len(group) if group else None for group in (with_tag, without)]
    return len(with_tag), rates[0], rates[1]


def _agreement(first: Model, second: Model) -> Iterator[tuple[object, ...]]:
    learned, checked = _valency(first), _valency(second)
    for kind in ("vt", "vi", "vr", "^vp", "TOP"):
        word_class = WordClass.NOUN if kind == "TOP" else WordClass.VERB
        lexemes = _frequent(first, word_class) & _frequent(second, word_class)
        tags = {tag for *_, tag in learned if tag.endswith(kind)}
        entries = [(*lexeme, tag) for lexeme in lexemes for tag in tags]
        yield kind, "other half has it", *_contrast([(e in learned, e in checked) for e in entries])


def _places(model: Model) -> tuple[object, ...]:
    learned, (classes, _) = _valency(model), read_wordnet(WORDNET)
    nouns = [noun for noun in _frequent(model, WordClass.NOUN) if noun[0] in classes]
    cases = [((*noun, "TOP") in learned, classes[noun[0]] in ("L", "cc")) for noun in nouns]
    return "TOP", "WordNet location or object", *_contrast(cases)


def _arguments(model: Model, sentences: Sequence[Sentence]) -> tuple[object, ...]:
    cases = []
    for sentence in tagged(sentences, model, "valency"):
        words = analyses_of(sentence, model.tagset)
        for token, analysis in words.values():
            if analysis.word_class is WordClass.PREPOSITION and token.head in words:
                head, its_analysis = words[token.head]
                if its_analysis.word_class is WordClass.VERB:
                    is_tagged = f"<{fold(token.readings[0].lemma)}^vp>" in head.readings[0].tags
                    cases.append((is_tagged, any(f.strip("@<>") in ARGUMENTS for f in analysis.functions)))
    return "^vp", "phrase is an argument", *_contrast(cases)


if __name__ == "__main__":
    run(app)
