"""Score a run against a gold standard. The files stream by, and only the counts are kept."""

from collections import Counter, defaultdict
from collections.abc import Callable

from cgeval.comparison import Comparer, Comparison, Settings, Tallies
from cgeval.confusions import Confusions
from cgeval.levels import Level
from cgeval.matching import Kind
from cgeval.streaming.files import AnnotatedFile
from cgeval.streaming.windows import parallel_passages
from cgeval.tally import MatchCounts, total
from cgeval.token_scores import TokenScores
from cgstream.tagsets.tagset import Tagset


class Evaluation:
    """A scored run.

    Args:
        gold: The right annotation.
        test: The run.
        tagset: The tagset of both.
        settings: The choices that change a score.
        offered: The analyser's output. Without it, a run under `--trace` shows what was on offer.
        comparable: Keep `token_scores`, which `compare_runs` needs.
        on_passage: Is called with each judged passage, in order.

    Attributes:
        scores: The counts on each level that both files annotate.
        links: For each kind of link, the number of `places`, of `gold` tokens and of `test` tokens.
        undecided: The number of ambiguous gold cohorts that are not scored, for lack of a `<Correct>` mark.
        unoffered: The number of gold tokens whose reading the analyser lacks, if `knows_offers`.
    """

    def __init__(
        self,
        gold: AnnotatedFile,
        test: AnnotatedFile,
        tagset: Tagset,
        settings: Settings,
        offered: AnnotatedFile | None = None,
        *,
        comparable: bool = False,
        on_passage: Callable[[Comparison], None] | None = None,
    ) -> None:
        self.gold, self.test, self.tagset, self.settings = gold, test, tagset, settings
        self.links = {kind: {"places": 0, "gold": 0, "test": 0} for kind in Kind}
        self.confusions = Confusions()
        self.token_scores = TokenScores() if comparable else None
        self.undecided = self.unoffered = 0
        self.knows_offers = offered is not None
        self.is_gold_ambiguous = self.is_test_ambiguous = False
        self._tallies = Counter[Tallies]()

        comparer = Comparer(gold, tagset, settings)
        for passages in parallel_passages(
            [gold, test, offered] if offered else [gold, test], meta=settings.meta
        ):
            comparison = comparer.compare(*passages)
            self._count(comparison)
            self.confusions.add(comparison)
            if self.token_scores:
                self.token_scores.add(comparison)
            if on_passage:
                on_passage(comparison)
        self.scores = self._scores()

    def _count(self, comparison: Comparison) -> None:
        for link in comparison.links:
            counts = self.links[link.kind]
            counts["places"] += len(link.gold) if link.kind is Kind.SAME else 1
            counts["gold"] += len(link.gold)
            counts["test"] += len(link.test)
        self.undecided += sum([expectation.is_undecided for expectation in comparison.expectations])
        self.unoffered += sum([expectation.is_unoffered for expectation in comparison.expectations])
        self.knows_offers = self.knows_offers or any(token.removed for token in comparison.test.tokens)
        for verdict, tokens in Counter(comparison.verdicts.values()).items():
            self._tallies[verdict.tallies] += tokens
            readings = verdict.judgements[Level.READING]
            self.is_gold_ambiguous |= len(readings.gold) > 1
            self.is_test_ambiguous |= len(readings.test) > 1

    def _scores(self) -> dict[Level, MatchCounts]:
        by_level = defaultdict(list)
        for tallies, tokens in self._tallies.items():
            for level, tally in tallies:
                by_level[level].append(MatchCounts(*(tokens * count for count in tally)))
        totals = {level: total(by_level[level]) for level in Level}
        if not self.knows_offers:
            del totals[Level.OFFERED]
        return {
            level: score
            for level, score in totals.items()
            if score.wanted and (score.given or level is Level.READING)
        }
