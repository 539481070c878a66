"""Run a tuning for a command: progress on stderr, results on stdout, and a new file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cgeval.tally import MatchCounts, total
from cgstream.commandline.console import format_table, printable, warn
from cgstream.errors import InputError, check_choice
from cgstream.files.full_disk import FullDiskError
from cgstream.files.outputs import check_output_file
from cgtune.corpus import GoldSentence
from cgtune.engine import TraceRunner
from cgtune.grammar.files import check_compiles, parse_grammar, write_grammar
from cgtune.grammar.syntax import Grammar, Include
from cgtune.options import warn_of_idle_flags
from cgtune.report import one_line, place
from cgtune.tuning.recipe import Recipe
from cgtune.tuning.tuner import STEPS, Attempt, cross_validate, tune


def is_replaceable(path: Path) -> bool:
    """Tell whether a file is blank, or is a grammar that has a set or a rule and that vislcg3 compiles."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        grammar = parse_grammar(text, str(path))
        check_compiles(grammar)
    except FullDiskError:
        raise
    except (InputError, UnicodeDecodeError):
        return False
    return bool(grammar.rules or grammar.sets) or not text.strip()


def check_output(
    out: Path | None, folds: int | None, grammar: Grammar, inputs: Iterable[Path | None]
) -> None:
    """Refuse, before any work is done, an output that is missing or would replace more than a result."""
    if out is None:
        if folds is None:
            raise InputError("nothing to do. Name the new grammar with --out, or ask for --folds.")
        return
    included = [statement.path for statement in grammar.statements if isinstance(statement, Include)]
    check_output_file(out, [Path(grammar.name), *included, *inputs])
    if out.is_file() and not is_replaceable(out):
        raise InputError("exists and is not a grammar, so it is not replaced. Choose another --out.", out)


def check_recipe(recipe: Recipe) -> None:
    """Refuse an unknown step, and name each flag that none of the steps looks at."""
    for step in recipe.steps:
        check_choice("step", step, STEPS)
    steps = set(recipe.steps) if recipe.rounds else set()
    adding = steps & {"relax", "wordforms", "templates"}
    moving = steps & {"demote", "promote"}
    warn_of_idle_flags(
        "with these --steps and --rounds",
        {
            "--steps": recipe.steps != Recipe.steps and not recipe.rounds,
            "--keep-recall": recipe.keep_recall and not steps,
            "--forgive": recipe.forgiven != Recipe.forgiven and steps <= {"thresholds"},
            "--max-error": recipe.max_error != Recipe.max_error and not adding,
            "--no-new-sections": not (recipe.new_sections or adding or moving),
        },
    )


def run_job(
    grammar: Grammar,
    sentences: Sequence[GoldSentence],
    recipe: Recipe,
    runner: TraceRunner,
    out: Path | None,
    folds: int | None,
) -> None:
    """Tune into `out` and list the changes; cross-validate if there are `folds`."""
    if out:
        tuned, attempts = tune(grammar, sentences, recipe, runner, lambda attempt: warn(_verdict(attempt)))
        write_grammar(tuned, out)
        kept = [attempt for attempt in attempts if attempt.is_kept]
        for attempt in kept:
            print(_change_list(attempt))
        warn(f"Wrote {out} with {sum(len(attempt.changes) for attempt in kept)} changes from tuning.")
    if folds:
        scores = []
        for fold, pair in enumerate(cross_validate(grammar, sentences, recipe, runner, folds), 1):
            scores.append(pair)
            warn(f"Fold {fold} of {folds} done.")
        print(_fold_table(scores))


def error_cut(before: MatchCounts, after: MatchCounts) -> float:
    """Compute by how many percent the error, 100 − F, has fallen."""
    return 100 * (after.f_score - before.f_score) / (100 - before.f_score) if before.has_errors else 0.0


def _verdict(attempt: Attempt) -> str:
    old, new, fate = attempt.before, attempt.after, "kept" if attempt.is_kept else "dropped"
    return (
        f"Round {attempt.round}, {attempt.step}: {len(attempt.changes)} {fate}. Held-out "
        f"F {old.f_score:.2f} → {new.f_score:.2f}, recall {old.recall:.2f} → {new.recall:.2f}."
    )


def _change_list(attempt: Attempt) -> str:
    lines = [_verdict(attempt)]
    for change in attempt.changes:
        lines.append(f"  {place(change.statement)}: {change.action}: {change.reason}.")
        lines.append(f"      {one_line(change.statement)}")
    return "\n".join(map(printable, lines)) + "\n"


def _fold_table(scores: Sequence[tuple[MatchCounts, MatchCounts]]) -> str:
    pooled = total(before for before, _ in scores), total(after for _, after in scores)
    return format_table(
        ("fold", "tokens", "recall before", "recall after", "F before", "F after", "error cut %"),
        [
            (name, old.tokens, old.recall, new.recall, old.f_score, new.f_score, error_cut(old, new))
            for name, (old, new) in (*enumerate(scores, 1), ("all", pooled))
        ],
    )
