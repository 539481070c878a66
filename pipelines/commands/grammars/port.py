"""`cgharvest port`"""

from pathlib import Path
from typing import Annotated

import typer

from cgeval.streaming.files import collecting_garbage_rarely
from cgstream.commandline.console import split_list, warn
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption, rare_option
from cgtune import options
from cgtune.tuning.recipe import Recipe


@collecting_garbage_rarely()
def port(
    grammar: options.GrammarArgument,
    ambiguous: options.InputOption,
    gold: options.GoldOption,
    out: options.OutOption = None,
    dictionaries: Annotated[
        list[Path] | None,
        typer.Option(
            "--dictionary",
            metavar="FILE",
            help="A word list or an Apertium bilingual dictionary. Repeat it to go through a third language.",
        ),
    ] = None,
    reverse: Annotated[
        bool, rare_option("--reverse", help="Read the dictionaries from right to left.")
    ] = False,
    tag_map: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table of the grammar's tags and the new language's."),
    ] = None,
    fail_safe: Annotated[
        str,
        rare_option(
            metavar="KIND", help="max selects the most frequent reading, min removes the rarest; or none."
        ),
    ] = "max",
    model: options.ModelOption = None,
    keep_recall: options.KeepRecallOption = Recipe.keep_recall,
    folds: options.FoldsOption = None,
    steps: options.StepsOption = options.DEFAULT_STEPS,
    rounds: options.RoundsOption = Recipe.rounds,
    functions: options.FunctionsOption = True,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
    timeout: options.TimeoutOption = options.DEFAULT_TIMEOUT,
) -> None:
    """Port a grammar to another language.

    Translates its words, maps its tags, and tunes the result on the new language's gold corpus.

    \b
    Example:
      cgharvest port cat.cg3 --dictionary cat-spa.autobil.bin --model spanish \\
          --input ambiguous.cg --gold gold.cg --out spa.cg3
    """
    from cgtune.engine import TraceRunner
    from cgtune.functions import with_functions
    from cgtune.inputs import read_checked_grammar, read_corpus
    from cgtune.porting.fail_safes import add_fail_safes
    from cgtune.porting.port import port_grammar
    from cgtune.porting.translation import read_tag_map
    from cgtune.tuning.job import check_output, check_recipe, run_job

    original = read_checked_grammar(grammar, encoding)
    check_output(out, folds, original, (ambiguous, gold, tag_map, *(dictionaries or ())))
    recipe = Recipe(tuple(split_list(steps)), rounds, keep_recall=keep_recall)
    check_recipe(recipe)
    options.warn_of_idle_flags("without --dictionary", {"--reverse": reverse and not dictionaries})
    tags = read_tag_map(tag_map, encoding) if tag_map else {}
    sentences = read_corpus(ambiguous, gold, tagset, encoding, model, functions=functions)
    ported = port_grammar(original, sentences, dictionaries or (), tags, reverse=reverse, encoding=encoding)
    start = add_fail_safes(ported.grammar, fail_safe, sentences)
    warn(ported.summary())
    runner = TraceRunner(jobs, timeout)
    run_job(start, with_functions(sentences, start, runner), recipe, runner, out, folds)
