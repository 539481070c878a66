"""What the commands say about a model."""

from collections.abc import Iterator
from pathlib import Path

from harvest.model.manifest import Manifest


def describe(path: Path, manifest: Manifest) -> str:
    """A few lines on what a model holds."""
    return "\n".join(_lines(path, manifest))


def _lines(path: Path, manifest: Manifest) -> Iterator[str]:
    totals, rows, files = manifest.totals, manifest.rows, len(manifest.sources)
    formats = ", ".join(sorted({source.format for source in manifest.sources}))
    tagset = manifest.counting.tagset["name"]
    yield f"{path}: {_number(files, 'file')}; format {formats}; tagset {tagset}"
    yield f"  tokens     {totals['tokens']:,} in {_number(totals['sentences'], 'sentence')}"
    yield "  types      " + ", ".join(
        _number(rows[f"{kind}s"], kind) for kind in ("form", "lemma", "compound")
    )
    is_skipping = manifest.counting.ambiguous == "skip" and 5 * totals["ambiguous"] > totals["tokens"]
    yield f"  ambiguous  {totals['ambiguous']:,}" + " (not counted; see --ambiguous)" * is_skipping
    yield f"  unknown    {totals['unknown']:,}"
    yield f"  skipped    {_number(totals['skipped_lines'], 'line')}"
    if rows["depgrams"]:
        yield f"  dep-grams  {rows['depgrams']:,}, with {rows['dep_classes']:,} that have a semantic class"
    else:
        yield "  dep-grams  none: the corpus has no dependencies with functions"


def _number(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)
