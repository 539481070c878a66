"""Where tasks run: in threads, since Arrow and NumPy release the GIL, or on a Dask cluster."""

import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cgstream.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 3600  # a batch queue may be slow to start the first worker


class Executor(NamedTuple):
    """`submit` returns a future. `slots` tells how many tasks can run at this moment.

    `everywhere` calls a function on each worker, and gives the results by the workers' addresses.
    """

    submit: Callable[..., Any]
    slots: Callable[[], int]
    everywhere: Callable[[Callable[[], Any]], dict[str, Any]] = lambda function: {"": function()}

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Results in order. Items are drawn only a little ahead of the workers, so memory stays bounded."""
        pending: deque[Any] = deque()
        for item in items:
            pending.append(self.submit(function, item))
            while len(pending) > self.slots() + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    pool = ThreadPoolExecutor(jobs)
    try:
        yield Executor(pool.submit, lambda: jobs)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_executor(address: str, shared: Path) -> Iterator[Executor]:
    """The workers of a scheduler, named by its address or its scheduler file. They must see `shared`."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError(
            '--cluster needs Dask. In your clone of cgharvest, run: pip install ".[cluster]"'
        ) from error
    place = {"scheduler_file": address} if Path(address).is_file() else {"address": address}
    try:
        client = Client(**place, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError("no Dask scheduler answers here. Check the address and port.", address) from error

    def submit(function: Callable[[Item], Result], item: Item) -> Any:  # noqa: ANN401 - Dask has no types
        with warnings.catch_warnings():  # a block of a compressed file travels with its task
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(lambda: function(item), pure=False)

    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            if not all(client.run(Path.is_dir, shared).values()):
                cause = (
                    "the workers cannot see this folder. Put --out and the corpus on a shared file system."
                )
                raise InputError(cause, shared)
            yield Executor(submit, lambda: max(1, sum(client.nthreads().values())), client.run)
        except (KilledWorker, TimeoutError) as error:
            cause = "no worker could do the work. See their logs, then run again to go on from here."
            raise InputError(cause, address) from error
