"""Run queries beside those of the caller. Alone, a query leaves cores idle as it starts, sorts and ends."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from harvest.model.database import Connection

Job = Callable[[Connection], None]

_RETRY_SECONDS = 0.05


@contextmanager
def background(connection: Connection, *, is_parallel: bool) -> Iterator[Callable[[Job], Future[None]]]:
    """Yield a function that starts a job. Jobs run in turn; unless `is_parallel`, the caller waits.

    All have ended when the block does. If it fails, they are stopped.
    """
    jobs: list[Future[None]] = []
    with connection.cursor() as cursor, ThreadPoolExecutor(1) as thread:

        def start(job: Job) -> Future[None]:
            jobs.append(thread.submit(job, cursor))
            if not is_parallel:
                jobs[-1].result()
            return jobs[-1]

        try:
            yield start
            for job in jobs:
                job.result()
        finally:
            running = [job for job in jobs if not job.cancel()]
            while wait(running, _RETRY_SECONDS).not_done:
                cursor.interrupt()
