"""The folder of the parses, which outlives the model.

000001.conllu.gz   the corpus of the last run, block by block; it can be harvested like any other
.kept/KEY.gz       every block that was ever parsed here, named by a digest of its text and its parser
.kept/KEY.json     what that block held; it is written last, and so marks the block as done
"""

import gzip
import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from cgstream.errors import InputError
from cgstream.files.full_disk import naming_full_disk
from cgstream.files.outputs import replacing

_KEPT = ".kept"
_SHOWN = re.compile(r"[0-9]{6,}\.\w+\.gz")
_SOURCE = "# source = "
_COMPRESSION = 3  # gzip's default of 9 would add a tenth to the time of a fast parser


class Parse(NamedTuple):
    """What a parsed block holds.

    `long_sentences` has the part and the line within it of each sentence that was cut. `problems` has the
    same and the cause for each malformed line.
    """

    format_name: str
    sources: list[str]
    sentences: int
    has_trees: bool
    long_sentences: list[tuple[int, int]]
    problems: list[tuple[int, int, str]]


class Store:
    """An open folder of parses. `scratch` is emptied before and after each run."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.kept = path / _KEPT
        self.scratch = self.kept / "scratch"

    def find(self, key: str) -> Parse | None:
        """Look up a block that is done, and whose file is whole."""
        try:
            record = json.loads(self._record(key).read_bytes())
            return Parse(**record) if record.pop("bytes") == self._text(key).stat().st_size else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def keep(self, key: str, parse: Parse, texts: Sequence[Sequence[str]]) -> None:
        """Store a block, given the sentences from each of its sources."""
        # An Apertium stream has no comments.
        labels = [_label(name) * (parse.format_name != "apertium") for name in parse.sources]
        text = "".join(label + each for label, own in zip(labels, texts, strict=True) for each in own)
        packed = gzip.compress(text.encode(), _COMPRESSION, mtime=0)
        with replacing(self._text(key), self.scratch) as draft:
            draft.write_bytes(packed)
        with replacing(self._record(key), self.scratch) as draft:
            draft.write_text(json.dumps(parse._asdict() | {"bytes": len(packed)}))

    def show(self, blocks: Sequence[tuple[str, Parse, list[str]]]) -> list[Path]:
        """Make these blocks the folder's corpus, and return their files.

        Each comes with its key, and with the names that its sources have now, since files may have moved.
        """
        for path in self.path.iterdir():
            if _SHOWN.fullmatch(path.name):
                path.unlink()
        paths: list[Path] = []
        for key, parse, sources in blocks:
            paths.append(self.path / f"{len(paths) + 1:06}.{parse.format_name}.gz")
            if sources == parse.sources:
                _link(self._text(key), paths[-1])
            else:
                self._relabel(key, dict(zip(parse.sources, sources, strict=True)), paths[-1])
        return paths

    def _relabel(self, key: str, names: dict[str, str], target: Path) -> None:
        labels = {_label(old): _label(new) for old, new in names.items()}
        text = gzip.decompress(self._text(key).read_bytes()).decode()
        text = re.sub(f"{_SOURCE}.*\n", lambda found: labels.get(found[0], found[0]), text)
        with replacing(target, self.scratch) as draft:
            draft.write_bytes(gzip.compress(text.encode(), 1, mtime=0))

    def _text(self, key: str) -> Path:
        return self.kept / f"{key}.gz"

    def _record(self, key: str) -> Path:
        return self.kept / f"{key}.json"


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Take sole use of `folder`, which must be free, empty, or a folder of parses."""
    store = Store(folder.resolve())
    if folder.exists() and not store.kept.is_dir() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError("exists and is not a folder of parses. Name another with --parses.", folder)
    with naming_full_disk(store.path):
        store.kept.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(store.kept / "lock").acquire(blocking=False)
        except Timeout as error:
            raise InputError("another run is using these parses. Wait for it.", folder) from error
        with lock:
            shutil.rmtree(store.scratch, ignore_errors=True)
            store.scratch.mkdir()
            try:
                yield store
            finally:
                shutil.rmtree(store.scratch, ignore_errors=True)
                if [path.name for path in store.path.rglob("*") if path.name != "lock"] == [_KEPT]:
                    shutil.rmtree(store.path, ignore_errors=True)


def _label(source: str) -> str:
    """Spell the comment by which the harvest knows a sentence's file."""
    return f"{_SOURCE}{' '.join(source.split())}\n".encode(errors="replace").decode()


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:  # some file systems have no links
        shutil.copyfile(source, target)
