"""What the commands say about a model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cgstream.commandline.console import printable
from cgstream.tagsets.loading import misfit
from cgstream.tagsets.tagset import Tagset
from harvest.model.manifest import Manifest
from harvest.model.schema import file_name

if TYPE_CHECKING:
    from harvest.run.ledger import ParseSummary

_NAMED = 5  # files or functions in one line
# Of the functions in the UD, VISL and GiellaLT corpora that we have, the shipped tagsets lack under 1%.
_MANY_UNKNOWN = 0.1


def describe(path: Path, manifest: Manifest) -> str:
    """Say in a few lines what a model holds."""
    return "\n".join(_lines(path, manifest))


def describe_parsing(parsing: "ParseSummary") -> Iterator[str]:
    """Yield the lines on what the parser did."""
    if parsing.blocks:
        new = parsing.blocks - parsing.reused_blocks
        yield f"  parsed     {new:,} of {_number(parsing.blocks, 'block')} now, by {parsing.parser}"
        yield f"             all are kept in {parsing.folder}, so another harvest need not parse them"
    layouts = {"hard-wrapped": parsing.wrapped_files, "with a paragraph a line": parsing.unwrapped_files}
    if found := [f"{_number(count, 'file')} {layout}" for layout, count in layouts.items() if count]:
        yield f"  text       {', '.join(found)}"
    if places := [f"{source}:{line}" for source, line in parsing.long_sentences]:
        yield f"  too long   {_number(len(places), 'sentence')}, parsed in pieces: {first_few(places)}"
    if parsing.files_with_trees:
        yield f"  not parsed {first_few(parsing.files_with_trees)}: the trees of the corpus are used"


def first_few(names: Sequence[str], shown: int = _NAMED) -> str:
    """List the first names, and count the rest."""
    more = f" and {len(names) - shown:,} more" * (len(names) > shown)
    return printable(", ".join(names[:shown])) + more


def _lines(path: Path, manifest: Manifest) -> Iterator[str]:
    totals, rows, files = manifest.totals, manifest.rows, len(manifest.sources)
    formats = ", ".join(sorted({source.format for source in manifest.sources}))
    tagset = Tagset(manifest.counting.tagset)
    yield f"{path}: {_number(files, 'file')}; format {formats}; tagset {tagset.name}"
    yield f"  tokens     {totals['tokens']:,} in {_number(totals['sentences'], 'sentence')}"
    yield "  types      " + ", ".join(
        _number(rows[f"{kind}s"], kind) for kind in ("form", "lemma", "compound")
    )
    is_skipping = manifest.counting.ambiguous == "skip" and 5 * totals["ambiguous"] > totals["tokens"]
    yield f"  ambiguous  {totals['ambiguous']:,}" + " (not counted; see --ambiguous)" * is_skipping
    yield f"  unknown    {totals['unknown']:,}"
    yield f"  skipped    {_number(totals['skipped_lines'], 'line')}"
    if names := [source.path for source in manifest.sources if not source.has_lemmas]:
        yield f"  lemmas     no lemmas in {first_few(names)}, so wordforms serve as lemmas"
    parts_of_speech, functions = _tag_counts(path)
    has_heads = any(source.has_heads for source in manifest.sources)
    unknown = _unknown_functions(tagset, functions) if has_heads else None
    if rows["depgrams"]:
        yield f"  dep-grams  {rows['depgrams']:,}, with {rows['dep_classes']:,} that have a semantic class"
    elif unknown:
        yield "  dep-grams  none"
    else:
        yield (
            "  dep-grams  none: the corpus has no dependencies with functions, so there are no collocations "
            "and no relational tags. Pass --parser for them."
        )
    if unknown:
        yield f"  functions  {unknown}"
    if doubt := misfit(tagset, parts_of_speech):
        yield f"  tagset     {doubt}"


def _tag_counts(model: Path) -> tuple[Counter[str], Counter[str]]:
    """Count the tokens of each part of speech, and those of each function."""
    from harvest.model.database import connect, parquet_scan  # --help starts sooner without DuckDB

    lemmas, labels = (parquet_scan([model / file_name(table)]) for table in ("lemmas", "labels"))
    queries = (
        f"SELECT pos, ceil(sum(count))::BIGINT FROM {lemmas} GROUP BY ALL",
        f"""SELECT tag, sum(count)::BIGINT FROM (
                SELECT unnest(string_split(label, ' ')) AS tag, sum(count) AS count
                FROM {labels} WHERE kind = 'function' GROUP BY label
            ) GROUP BY ALL ORDER BY tag""",
    )
    with connect() as connection:
        first, second = (Counter(dict(connection.execute(query).fetchall())) for query in queries)
    return first, second


def _unknown_functions(tagset: Tagset, functions: Counter[str]) -> str | None:
    unknown = Counter({tag: count for tag, count in functions.items() if not tagset.knows_function(tag)})
    if unknown.total() <= _MANY_UNKNOWN * functions.total():
        return None
    commonest = ", ".join(f"{printable(tag)} ({count:,})" for tag, count in unknown.most_common(_NAMED))
    return (
        f"{unknown.total() / functions.total():.0%} are unknown to the tagset and give no dep-grams: "
        f"{commonest}. Map them under [functions] in a file for --tagset, as in: subject = ['@SS']"
    )


def _number(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)
