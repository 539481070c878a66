"""Run grammars on sentences with vislcg3, on several cores."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from cgeval.tally import Tally, total
from cgstream.console import available_cores
from cgstream.errors import InputError
from cgstream.external import run_command
from cgtune.corpus import Sentence
from cgtune.grammar.files import grammar_text
from cgtune.grammar.syntax import Grammar, Include, Rule
from cgtune.outcomes import Outcome, read_outcomes

# Text to CG-3, which prints it again after the cohort that it follows.
_SENTENCE_END = "\n<cgtune:end>\n"
# Starting vislcg3 on a grammar of 1,000 rules costs as much as running it on 300 cohorts.
_SHARD_TOKENS = 4000


@dataclass(frozen=True)
class Trace:
    """A run of a grammar. `rule_at` gives the rule for a line that an outcome names."""

    grammar: Grammar
    rule_at: Mapping[int, Rule]
    outcomes: Mapping[Sentence, list[Outcome]]

    @cached_property
    def score(self) -> Tally:
        return self.score_on(self.outcomes)

    def score_on(self, sentences: Iterable[Sentence]) -> Tally:
        return total(outcome.tally for sentence in sentences for outcome in self.outcomes[sentence])

    def gain(self, rerun: "Trace") -> float:
        """The change in the whole run's F-score if some of its sentences came out as in `rerun`."""
        counts = zip(self.score, self.score_on(rerun.outcomes), rerun.score, strict=True)
        return Tally(*(whole - old + new for whole, old, new in counts)).f_score - self.score.f_score


class Engine:
    """vislcg3 in up to `jobs` processes. Results do not depend on their number."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs or available_cores()

    def run(self, grammar: Grammar, sentences: Sequence[Sentence]) -> Trace:
        return self.run_all([(grammar, sentences)])[0]

    def run_all(self, runs: Sequence[tuple[Grammar, Sequence[Sentence]]]) -> list[Trace]:
        """Several runs side by side."""
        with TemporaryDirectory() as folder, ThreadPoolExecutor(self.jobs) as pool:
            started = []
            for number, (grammar, sentences) in enumerate(runs):
                text, rule_at = _working_copy(grammar)
                path = Path(folder, f"{number}.cg3")
                path.write_bytes(text.encode())
                started.append((grammar, rule_at, [pool.submit(_run, path, s) for s in _shards(sentences)]))
            try:
                return [
                    Trace(grammar, rule_at, dict(pair for shard in shards for pair in shard.result()))
                    for grammar, rule_at, shards in started
                ]
            finally:
                pool.shutdown(cancel_futures=True)


def check_compiles(grammar: Grammar) -> None:
    """Refuse a grammar that vislcg3 refuses, in its words."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "grammar")
        path.write_bytes(grammar_text(grammar).encode())
        try:
            run_command(["vislcg3", "-g", path])
        except InputError as error:
            if error.__cause__:
                raise
            said = error.cause.partition("It said: ")[2].replace(f"{path}: ", "").removeprefix("grammar: ")
            raise InputError(f"vislcg3 cannot compile this grammar. {said}", grammar.name) from error


def _working_copy(grammar: Grammar) -> tuple[str, dict[int, Rule]]:
    """A grammar as one file in which no two rules share a line, since a trace knows rules only by line."""
    lines: list[str] = []
    rule_at = {}
    for statement in grammar.statements:
        if statement.keyword and not isinstance(statement, Include):
            for line in statement.code.split("\n"):
                lines.append(line.rstrip())
                if isinstance(statement, Rule):
                    rule_at[len(lines)] = statement
    return "\n".join([*lines, ""]), rule_at


def _shards(sentences: Sequence[Sentence]) -> list[Sequence[Sentence]]:
    """Equal parts, in an even number unless there is too little to share."""
    tokens = sum(len(sentence.tokens) for sentence in sentences)
    count = 2 * round(tokens / (2 * _SHARD_TOKENS)) or 1
    cuts = [len(sentences) * part // count for part in range(count + 1)]
    return [sentences[start:stop] for start, stop in pairwise(cuts) if start < stop]


def _run(grammar: Path, sentences: Sequence[Sentence]) -> list[tuple[Sentence, list[Outcome]]]:
    text = "".join("".join(sentence.texts) + _SENTENCE_END for sentence in sentences)
    *outputs, _ = run_command(["vislcg3", "--trace", "-g", grammar], text).split(_SENTENCE_END[1:])
    if len(outputs) != len(sentences):
        raise InputError("part of the input did not come back. Take <STREAMCMD:EXIT> out of it.", "vislcg3")
    return [(s, read_outcomes(s, output)) for s, output in zip(sentences, outputs, strict=True)]
