"""`cgharvest review`."""

import shlex
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.options import EncodingOption
from pipelines.web.options import NoBrowserOption, PortOption

_USUAL_PORT = 8471


def review(
    cohorts: Annotated[Path, typer.Argument(metavar="COHORTS", help="The analyser's output for any text.")],
    model: Annotated[
        Path, typer.Option("--model", metavar="MODEL", help="The counts to build on, such as a bootstrap's.")
    ],
    answers: Annotated[
        Path, typer.Option(metavar="FILE", help="The file of answers, to start or go on with.")
    ],
    grammar: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CG-3 grammar, whose verdicts become evidence.")
    ] = None,
    answer_from: Annotated[
        Path | None, typer.Option(metavar="GOLD", help="Answer from this gold standard, with no page.")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Stop when the file has so many answers.")
    ] = None,
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    timeout: Annotated[
        int, typer.Option(min=1, metavar="SECONDS", help="Stop a grammar that is idle for so long.")
    ] = 600,
    encoding: EncodingOption = None,
) -> None:
    """Answer, in a local web page, the questions that teach a model most. Then train it with --answers.

    \b
    Example:
      cgharvest review ambiguous.cg --model rounds/model --grammar eng.cg3 --answers answers.tsv
    """
    from pipelines.review.answer_file import open_answers
    from pipelines.review.background import learning
    from pipelines.review.pool import read_pool
    from pipelines.review.progress import Review
    from pipelines.review.simulation import read_rights, simulate
    from pipelines.review.training import open_counts
    from pipelines.web.reviewing import reviewing_app
    from pipelines.web.server import listen, run_server

    flags = {"input": cohorts, "answers": answers, "model": model, "grammar": grammar, "encoding": encoding}
    given = (part for name, value in flags.items() if value for part in (f"--{name}", str(value)))
    next_step = shlex.join(["cgharvest", "train", *given, "--out", "MODEL"])
    index = open_counts(model)
    with ExitStack() as stack:
        listener = None if answer_from else stack.enter_context(listen(port, _USUAL_PORT))
        file = stack.enter_context(open_answers(answers))
        done = Review(read_pool(cohorts, index, grammar, encoding, timeout), file)
        if answer_from:
            simulate(done, index, read_rights(answer_from, done.pool, encoding), limit)
        elif listener:
            learner = stack.enter_context(learning(done.pool, model, done.answers))
            with suppress(KeyboardInterrupt):
                run_server(
                    reviewing_app(done, learner, limit, next_step), listener, open_browser=not no_browser
                )
    agreed, latest = done.agreement
    lately = f" The model had guessed {agreed} of the last {latest}." if latest else ""
    warn(f"{answers}: {done.count:,} answer{'s' * (done.count != 1)}.{lately}\nTrain with: {next_step}")
