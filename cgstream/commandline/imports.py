"""Keep pandas out of a command that has no use for it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class _NoPandas:
    def find_spec(self, name: str, *_where: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("this command runs without pandas", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    """Arrow imports pandas if it can, only to ask whether a list is a Series. That takes half a second."""
    finder = _NoPandas()
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
