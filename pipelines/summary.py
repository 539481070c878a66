"""What the commands say about a model."""

from collections.abc import Iterator
from pathlib import Path

from harvest.manifest import Manifest


def describe(path: Path, manifest: Manifest) -> str:
    """A few lines on what a model holds."""
    return "\n".join(_lines(path, manifest))


def _lines(path: Path, manifest: Manifest) -> Iterator[str]:
    totals, rows, files = manifest.totals, manifest.rows, len(manifest.sources)
    formats = ", ".join(sorted({source.format for source in manifest.sources}))
    tagset = manifest.counting.tagset["name"]
    yield f"{path}: {files:,} {'file' if files == 1 else 'files'}, {formats}, tagset {tagset}"
    yield f"  tokens     {totals['tokens']:,} in {totals['sentences']:,} sentences"
    yield f"  types      {rows['forms']:,} forms, {rows['lemmas']:,} lemmas, {rows['compounds']:,} compounds"
    is_skipping = manifest.counting.ambiguous == "skip" and 5 * totals["ambiguous"] > totals["tokens"]
    yield f"  ambiguous  {totals['ambiguous']:,}" + " (not counted; see --ambiguous)" * is_skipping
    yield f"  unknown    {totals['unknown']:,}"
    yield f"  skipped    {totals['skipped_lines']:,} lines"
    if rows["depgrams"]:
        yield f"  dep-grams  {rows['depgrams']:,}, with {rows['dep_classes']:,} that have a semantic class"
    else:
        yield "  dep-grams  none: the corpus has no dependencies with functions"
