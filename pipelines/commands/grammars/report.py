"""`cgharvest report`"""

from typing import Annotated

import typer

from cgeval.streaming.files import collecting_garbage_rarely
from cgstream.commandline.console import warn
from cgstream.commandline.options import EncodingOption, JobsOption, TagsetOption
from cgtune import options


@collecting_garbage_rarely()
def report(
    grammar: options.GrammarArgument,
    ambiguous: options.InputOption,
    gold: options.GoldOption,
    tsv: Annotated[bool, typer.Option("--tsv", help="Print TSV, in the grammar's order.")] = False,
    examples: Annotated[int, typer.Option(min=0, metavar="N", help="Errors to show for each rule.")] = 3,
    functions: options.FunctionsOption = True,
    tagset: TagsetOption = None,
    encoding: EncodingOption = None,
    jobs: JobsOption = None,
    timeout: options.TimeoutOption = options.DEFAULT_TIMEOUT,
) -> None:
    """Count each rule's good and bad removals.

    Runs the grammar on the analyser's output, and holds each removed reading against the gold corpus.

    \b
    Example:
      cgharvest report eng.cg3 --input ambiguous.cg --gold gold.cg
    """
    from cgtune.engine import TraceRunner
    from cgtune.functions import with_functions
    from cgtune.inputs import read_checked_grammar, read_corpus
    from cgtune.records import rule_records
    from cgtune.report import describe_score, report_text, report_tsv

    rules = read_checked_grammar(grammar, encoding)
    sentences = read_corpus(ambiguous, gold, tagset, encoding, functions=functions)
    runner = TraceRunner(jobs, timeout)
    trace = runner.run(rules, with_functions(sentences, rules, runner))
    print((report_tsv if tsv else report_text)(rule_records(trace), examples), flush=True)
    warn(describe_score(trace))
