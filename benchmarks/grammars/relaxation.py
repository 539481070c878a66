"""Rules alone, n-grams alone and both, as in Voutilainen and Padró (1997).

N-grams and rule weights come from the train part, and the test part is scored. With --train, a fifth of the
train part is held out and scored instead: that is the run on which to choose settings.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, NamedTuple

import typer

from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, require
from cgeval.comparison import Settings
from cgeval.evaluation import Evaluation
from cgeval.levels import Level
from cgeval.reports.significance import CONFIDENCE, compare_runs
from cgeval.streaming.files import AnnotatedFile
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.formats import cohorts
from cgstream.programs.process import run_command
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import detect_tagset
from cgstream.tokens import Reading, Token
from cgtune.grammar.files import read_grammar
from cgtune.relaxation.labelling import Constraints
from cgtune.relaxation.ngrams import learn_ngrams
from cgtune.relaxation.rules import SoftRule, soften
from cgtune.relaxation.stream import relax_stream
from cgtune.relaxation.weights import reweighted

ROOT = Path(__file__).resolve().parents[2]
CGHARVEST = Path(sys.executable).with_name("cgharvest")
FUNCTION_LOOKUP = ROOT / "data/grammars/noun-phrase-tags.cg3"
ORDERS = ((2,), (3,), (2, 3), (1, 2, 3))

_PREMODIFIERS = ("@det", "@amod", "@nummod", "@compound", "@nmod:poss", "@nmod:desc")
_BY_POS = {"ADP": "@DUMMY", "SCONJ": "@CS", "CCONJ": "@CC", "AUX": "@V", "INTJ": "@AH", "PUNCT": ""}


class Task(StrEnum):
    ENGLISH = "english"
    SPANISH = "spanish"
    NOUN_PHRASES = "noun-phrases"


GRAMMARS = {
    Task.ENGLISH: ALL_GRAMMARS["english"],
    Task.SPANISH: ALL_GRAMMARS["spanish"],
    Task.NOUN_PHRASES: ROOT / "data/grammars/noun-phrases.cg3",
}


class Text(NamedTuple):
    """Some sentences in the cohort format."""

    ambiguous: str
    gold: str


def shallow_function(token: Token, sentence: Sequence[Token]) -> str:
    """Choose the paper's tag for a word of a UD tree."""
    lemma, (pos, *_, relation), _ = token.readings[0]
    head = sentence[token.head - 1] if token.head else token
    if relation == "@cc:preconj":
        return "@>CC"
    if pos in _BY_POS:
        return _BY_POS[pos]
    if pos == "PART":
        return {"to": "@V", "'s": "@DUMMY"}.get(lemma, "@AH")
    if pos != "ADV":
        return _nominal_function(token, head, sentence)
    if relation != "@advmod" or head.readings[0].tags[0] not in ("ADJ", "ADV", "NUM", "DET"):
        return "@AH"
    return "@>A" if head.id == token.id + 1 else "@A<" if lemma == "enough" and head.id < token.id else "@AH"


def _nominal_function(token: Token, head: Token, sentence: Sequence[Token]) -> str:
    """UD makes the first word of a name its head, and the paper the last. A conjunct is like the first."""
    pos, *_, relation = token.readings[0].tags
    is_before, name = token.id < head.id, head.id if relation == "@flat" else token.id
    if pos != "VERB" and any(t.head == name and "@flat" in t.readings[0].tags for t in sentence[token.id :]):
        return "@>N"
    if relation in ("@flat", "@conj") and token.id < (head.head or 0):
        relation, is_before = head.readings[0].tags[-1], True
    if is_before and relation.startswith(_PREMODIFIERS):
        return "@>N"
    return "@V" if pos == "VERB" else "@N<" if relation in ("@amod", "@nummod") else "@NH"


def _from_tree(sentence: Sequence[Token]) -> Text:
    plain = gold = ""
    for token in sentence:
        lemma, (*tags, _), _ = token.readings[0]
        function = shallow_function(token, sentence).split()
        plain += cohorts.write(Token(token.form, (Reading(lemma, tuple(tags)),)))
        gold += cohorts.write(Token(token.form, (Reading(lemma, (*tags, *function)),)))
    end = "" if sentence[-1].form in (".", "!", "?") else '"<¶>"\n\t"¶" PUNCT\n'
    return Text(plain + end, gold + end)


def _sentences(task: Task, part: str) -> list[Text]:
    if task is Task.NOUN_PHRASES:
        path = require(CORPORA / "english-ewt") / f"{'dev' if part == 'test' else part}.conllu.gz"
        return [_from_tree(sentence) for sentence in read_document(path).sentences]
    ambiguous, gold = (read_document(require(GOLD / task) / f"{part}.{kind}.cg") for kind in Text._fields)
    right = map(cohorts.write, gold.tokens)
    return [Text("".join(map(cohorts.write, s)), "".join(islice(right, len(s)))) for s in ambiguous.sentences]


