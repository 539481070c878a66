"""`cgharvest review`."""

import shlex
import signal
import socket
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from cgstream.commandline.console import warn
from cgstream.commandline.options import EncodingOption, rare_option
from cgstream.errors import InputError
from pipelines.options import given
from pipelines.web.options import NoBrowserOption, PortOption

if TYPE_CHECKING:
    from pipelines.review.answer_file import AnswerFile
    from pipelines.review.progress import Review
    from pipelines.review.training import Trainer

_USUAL_PORT = 8471
_WITHOUT_FOLDER = "For a text in place of a folder"


def review(
    source: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="A bootstrap's folder, or the analyser's output for any text."),
    ],
    limit: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Stop when there are N answers in all. The usual goal is 500."),
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option(
            "--model", metavar="MODEL", help="The counts to build on.", rich_help_panel=_WITHOUT_FOLDER
        ),
    ] = None,
    answers: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            writable=True,
            help="The file of answers, to start or go on with.",
            rich_help_panel=_WITHOUT_FOLDER,
        ),
    ] = None,
    grammar: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A CG-3 grammar, whose verdicts become evidence.",
            rich_help_panel=_WITHOUT_FOLDER,
        ),
    ] = None,
    mode: Annotated[
        str | None,
        typer.Option(
            "--mode",
            metavar="MODE",
            help="An Apertium mode, such as eng-cat, whose grammar is the --grammar.",
            rich_help_panel=_WITHOUT_FOLDER,
        ),
    ] = None,
    answer_from: Annotated[
        Path | None, rare_option(metavar="GOLD", help="Answer from this gold standard, with no page.")
    ] = None,
    port: PortOption = None,
    no_browser: NoBrowserOption = False,
    timeout: Annotated[
        int | None,
        rare_option(min=1, metavar="SECONDS", help="Stop a grammar that is idle for so long. Default: 600."),
    ] = None,
    encoding: EncodingOption = None,
) -> None:
    """Answer the questions that teach a model most.

    They are asked in a local web page. When you stop with Ctrl-C, DIR/model is trained on the answers.

    \b
    Example:
      cgharvest review run
      cgharvest review ambiguous.cg --model model --grammar eng.cg3 --answers answers.tsv
    """
    from pipelines.web.server import listen

    flags = given(answers=answers, model=model, grammar=grammar, mode=mode, timeout=timeout)
    if source.is_dir() and flags:
        cause = (
            f"--{next(iter(flags))} is for a text. A bootstrap's folder has its own trace, model and answers."
        )
        raise InputError(f"{cause} Leave the flag out.", source)
    if source.is_dir() and encoding and not answer_from:
        warn("--encoding is not used, since the files of a bootstrap's folder are in UTF-8.")
    if answer_from and port is not None:
        warn("--port is not used, since --answer-from opens no page.")
    with ExitStack() as stack:
        listener = None if answer_from else stack.enter_context(listen(port, _USUAL_PORT))
        asker = _Asker(limit, answer_from, encoding, listener, open_browser=not no_browser)
        if source.is_dir():
            _review_folder(source, asker)
        elif model and answers:
            _review_text(source, asker, flags)
        else:
            cause = "is not a folder" if source.exists() else "no such file or folder"
            remedy = "Name the --out of a bootstrap, or give an analysed text with --model and --answers."
            raise InputError(f"{cause}. {remedy}", source)


class _Asker(NamedTuple):
    """Gets the answers: from the `gold` standard, or else from the page that is served on `listener`."""

    limit: int | None
    gold: Path | None
    encoding: str | None
    listener: socket.socket | None
    open_browser: bool

    def ask(self, trainer: "Trainer", file: "AnswerFile", next_step: str | None = None) -> "Review":
        from pipelines.review.background import learning
        from pipelines.review.progress import Review
        from pipelines.review.simulation import read_rights, simulate
        from pipelines.web.reviewing import reviewing_app
        from pipelines.web.server import run_server

        done = Review(trainer.pool, file)
        if self.gold:
            simulate(done, trainer, read_rights(self.gold, done.pool, self.encoding), self.limit)
        elif self.listener:
            with learning(trainer, done.answers) as learner, suppress(KeyboardInterrupt):
                signal.signal(signal.SIGTERM, signal.default_int_handler)  # ends the review as Ctrl-C does
                app = reviewing_app(done, learner, self.limit, next_step)
                run_server(app, self.listener, open_browser=self.open_browser)
            done.reload()
        agreed, latest = done.agreement
        lately = f" The model had guessed {agreed} of the last {latest}." if latest else ""
        warn(f"{file.path}: {done.count:,} answer{'s' * (done.count != 1)}.{lately}")
        return done


def _review_folder(path: Path, asker: _Asker) -> None:
    from pipelines.bootstrap.building import open_trainer, publish_model
    from pipelines.bootstrap.folder import reopen_folder
    from pipelines.review.answer_file import open_answers

    with reopen_folder(path) as folder:
        trainer = open_trainer(folder)
        with open_answers(folder.answers) as file:
            taught = publish_model(folder, trainer, asker.ask(trainer, file).answers)
    if taught:
        warn(f"{folder.model} has learnt from the {taught:,} of them that name a reading.")
    else:
        warn(f"No answer names a reading, so {folder.model} is the model that the bootstrap gave.")


def _review_text(text: Path, asker: _Asker, flags: dict[str, Any]) -> None:
    from cgstream.programs.modes import read_mode
    from cgstream.programs.process import DEFAULT_TIMEOUT
    from pipelines.review.answer_file import open_answers
    from pipelines.review.pool import read_pool
    from pipelines.review.training import Trainer, open_counts

    if "mode" in flags and "grammar" in flags:
        raise InputError("--mode gives the grammar. Leave out --grammar.")
    grammar = read_mode(flags["mode"]).grammar if "mode" in flags else flags.get("grammar")
    same = given(input=text, **flags, encoding=asker.encoding)
    words = (word for name, value in same.items() for word in (f"--{name}", str(value)))
    next_step = shlex.join(["cgharvest", "train", *words, "--out", "MODEL"])
    index = open_counts(flags["model"])
    with open_answers(flags["answers"]) as file:
        pool = read_pool(text, index, grammar, asker.encoding, flags.get("timeout", DEFAULT_TIMEOUT))
        asker.ask(Trainer(pool, flags["model"]), file, next_step)
    warn(f"Train with: {next_step}")
