"""An evaluation's figures, as JSON data and as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from cgeval.confusions import Confusion
from cgeval.evaluation import Evaluation
from cgeval.levels import TAG_LEVELS, Level
from cgeval.reports.significance import CONFIDENCE, ScoreChange
from cgeval.tally import MEASURES
from cgstream.commandline.console import format_table, printable

Report = dict[str, Any]


def build_report(evaluation: Evaluation, changes: Mapping[Level, ScoreChange], top: int) -> Report:
    """Gather all that `eval-cg --json` prints. Lists of errors are cut to their `top` commonest."""

    def commonest(confusions: list[Confusion]) -> list[Report]:
        return [confusion._asdict() for confusion in confusions[:top]]

    confusions, knows_offers = evaluation.confusions, evaluation.knows_offers
    unoffered = {"tokens": evaluation.unoffered, "commonest": commonest(confusions.unoffered())}
    return {
        "gold": evaluation.gold.name,
        "test": evaluation.test.name,
        "settings": {"tagset": evaluation.tagset.name, **asdict(evaluation.settings)},
        "alignment": evaluation.links,
        "undecided": evaluation.undecided,
        "levels": {
            level: {name: getattr(score, name) for name in (*MEASURES, "ambiguity")} | score._asdict()
            for level, score in evaluation.scores.items()
        },
        "confusions": {
            level: commonest(confusions.on_level(level, only_offered=knows_offers))
            for level in TAG_LEVELS
            if level in evaluation.scores
        },
        "unoffered": unoffered if knows_offers else None,
        "changes": {level: change._asdict() for level, change in changes.items()},
    }


def format_report(report: Report) -> str:
    """Lay a report out as tables. The scores come last, where a terminal leaves them in sight."""
    return "\n\n".join([*_error_tables(report), *_token_tables(report), *_score_tables(report)])


def _error_tables(report: Report) -> Iterator[str]:
    rows = [(level, *case.values()) for level, cases in report["confusions"].items() for case in cases]
    if rows:
        yield format_table(("confusion", "gold", "test", "tokens", "example", "line"), rows)
    if report["unoffered"] and (cases := report["unoffered"]["commonest"]):
        header = ("never offered", "test", "tokens", "example", "line")
        yield format_table(header, (list(case.values()) for case in cases))


def _token_tables(report: Report) -> Iterator[str]:
    rows = [(kind, *counts.values()) for kind, counts in report["alignment"].items() if counts["places"]]
    yield format_table(("alignment", "places", "gold tokens", "test tokens"), rows)
    if report["undecided"]:
        yield f"Ambiguous gold cohorts without a <Correct> mark, not scored: {report['undecided']:,}"
    if report["unoffered"]:
        yield f"Gold tokens whose reading the analyser never offered: {report['unoffered']['tokens']:,}"


def _score_tables(report: Report) -> Iterator[str]:
    columns = ("tokens", *MEASURES, "ambiguity")
    rows = [(level, *(score[name] for name in columns)) for level, score in report["levels"].items()]
    yield format_table(("level", *columns), rows)
    if report["changes"]:
        header = ("level", "baseline f_score", "difference", "better", "worse", f"{CONFIDENCE}% from", "to")
        changes = {level: ScoreChange(**change) for level, change in report["changes"].items()}
        yield format_table(
            header, ((level, *c[:-1], *(c.interval or ("", ""))) for level, c in changes.items())
        )
    yield printable(" ".join(f"{name}={str(value).lower()}" for name, value in report["settings"].items()))
