"""Edit units before another rewriter sees them."""

from collections.abc import Callable, Sequence

from enrich.rewrite.rewriting import Rewriter, Rewritten


class PreEditedRewriter(Rewriter):
    """Passes each unit through `edit`, and then to `rewriter`. Units without `clue` need no edit."""

    def __init__(self, edit: Callable[[str], str], rewriter: Rewriter, clue: str = "") -> None:
        super().__init__(rewriter.format)
        self._edit = edit
        self._rewriter = rewriter
        self._clue = clue
        self.piece_size = rewriter.piece_size

    def rewrite(self, units: Sequence[str]) -> str:
        edited = list(map(self._edit, units)) if self._clue in "".join(units) else units
        output = self._rewriter.rewrite(edited)
        found = self._rewriter.problems
        pairs = zip(units, edited, strict=True) if found else ()
        self.problems = {text: found[new] for text, new in pairs if new in found}
        return output

    def rewrite_run(self, run: memoryview, /) -> Rewritten | None:
        return None if self._clue.encode() in run.tobytes() else self._rewriter.rewrite_run(run)

    def release(self) -> str:
        return self._rewriter.release()