def _texts(task: Task, *, train: bool) -> Iterator[Text]:
    """Return the text to learn from, and the text to score."""
    known = _sentences(task, "train")
    if train:
        parts = [
            [s for i, s in enumerate(known) if (i // 10 % 5 == 0) is is_held] for is_held in (False, True)
        ]
    else:
        parts = [known, _sentences(task, "test")]
    for part in parts:
        ambiguous, gold = map("".join, zip(*part, strict=True))
        yield Text(_vislcg3(FUNCTION_LOOKUP, ambiguous) if task is Task.NOUN_PHRASES else ambiguous, gold)


def _vislcg3(grammar: Path, text: str) -> str:
    return run_command(["vislcg3", "-g", grammar], text)


class Experiment:
    """One task. Readings are scored by the first that is left, and functions by all that are left."""

    def __init__(self, task: Task, *, train: bool) -> None:
        self.task, self.path = task, GRAMMARS[task]
        self.grammar = read_grammar(self.path)
        self.training, self.test = _texts(task, train=train)
        self.level = Level.FUNCTION if task is Task.NOUN_PHRASES else Level.OFFERED
        self._gold, self._offered = map(AnnotatedFile.from_text, (self.test.gold, self.test.ambiguous))
        self.tagset = detect_tagset(self._gold.tokens())

    def evaluate(self, output: str) -> Evaluation:
        run, settings = AnnotatedFile.from_text(output), Settings(first=True)
        return Evaluation(self._gold, run, self.tagset, settings, self._offered, comparable=True)

    def relax(self, model: Constraints) -> Evaluation:
        grammar = self.grammar if model.rules else None
        return self.evaluate("".join(relax_stream([self.test.ambiguous], model, grammar, best=True)))

    def weighted_rules(self) -> dict[str, list[SoftRule]]:
        """Give the rules the paper's weights and, where it can judge them, the rule report's."""
        rules = soften(self.grammar).rules
        if self.task is Task.NOUN_PHRASES:
            return {"paper": rules}
        with TemporaryDirectory() as folder:
            ambiguous, gold, report = (
                Path(folder, name) for name in ("ambiguous.cg", "gold.cg", "report.tsv")
            )
            ambiguous.write_text(self.training.ambiguous, "utf-8")
            gold.write_text(self.training.gold, "utf-8")
            command = [CGHARVEST, "report", self.path, "--input", ambiguous, "--gold", gold, "--tsv"]
            report.write_text(run_command(list(map(str, command))), "utf-8")
            return {"paper": rules, "report": reweighted(rules, self.grammar, report)}

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Each system's scores. A hybrid also has its gain over the better of its two parts."""
        weighted = self.weighted_rules()
        yield "vislcg3", "", "", *self._scores(self.evaluate(_vislcg3(self.path, self.test.ambiguous)))
        rules_alone = {name: self.relax(Constraints(rules)) for name, rules in weighted.items()}
        yield from ((name, "", "", *self._scores(alone)) for name, alone in rules_alone.items())
        corpora = {"parsed": _vislcg3(self.path, self.training.ambiguous), "gold": self.training.gold}
        for corpus, text in corpora.items():
            ngrams = learn_ngrams(parse_document(text).sentences, self.tagset)
            for orders in ORDERS:
                shown, alone = ",".join(map(str, orders)), self.relax(Constraints((), ngrams, orders))
                yield "", corpus, shown, *self._scores(alone)
                for name, rules in weighted.items():
                    both = self.relax(Constraints(rules, ngrams, orders))
                    yield name, corpus, shown, *self._scores(both, alone, rules_alone[name])

    def _scores(self, evaluation: Evaluation, *parts: Evaluation) -> tuple[object, ...]:
        score = evaluation.scores[self.level]
        if not parts:
            return score.precision, score.recall, score.f_score, None, None, None
        rival = max(parts, key=lambda part: part.scores[self.level].f_score)
        change = compare_runs(evaluation, rival)[self.level]
        return score.precision, score.recall, score.f_score, change.difference, *(change.interval or ("", ""))


app = new_app(__doc__)


@app.command()
def compare(task: Task, train: Annotated[bool, typer.Option("--train")] = False) -> None:
    """Repeat the paper's tables 1 to 3 for one task."""
    header = ("rules", "corpus", "n-grams", "precision", "recall", "F", "gain", f"{CONFIDENCE}% from", "to")
    print(format_table(header, Experiment(task, train=train).rows()))


@app.command()
def cost() -> None:
    """Hold the CPU time of the whole command on the Spanish train part against that of vislcg3."""
    grammar, data = GRAMMARS[Task.SPANISH], require(GOLD / "spanish")
    text = (data / "train.ambiguous.cg").read_text("utf-8")
    commands: dict[str, list[str | Path]] = {
        "vislcg3": ["vislcg3", "-g", grammar],
        "relax": [CGHARVEST, "relax", "-g", grammar, "--train-on", data / "train.gold.cg", "--select"],
    }
    seconds = {}
    for name, command in commands.items():
        before = sum(os.times()[2:4])
        run_command(command, text)
        seconds[name] = sum(os.times()[2:4]) - before
    rows = [(name, spent, spent / seconds["vislcg3"]) for name, spent in seconds.items()]
    print(format_table(("program", "CPU seconds", "ratio"), rows))


if __name__ == "__main__":
    run(app)
