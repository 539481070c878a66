"""Give half of a long run of sentences to a forked copy of the filter.

The copy has the parent's open model and caches. If it fails in any way, the parent does its share too, and so
meets and reports the same fault.
"""

import atexit
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

from cgstream.commandline.console import available_cores
from cgstream.tokens import Problem
from enrich.rewrite.sentences import Report, SentenceTagger

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_MANY = 20_000  # units; fewer are done before a second process pays
_SEARCH = 1000  # units among which a full stop is sought
_JOINT = "\0"  # no unit has one


def can_fork() -> bool:
    """Whether there is a second core, on a system whose libraries bear a fork."""
    return sys.platform == "linux" and available_cores() > 1


class SharingTagger:
    """A `SentenceTagger` on two cores, with the same output."""

    def __init__(self, tagger: SentenceTagger) -> None:
        self._tagger = tagger
        self._has_failed = False
        self.finish = tagger.finish

    def feed(self, texts: Sequence[str], report: Report) -> str:
        """The output that these units complete. `report` is told of each one with malformed lines."""
        size, tagger = len(texts), self._tagger
        if size < _MANY or self._has_failed:
            return tagger.feed(texts, report)
        start = self._after_full_stop(texts, range(size // 2, size)[:_SEARCH])
        end = self._after_full_stop(texts, range(size - 1, size // 2, -1)[:_SEARCH])
        if not 0 < start < end or not self._send(texts[start:end]):
            return tagger.feed(texts, report)
        head = tagger.feed(texts[:start], report) + tagger.finish()
        try:
            middle, malformed = self._copy.recv()
        except (EOFError, OSError):
            self._has_failed = True
            return head + tagger.feed(texts[start:], report)
        for text, problems in malformed.items():
            report(text, problems)
        return "".join((head, middle, tagger.feed(texts[end:], report)))

    def _after_full_stop(self, texts: Sequence[str], places: Iterable[int]) -> int:
        return next((place + 1 for place in places if self._tagger.is_full_stop(texts[place])), 0)

    def _send(self, texts: Sequence[str]) -> bool:
        try:
            self._copy.send(_JOINT.join(texts))
        except OSError:
            self._has_failed = True
        return not self._has_failed

    @cached_property
    def _copy(self) -> "Connection":
        from multiprocessing.connection import Pipe  # the filter starts sooner without it

        ours, theirs = Pipe()
        if (child := os.fork()) == 0:
            ours.close()
            _serve(self._tagger, theirs)
        theirs.close()
        atexit.register(_dismiss, child, ours)
        return ours


def _dismiss(child: int, connection: "Connection") -> None:
    connection.close()
    with suppress(ChildProcessError):
        os.waitpid(child, 0)


def _serve(tagger: SentenceTagger, parent: "Connection") -> NoReturn:
    """Tag sentences until the parent has gone, or until one has token numbers, which reach beyond it."""
    with suppress(BaseException):
        os.closerange(0, 3)  # so that the rest of the user's pipe sees the parent's end at once
        tagger.restart()
        while True:
            malformed: dict[str, Sequence[Problem]] = {}
            output = tagger.feed(parent.recv().split(_JOINT), malformed.__setitem__) + tagger.finish()
            if tagger.has_numbers:
                break
            parent.send((output, malformed))
    os._exit(0)
