"""Learn and rank in another process. In a thread, that work would hold up the page."""

import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Condition, Thread

from cgstream.errors import InputError
from pipelines.review.placing import Placed
from pipelines.review.questions import Ranker, Ranking
from pipelines.review.training import Trainer


class Learner:
    """Keeps `ranking` as new as it can. If the other process dies, the last one stays."""

    def __init__(self, connection: Connection, answers: Sequence[Placed]) -> None:
        self._connection = connection
        self._changed = Condition()
        self._wanted = self._learnt = list(answers)
        self.has_failed = False
        self.ranking = self._rank(self._learnt)
        Thread(target=self._keep_up, daemon=True).start()

    @property
    def is_current(self) -> bool:
        """Whether the ranking knows every answer and the whole text."""
        return self._learnt == self._wanted and self.ranking.is_whole

    def teach(self, answers: Sequence[Placed]) -> None:
        """Ask for a ranking after these answers, and return at once."""
        with self._changed:
            self._wanted = list(answers)
            self._changed.notify()

    def _rank(self, answers: list[Placed]) -> Ranking:
        self._connection.send(answers)
        ranking: Ranking = self._connection.recv()
        return ranking

    def _keep_up(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                with self._changed:
                    self._changed.wait_for(lambda: not self.is_current)
                    answers = self._wanted
                self.ranking, self._learnt = self._rank(answers), answers
        self.has_failed = True


@contextmanager
def learning(trainer: Trainer, answers: Sequence[Placed]) -> Iterator[Learner]:
    """Start a learner, and give it once it has a ranking. Its process ends with this one, even if killed.

    Args:
        trainer: The text and the model, of which the other process makes its own copy.
        answers: Those given so far.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(
        target=_serve_rankings, args=(theirs, trainer.model, trainer.keep_weights), daemon=True
    )
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # it inherits this, and so leaves Ctrl-C to us
    try:
        process.start()
    finally:
        signal.signal(signal.SIGINT, usual)
    theirs.close()
    try:
        try:
            ours.send(trainer.pool)
            learner = Learner(ours, answers)
        except (EOFError, OSError) as error:
            raise InputError(
                "the learner has stopped. If memory ran out, review a part of it.", trainer.pool.name
            ) from error
        yield learner
    finally:
        process.kill()


def _serve_rankings(connection: Connection, model: Path, keep_weights: bool) -> None:
    with suppress(EOFError, ConnectionError):
        ranker = Ranker(Trainer(connection.recv(), model, keep_weights=keep_weights))
        while True:
            connection.send(ranker.rank(connection.recv()))
