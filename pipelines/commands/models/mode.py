"""`cgharvest mode`."""

import os
import shutil
import sys
import sysconfig
from difflib import SequenceMatcher
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cgstream.commandline.console import printable, warn
from cgstream.commandline.options import EncodingOption
from cgstream.errors import InputError
from cgstream.programs.modes import OUR_TAGGER, read_mode
from pipelines.options import ModelArgument

if TYPE_CHECKING:
    from pipelines.translations import Comparison


def mode(
    name: Annotated[
        str,
        typer.Argument(metavar="MODE", help="An installed Apertium mode, such as eng-cat, or a .mode file."),
    ],
    model: ModelArgument,
    compare: Annotated[
        Path | None,
        typer.Option(
            metavar="TEXT", help="Translate this file both ways, and print the sentences that differ."
        ),
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Print an Apertium mode with a model as its tagger.

    \b
    Example:
      cgharvest mode eng-cat run/model --compare text.txt
      cgharvest mode eng-cat run/model > modes/eng-cat.mode
      apertium -d . eng-cat < text.txt
    """
    from enrich.choice.chooser import Chooser
    from harvest.model.index import Index
    from pipelines.translations import compare_modes

    if encoding and not compare:
        raise InputError("--encoding is that of the text to --compare. Give both, or neither.")
    original = read_mode(name)
    needs_trace = Chooser.of_model(Index(model)).weighs_removed
    if needs_trace and not original.grammar:
        warn(
            f"{model} has learnt from a grammar's trace, but no cg-proc runs before this tagger. "
            f"For the best choices, build a model with: cgharvest bootstrap TEXT --mode {name}"
        )
    rewritten = original.with_tagger(_find_our_tagger(), model.absolute(), trace=needs_trace)
    if compare:
        _print_differences(compare_modes(original.text, rewritten, compare, encoding))
    else:
        sys.stdout.buffer.write(os.fsencode(rewritten))


def _find_our_tagger() -> Path:
    """Find the full path of `enrich-cohorts`, since Apertium may run outside our virtual environment."""
    folders = [sysconfig.get_path("scripts"), str(Path(sys.argv[0]).parent), *os.get_exec_path()]
    if found := shutil.which(OUR_TAGGER, path=os.pathsep.join(folders)):
        return Path(found).absolute()
    raise InputError("not found. Install cgharvest with pip, or put its commands on the PATH.", OUR_TAGGER)


def _print_differences(comparisons: list["Comparison"]) -> None:
    different = [each for each in comparisons if each.old != each.new]
    for source, old, new in different:
        typer.echo(f"text  {printable(source)}\nold   {_highlight(old, new)}\nnew   {_highlight(new, old)}\n")
    warn(f"{len(different):,} of {len(comparisons):,} sentences are translated differently.")


def _highlight(sentence: str, other: str) -> str:
    """Make the words bold that the other sentence lacks. Only a terminal is sent the codes for that."""
    words = printable(sentence).split()
    runs = SequenceMatcher(None, words, printable(other).split(), autojunk=False).get_matching_blocks()
    shared = {run.a + offset for run in runs for offset in range(run.size)}
    return " ".join(word if at in shared else typer.style(word, bold=True) for at, word in enumerate(words))
