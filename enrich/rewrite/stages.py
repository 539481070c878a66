"""Put a stage of work around another rewriter."""

from collections.abc import Callable, Sequence

from enrich.rewrite.rewriting import Rewriter, Rewritten


class Stage(Rewriter):
    """Hands everything to an `inner` rewriter. A subclass adds its own work."""

    def __init__(self, inner: Rewriter) -> None:
        super().__init__(inner.format)
        self.inner = inner
        self.piece_size = inner.piece_size

    def rewrite(self, units: Sequence[str]) -> str:
        output = self.inner.rewrite(units)
        self.problems = self.inner.problems
        return output

    def flush(self) -> str:
        return self.inner.flush()

    def finish(self) -> str:
        return self.inner.finish()


class EditingStage(Stage):
    """Passes each unit through `edit` first. Only units that hold the text `trigger` need that."""

    def __init__(self, edit: Callable[[str], str], inner: Rewriter, trigger: str = "") -> None:
        super().__init__(inner)
        self._edit, self._trigger = edit, trigger

    def rewrite(self, units: Sequence[str]) -> str:
        edited = list(map(self._edit, units)) if self._trigger in "".join(units) else units
        output = self.inner.rewrite(edited)
        found = self.inner.problems
        pairs = zip(units, edited, strict=True) if found else ()
        self.problems = {text: found[new] for text, new in pairs if new in found}
        return output

    def rewrite_run(self, run: memoryview, /) -> Rewritten | None:
        return None if self._trigger.encode() in run.tobytes() else self.inner.rewrite_run(run)
