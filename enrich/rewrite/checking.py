"""Warn when a stream does not suit the model: it has other tags, another language, or no trace."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from cgstream.limits import MAX_SIZE
from cgstream.splitting import FLUSH, as_command
from cgstream.tokens import Problem
from enrich.rewrite.rewriting import Rewriter, Rewritten
from enrich.rewrite.stages import Stage
from enrich.rewrite.tagset_check import REMEDY, TagsetCheck
from enrich.tags.layout import SHAPED_SIZE, Layouts
from enrich.tags.syntax.marks import TRACE
from harvest.model.index import LEMMA, Index

_TRACE_MARK = re.compile(rf"[\s<]{TRACE}")
_MIN_AMBIGUOUS = 3  # on fewer words, a grammar that did run often leaves no trace
_MIN_LEMMAS = 10
_MIN_KNOWN_SHARE = 0.1

NO_TRACE = (
    "has learnt from a grammar's trace, but the input shows none. Check that the grammar runs as "
    "cg-proc -t GRAMMAR on an Apertium stream, or as vislcg3 --trace -g GRAMMAR on cohorts."
)


class _Facts(NamedTuple):
    """What one unit says about its stream. `tags` is None without a token, and `lemma` without a word."""

    tags: Sequence[str] | None
    lemma: str | None
    is_known: bool
    is_ambiguous: bool
    is_traced: bool
    problems: Sequence[Problem]


class Inspector:
    """Reads the facts of units. It serves any number of streams, which share its cache."""

    def __init__(self, index: Index, layouts: Layouts, *, needs_trace: bool) -> None:
        self.index, self.needs_trace = index, needs_trace
        self._layouts = layouts
        self._cached = lru_cache(maxsize=1 << 13)(self._read)

    def facts(self, text: str) -> _Facts:
        return (self._cached if len(text) < SHAPED_SIZE else self._read)(text)

    def _read(self, text: str) -> _Facts:
        layout, words = self._layouts.lay_out(text)
        unit, live = layout.unit, layout.analyses[: len(layout.unit.spans)]
        tags = [tag for analysis in live for tag in analysis.tags.split()]
        lemmas = [self.index.tagset.fold(words[number]) for number in layout.lemmas]
        is_word = bool(tags) and lemmas[0].isalpha()
        return _Facts(
            tags if unit.token else None,
            lemmas[0] if is_word else None,
            is_known=is_word and any(self.index.find(LEMMA, lemma) for lemma in lemmas),
            is_ambiguous=len(live) > 1,
            is_traced=bool(unit.token and unit.token.removed) or _TRACE_MARK.search(text) is not None,
            problems=unit.problems,
        )


class StreamCheck:
    """Judges a stream by its first tokens, as many as the `tagset` check takes, and says each thing once."""

    def __init__(self, inspector: Inspector, warn: Callable[[str], None], *, select: bool) -> None:
        self.tagset, self.select = TagsetCheck(inspector.index), select
        self._inspector, self._warn = inspector, warn
        self._is_known: dict[str, bool] = {}
        self._ambiguous, self._is_traced = 0, False
        self._said: set[str] = set()

    def add(self, text: str) -> Sequence[Problem]:
        """Take the next unit, and return its malformed lines."""
        facts = self._inspector.facts(text)
        if facts.tags is not None:
            self.tagset.add_tags(facts.tags)
        if facts.lemma:
            self._is_known[facts.lemma] = facts.is_known
        self._ambiguous += facts.is_ambiguous
        self._is_traced |= facts.is_traced
        return facts.problems

    def report(self) -> None:
        """Warn of what is amiss so far."""
        for topic, warning in self._warnings():
            if topic not in self._said:
                self._said.add(topic)
                self._warn(warning)

    def _warnings(self) -> Iterator[tuple[str, str]]:
        if mismatch := self.tagset.mismatch():
            outcome = (
                "the choice of readings is blind" if self.select else "it is passed through without tags"
            )
            yield "tagset", f"{mismatch}, so {outcome}. {REMEDY}"
            return
        model, known, total = self._inspector.index.model, sum(self._is_known.values()), len(self._is_known)
        if total >= _MIN_LEMMAS and known < _MIN_KNOWN_SHARE * total:
            cause = f"knows only {known} of the input's first {total} lemmas"
            yield "words", f"{model}: {cause}. Check that it is a model of this language, and not a tiny one."
        if self._inspector.needs_trace and self._ambiguous >= _MIN_AMBIGUOUS and not self._is_traced:
            yield "trace", f"{model}: {NO_TRACE}"


class CheckingStage(Stage):
    """Runs the check. Units in another tagset pass as they are, unless readings are chosen.

    The check judges anew after each unit, so the output does not depend on how the input arrives. While the
    tags so far look foreign, units wait: until later ones clear them, the check is settled, or a flush.
    """

    def __init__(self, inner: Rewriter, check: StreamCheck) -> None:
        super().__init__(inner)
        self._check = check
        self._held: list[str] = []
        self._held_size = 0
        self._is_checking, self._is_passing = True, False

    def rewrite(self, units: Sequence[str]) -> str:
        if self._is_checking:
            return self._rewrite_first(units)
        self.problems = {}
        return "".join(units) if self._is_passing else super().rewrite(units)

    def rewrite_run(self, run: memoryview, /) -> Rewritten | None:
        return None if self._is_checking or self._is_passing else self.inner.rewrite_run(run)

    def flush(self) -> str:
        return self.inner.flush() + self._pass_held()

    def finish(self) -> str:
        return self.inner.finish() + (self._conclude() if self._is_checking else "")

    def _rewrite_first(self, units: Sequence[str]) -> str:
        output, cleared, problems, taken = [], [], {}, 0
        while taken < len(units) and not self._check.tagset.is_settled:
            text, taken = units[taken], taken + 1
            if found := self._check.add(text):
                problems[text] = found
            self._held.append(text)
            self._held_size += len(text)
            if self._check.select or not self._check.tagset.mismatch():
                cleared += self._take_held()
            elif as_command(text) == FLUSH or self._held_size > MAX_SIZE:
                output += [self.inner.rewrite(cleared), self.flush()]
                cleared = []
        output.append(self.inner.rewrite(cleared))
        self.problems = {}
        if self._check.tagset.is_settled:
            output += [self._conclude(), self.rewrite(units[taken:])]
        self.problems = problems | self.problems
        return "".join(output)

    def _conclude(self) -> str:
        self._check.report()
        self._is_checking = False
        self._is_passing = not self._check.select and bool(self._check.tagset.mismatch())
        return self.flush() if self._is_passing else ""

    def _pass_held(self) -> str:
        if self._held:
            self._check.report()
        return "".join(self._take_held())

    def _take_held(self) -> list[str]:
        held, self._held, self._held_size = self._held, [], 0
        return held
