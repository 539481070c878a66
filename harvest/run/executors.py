"""Where tasks run: in threads by default, since Arrow and NumPy release the GIL."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Executor(NamedTuple):
    """`submit` returns a future. `slots` tells how many tasks can run at this moment.

    `everywhere` calls a function on each worker, and gives the results by the workers' addresses.
    """

    submit: Callable[..., Any]
    slots: Callable[[], int]
    everywhere: Callable[[Callable[[], Any]], dict[str, Any]] = lambda function: {"": function()}

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], timeout: float | None = None
    ) -> Iterator[Result]:
        """Yield results in order. Items are drawn only a little ahead, so memory stays bounded.

        A result that takes more than `timeout` seconds after the one before is a TimeoutError.
        """
        pending: deque[Any] = deque()
        for item in items:
            pending.append(self.submit(function, item))
            while len(pending) > self.slots() + 1:
                yield pending.popleft().result(timeout)
        while pending:
            yield pending.popleft().result(timeout)


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    pool = ThreadPoolExecutor(jobs)
    try:
        yield Executor(pool.submit, lambda: jobs)
    finally:
        pool.shutdown(cancel_futures=True)
