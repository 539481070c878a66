"""`cgharvest tune`"""

from cgeval.streaming.files import collecting_garbage_rarely
from cgstream.commandline.console import split_list
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption
from cgtune import options
from cgtune.tuning.recipe import Recipe


@collecting_garbage_rarely()
def tune(
    grammar: options.GrammarArgument,
    ambiguous: options.InputOption,
    gold: options.GoldOption,
    out: options.OutOption = None,
    keep_recall: options.KeepRecallOption = Recipe.keep_recall,
    folds: options.FoldsOption = None,
    model: options.ModelOption = None,
    steps: options.StepsOption = options.DEFAULT_STEPS,
    rounds: options.RoundsOption = Recipe.rounds,
    max_error: options.MaxErrorOption = Recipe.max_error,
    forgive: options.ForgiveOption = Recipe.forgiven,
    new_sections: options.NewSectionsOption = Recipe.new_sections,
    functions: options.FunctionsOption = True,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
    timeout: options.TimeoutOption = options.DEFAULT_TIMEOUT,
) -> None:
    """Tune a grammar against a gold corpus.

    Writes a new grammar, and lists what changed and why.

    \b
    Example:
      cgharvest tune eng.cg3 --input ambiguous.cg --gold gold.cg --keep-recall --out eng.tuned.cg3
    """
    from cgtune.engine import TraceRunner
    from cgtune.functions import with_functions
    from cgtune.inputs import read_checked_grammar, read_corpus
    from cgtune.tuning.job import check_output, check_recipe, run_job

    original = read_checked_grammar(grammar, encoding)
    check_output(out, folds, original, (ambiguous, gold))
    recipe = Recipe(tuple(split_list(steps)), rounds, max_error, forgive, new_sections, keep_recall)
    check_recipe(recipe)
    sentences = read_corpus(ambiguous, gold, tagset, encoding, model, functions=functions)
    runner = TraceRunner(jobs, timeout)
    run_job(original, with_functions(sentences, original, runner), recipe, runner, out, folds)
