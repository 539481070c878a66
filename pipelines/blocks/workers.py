"""Run a task on each block of a corpus, on all cores or on a cluster, so that a killed run resumes by block.

These tasks are mostly Python, so they run in processes. A plain harvest's are Arrow's, and run in threads.
"""

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor

from cgstream.commandline.launch import start_worker
from cgstream.errors import InputError
from cgstream.programs.process import check_installed
from harvest.run.cluster import cluster_executor
from harvest.run.executors import Executor
from harvest.run.resuming import Done, digest, run_once

Block = TypeVar("Block")
Result = TypeVar("Result")


class Workers(NamedTuple):
    """Where tasks run, and the `folder` below which they write. Without an executor, they run here."""

    folder: Path
    executor: Executor | None = None
    is_remote: bool = False

    def check(self, programs: Sequence[str], files: Sequence[Path] = ()) -> None:
        """Refuse to start if a worker lacks something that the tasks need, and name that worker.

        Args:
            programs: Names to be found on the PATH, or paths of programs.
            files: Absolute paths of the files that the programs read.
        """
        self.check_everywhere(partial(_check_present, programs, files))

    def check_everywhere(self, check: Callable[[], object]) -> None:
        """Call `check` on each worker. An InputError there is raised with the worker's name."""
        find = partial(_refusal, check)
        found = self.executor.everywhere(find) if self.executor and self.is_remote else {"": find()}
        lacking = {worker: error for worker, error in sorted(found.items()) if error}
        for error in lacking.values():
            names = ", ".join(worker for worker, own in lacking.items() if own.source == error.source)
            raise InputError(error.cause, f"{error.source} on the worker {names}" if names else error.source)

    def map(
        self, task: Callable[[Block], Result], blocks: Iterable[Block], timeout: float | None = None
    ) -> Iterator[Result]:
        """Run a task that stores its own work on each block. The arguments are as for `Executor.map`."""
        return self.executor.map(task, blocks, timeout) if self.executor else map(task, blocks)

    def run(
        self, task: Callable[[Block, Path], Result], blocks: Iterable[Block], depends_on: object
    ) -> Iterator[Done[Result]]:
        """Run a task on each block that no earlier run has finished, and yield all of them in order.

        Args:
            task: A function of a block and an empty folder. It, the blocks and the results must pickle.
            blocks: Drawn only a little ahead of the workers. A block is told from others as by `digest`.
            depends_on: The task's name and all else that decides its output, also as for `digest`.
        """
        earlier = set(self.folder.iterdir())
        work = partial(_run_task, task, self.folder, digest(depends_on))
        rest = iter(blocks)
        first = list(islice(rest, 2))
        if self.executor is None or (len(first) < 2 and not self.is_remote):  # not worth starting a process
            done: Iterator[Done[Result]] = map(work, chain(first, rest))
        else:
            done = self.executor.map(work, chain(first, rest))
        # A task that a lost worker had finished runs again, and finds its own block.
        return (each._replace(is_reused=each.is_reused and each.folder in earlier) for each in done)


@contextmanager
def open_workers(
    folder: Path, jobs: int, cluster: str | None = None, *, isolate: bool = False
) -> Iterator[Workers]:
    """Start processes on this machine, or connect to the workers of a Dask cluster.

    Args:
        folder: An existing folder for the blocks, by its absolute path. Keep it to resume.
        jobs: The number of local processes.
        cluster: A scheduler's address or file, if the tasks are to run there.
        isolate: Start a process even for one job, so that a task which crashes or hangs can be reported.
    """
    if cluster:
        with cluster_executor(cluster, folder) as executor:
            yield Workers(folder, executor, is_remote=True)
    elif jobs == 1 and not isolate:
        yield Workers(folder)
    else:
        pool = ProcessPoolExecutor(jobs, initializer=start_worker, initargs=(os.getpid(),))
        try:
            yield Workers(folder, Executor(pool.submit, lambda: jobs))
        except BrokenProcessPool as error:
            cause = "a worker was killed, perhaps for its memory. Run again, with fewer --jobs, to go on."
            raise InputError(cause) from error
        finally:
            pool.shutdown(kill_workers=True)


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause the search for reference cycles, which would walk a block's many tuples again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_present(programs: Sequence[str], files: Sequence[Path]) -> None:
    for program in programs:
        check_installed(program)
    for path in files:
        if not path.exists():
            raise InputError("no such file. Put it at this path.", path)


def _refusal(check: Callable[[], object]) -> InputError | None:
    try:
        check()
    except InputError as error:
        return error
    return None


def _run_task(task: Callable[[Block, Path], Result], work: Path, settings: str, block: Block) -> Done[Result]:
    with without_collection():
        return run_once(partial(task, block), work, [settings, block])
