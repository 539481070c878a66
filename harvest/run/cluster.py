"""Run tasks on a Dask cluster, and say what happened when a part of it dies."""

import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from cgstream.errors import InputError
from harvest.run.executors import Executor

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 60  # a scheduler that is silent for longer counts as gone
_FIRST_WORKER_SECONDS = 3600  # a batch queue may be slow to start one
_RESTART_SECONDS = 20  # a nanny starts a new worker within a few
_POLL_SECONDS = 1
_GO_ON = "then run the same command again: it goes on from here."


@contextmanager
def cluster_executor(address: str, shared: Path) -> Iterator[Executor]:
    """Use the workers of a scheduler, named by its address or its scheduler file. They must see `shared`."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            '--cluster needs Dask. In your clone of cgharvest, run: pip install ".[cluster]"'
        ) from error
    place = {"scheduler_file": address} if Path(address).is_file() else {"address": address}
    try:
        client = Client(**place, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError("no Dask scheduler answers here. Check the address and port.", address) from error
    with client:
        cluster = _Cluster(client, address)
        cluster.wait_for_first_worker()
        if not all(client.run(Path.is_dir, shared).values()):
            cause = "the workers cannot see this folder. Put --out and the corpus on a shared file system."
            raise InputError(cause, shared)
        yield Executor(cluster.submit, lambda: max(1, cluster.count_threads()), client.run)


class _Task(NamedTuple):
    """A future whose `result` watches the cluster while it waits."""

    result: Callable[..., Any]


class _Cluster:
    def __init__(self, client: "Client", address: str) -> None:
        self._client, self._address = client, address
        self._workers: set[str] = set()

    def wait_for_first_worker(self) -> None:
        deadline = time.monotonic() + _FIRST_WORKER_SECONDS
        if not self.count_threads():
            warnings.warn(f"{self._address}: the scheduler has no worker yet. Waiting for one.", stacklevel=1)
        while not self.count_threads():
            if time.monotonic() > deadline:
                raise InputError("no worker has come in an hour. Start one with: dask worker", self._address)
            time.sleep(_POLL_SECONDS)

    def count_threads(self) -> int:
        """Count the workers' threads, and warn of each worker that has gone since the last count."""
        with self._reaching_scheduler():
            threads: dict[str, int] = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        for worker in sorted(self._workers - threads.keys()) if threads else ():
            warnings.warn(f"{worker}: this worker was lost. The others take over its blocks.", stacklevel=1)
        self._workers = set(threads)
        return sum(threads.values())

    def submit(self, function: Callable[[Any], Any], item: object) -> _Task:
        with self._reaching_scheduler(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # a block may travel with its task
            future = self._client.submit(lambda: function(item), pure=False)
        return _Task(partial(self._result, future))

    def _result(self, future: "Future[Any]", timeout: float | None = None) -> Any:  # noqa: ANN401 - whatever the task returned
        from distributed import KilledWorker

        start = last_seen = time.monotonic()
        while timeout is None or time.monotonic() - start < timeout:
            with suppress(TimeoutError):
                try:
                    return future.result(_POLL_SECONDS if not future.done() else _ANSWER_SECONDS)
                except CancelledError as error:
                    raise self._lost_scheduler() from error
                except KilledWorker as error:
                    cause = "one block killed every worker that took it. See their logs,"
                    raise InputError(f"{cause} {_GO_ON}", self._address) from error
            if self.count_threads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > _RESTART_SECONDS:
                cause = f"the last worker has died, and no other came. Start new workers, {_GO_ON}"
                raise InputError(cause, self._address)
        raise TimeoutError

    @contextmanager
    def _reaching_scheduler(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost_scheduler()
        try:
            yield
        except (OSError, CancelledError, RuntimeError) as error:
            raise self._lost_scheduler() from error

    def _lost_scheduler(self) -> InputError:
        return InputError(
            f"the scheduler has died or stopped answering. Start it anew, {_GO_ON}", self._address
        )
