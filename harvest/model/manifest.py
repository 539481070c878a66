"""`manifest.json`: what makes a folder a model, and what it says about itself."""

import json
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from cgstream.errors import InputError
from harvest.model.schema import LATER_TABLES
from harvest.model.settings import Counting, Rules, Scoring

FORMAT = "cgharvest-model"
FORMAT_VERSION = 2
MANIFEST = "manifest.json"
INDEX = "index.bin"
WEIGHTS = "weights"  # the table that only a trained model has
PACKED_WEIGHTS = "weights.bin"

_LARGE = 64 << 20


@dataclass
class SourceCounts:
    """What one corpus file gave. Whether it has lemmas and heads goes by its first tokens."""

    path: str
    format: str
    tokens: int = 0
    sentences: int = 0
    ambiguous: int = 0
    unknown: int = 0
    skipped_lines: int = 0
    has_lemmas: bool = True
    has_heads: bool = True


@dataclass(frozen=True)
class Manifest:
    """`rows` has the size of each table, and `files` the bytes and CRC-32 of each file."""

    counting: Counting
    scoring: Scoring
    sources: list[SourceCounts]
    rows: dict[str, int] = field(default_factory=dict)
    files: dict[str, dict[str, int]] = field(default_factory=dict)
    format_version: int = FORMAT_VERSION

    @property
    def rules(self) -> Rules:
        return self.counting.rules

    @property
    def only_source(self) -> str | None:
        """The path of the corpus file, if just one gave tokens. `examples` then leaves its `source` null."""
        paths = {source.path for source in self.sources if source.tokens}
        return source_name(paths.pop()) if len(paths) == 1 else None

    @property
    def totals(self) -> dict[str, int]:
        names = ("tokens", "sentences", "ambiguous", "unknown", "skipped_lines")
        return {name: sum(getattr(source, name) for source in self.sources) for name in names}

    @property
    def tokens(self) -> int:
        return self.totals["tokens"]

    def stored(self, tables: Iterable[str]) -> list[str]:
        """Return those of the tables that the model has a file for. An older one lacks some."""
        return [table for table in tables if table not in LATER_TABLES or table in self.rows]

    def to_json(self) -> dict[str, Any]:
        counting = {name: value for name, value in asdict(self.counting).items() if name not in Rules._fields}
        return {
            "format": FORMAT,
            "format_version": self.format_version,
            **self.totals,
            "tagset": counting.pop("tagset"),
            "settings": counting | asdict(self.scoring),
            "rules": self.rules._asdict(),
            "rows": self.rows,
            "files": self.files,
            "sources": [asdict(source) for source in self.sources],
        }


def source_name(path: str) -> str:
    """Spell a path as `examples` stores it, with escapes for any bytes that are not UTF-8."""
    return path.encode(errors="backslashreplace").decode()


def write_manifest(folder: Path, manifest: Manifest) -> None:
    (folder / MANIFEST).write_text(json.dumps(manifest.to_json(), indent=1) + "\n", encoding="utf-8")


def is_model(folder: Path) -> bool:
    """Tell whether a folder's manifest calls it a model, be it whole or damaged."""
    path = folder / MANIFEST
    return path.is_file() and f'"{FORMAT}"'.encode() in path.read_bytes()


def read_manifest(folder: Path) -> Manifest:
    """Read a model's manifest. Refuse a folder that is no model, and a model of a later format."""
    if not (folder / MANIFEST).is_file():
        cause = f"not a model: it has no {MANIFEST}" if folder.exists() else "no such model"
        remedy = "Name the model first, or make one with: cgharvest harvest CORPUS --out MODEL"
        if is_model(folder / "model"):
            remedy = f"Did you mean {folder / 'model'}?"
        raise InputError(f"{cause}. {remedy}", folder)
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            cause = f"the model has format {stored['format_version']}, newer than {FORMAT_VERSION}."
            raise InputError(f"{cause} Upgrade cgharvest.", folder)
        settings, rules = stored["settings"], Rules(**stored.get("rules", {}))
        return Manifest(
            Counting(
                stored["tagset"],
                settings["ambiguous"],
                settings["classes"],
                settings.get("examples", 1),
                rules.dedupe,
                rules.particle_verbs,
                rules.pronouns,
            ),
            Scoring(settings["min_count"], settings["weighting"], settings["constant"]),
            [SourceCounts(**source) for source in stored["sources"]],
            stored["rows"],
            stored["files"],
            stored["format_version"],
        )
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(folder, MANIFEST, "cannot be read") from error


def damaged(folder: Path, name: str, fault: str) -> InputError:
    """Make the error for a model with a bad file, with the remedy for that file."""
    remedy = "Restore it from a copy, or harvest again."
    if name in (INDEX, PACKED_WEIGHTS):
        remedy = "Rebuild it with: cgharvest reindex MODEL"
    return InputError(f"the model is damaged: {name} {fault}. {remedy}", folder)


def fingerprint(path: Path) -> dict[str, int]:
    """Return a file's size and CRC-32, as the manifest records them."""
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            checksum = zlib.crc32(chunk, checksum)
        return {"bytes": file.tell(), "crc32": checksum}


def check_files(folder: Path, manifest: Manifest, names: Iterable[str], *, thorough: bool = False) -> None:
    """Refuse a model in which one of these files is gone or changed.

    Of a large file only the size is checked, unless `thorough`.
    """
    for name in names:
        path, recorded = folder / name, manifest.files.get(name, {})
        if not path.is_file():
            raise damaged(folder, name, "is missing")
        size = path.stat().st_size
        if size != recorded.get("bytes") or ((thorough or size < _LARGE) and fingerprint(path) != recorded):
            raise damaged(folder, name, "has changed since it was written")
