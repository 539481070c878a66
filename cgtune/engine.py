"""Run grammars on sentences with vislcg3, on several cores."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from cgeval.tally import MatchCounts, total
from cgstream.commandline.console import available_cores
from cgstream.errors import InputError
from cgstream.programs.process import DEFAULT_TIMEOUT, stop_programs
from cgtune.corpus import GoldSentence
from cgtune.grammar.lexemes import LINE_ENDS
from cgtune.grammar.running import run_traced
from cgtune.grammar.syntax import Grammar, Include, Rule, Statement
from cgtune.outcomes import Outcome, read_outcomes

# Text to CG-3, which prints it again after the cohort that it follows.
_SENTENCE_END = "\n<cgtune:end>\n"
# Starting vislcg3 on a grammar of 1,000 rules costs as much as running it on 300 cohorts.
_SHARD_TOKENS = 4000


@dataclass(frozen=True)
class Trace:
    """What a grammar did to each token of some sentences."""

    grammar: Grammar
    outcomes: Mapping[GoldSentence, list[Outcome]]

    @cached_property
    def rule_at(self) -> dict[int, Rule]:
        """The rule for each line that an outcome may name, but for those of unknown statements."""
        lines = enumerate(_working_copy(self.grammar), 1)
        return {number: statement for number, (_, statement) in lines if isinstance(statement, Rule)}

    @cached_property
    def score(self) -> MatchCounts:
        return self.score_on(self.outcomes)

    def score_on(self, sentences: Iterable[GoldSentence]) -> MatchCounts:
        return total(outcome.tally for sentence in sentences for outcome in self.outcomes[sentence])

    def gain(self, rerun: "Trace") -> float:
        """Return the change in this run's F-score if some of its sentences came out as in `rerun`."""
        return self.score_with(rerun).f_score - self.score.f_score

    def score_with(self, rerun: "Trace") -> MatchCounts:
        """Return this run's score if some of its sentences came out as in `rerun`."""
        counts = zip(self.score, self.score_on(rerun.outcomes), rerun.score, strict=True)
        return MatchCounts(*(whole - old + new for whole, old, new in counts))


class TraceRunner:
    """Runs grammars under --trace, in up to `jobs` processes. Results do not depend on their number.

    A process that neither reads nor writes for `timeout` seconds is stopped: one rule can take for ever.
    """

    def __init__(self, jobs: int | None = None, timeout: float = DEFAULT_TIMEOUT) -> None:
        self.jobs = jobs or available_cores()
        self.timeout = timeout

    def run(self, grammar: Grammar, sentences: Sequence[GoldSentence]) -> Trace:
        return self.run_all([(grammar, sentences)])[0]

    def run_all(self, runs: Sequence[tuple[Grammar, Sequence[GoldSentence]]]) -> list[Trace]:
        """Run each grammar on its sentences, side by side."""
        pool = ThreadPoolExecutor(self.jobs)
        try:
            started = []
            for grammar, sentences in runs:
                source = "".join(line for line, _ in _working_copy(grammar))
                started.append([pool.submit(_run, source, part, self.timeout) for part in _shards(sentences)])
            return [
                Trace(grammar, dict(pair for shard in shards for pair in shard.result()))
                for (grammar, _), shards in zip(runs, started, strict=True)
            ]
        except KeyboardInterrupt:
            pool.shutdown(wait=False, cancel_futures=True)
            stop_programs()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _working_copy(grammar: Grammar) -> Iterator[tuple[str, Statement]]:
    """Yield a grammar's lines as one file. No two statements share a line, since a trace names lines."""
    for statement in grammar.statements:
        if statement.keyword and not isinstance(statement, Include):
            for line in re.split(f"\r?[{LINE_ENDS}]", statement.traceable_code):
                yield line + "\n", statement


def _shards(sentences: Sequence[GoldSentence]) -> list[Sequence[GoldSentence]]:
    """Cut sentences into an even number of equal parts, or into one if there are too few to share out."""
    tokens = sum(len(sentence.tokens) for sentence in sentences)
    count = 2 * round(tokens / (2 * _SHARD_TOKENS)) or 1
    cuts = [len(sentences) * part // count for part in range(count + 1)]
    return [sentences[start:stop] for start, stop in pairwise(cuts) if start < stop]


def _run(
    source: str, sentences: Sequence[GoldSentence], timeout: float
) -> list[tuple[GoldSentence, list[Outcome]]]:
    text = "".join("".join(sentence.texts) + _SENTENCE_END for sentence in sentences)
    *outputs, _ = run_traced(source, text, timeout).split(_SENTENCE_END[1:])
    if len(outputs) != len(sentences):
        raise InputError("part of the input did not come back. Take <STREAMCMD:EXIT> out of it.", "vislcg3")
    return [(s, read_outcomes(s, output)) for s, output in zip(sentences, outputs, strict=True)]
