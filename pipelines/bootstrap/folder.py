"""The folder of a bootstrap. A file appears there only when it is whole, so what exists need not be redone.

bootstrap.json     marks the folder as ours, and has a digest of what each step was made from
analysed           the analyser's output, if the corpus is raw text
trace              the grammar's trace, from which a review draws its questions
round-N/           `annotated`, the grammar's output; `model`, its counts; `choices`, to compare with
teacher/           `model`, as learnt from a tagger or a parser; `tagged`, the tagger's output
parses/            the parser's output
answers.tsv        the answers of a review
model              the teacher's model or the chosen round's, trained on the answers if there are any
report.json        the figures
.bootstrap.blocks  the blocks that a run has finished, until it ends
"""

import hashlib
import json
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cgstream.errors import InputError
from cgstream.files.full_disk import naming_full_disk
from cgstream.files.outputs import check_output, replacing
from harvest.model.manifest import check_files, read_manifest

_FORMAT = "cgharvest-bootstrap"
_STATE, _LOCK, _SCRATCH = "bootstrap.json", ".bootstrap.lock", ".bootstrap.work"
_BLOCKS = ".bootstrap.blocks"
_ROUND = re.compile(r"round-[1-9][0-9]*")


class Folder:
    """An open bootstrap folder. `scratch` is emptied before and after each run."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.scratch = path / _SCRATCH
        self.blocks = path / _BLOCKS
        self.analysed = path / "analysed"
        self.trace = path / "trace"
        self.teacher = path / "teacher"
        self.parses = path / "parses"
        self.answers = path / "answers.tsv"
        self.model = path / "model"
        self.report = path / "report.json"
        self._state = _read_state(path) or {"format": _FORMAT}

    def round(self, number: int) -> Path:
        return self.path / f"round-{number}"

    def rounds(self) -> list[Path]:
        return [path for path in self.path.iterdir() if _ROUND.fullmatch(path.name)]

    def renew(self, step: str, inputs: object, products: Iterable[Path]) -> bool:
        """Remove a step's products if they were made from other inputs, and say whether any were."""
        digest = hashlib.sha256(json.dumps(inputs, sort_keys=True, default=_content).encode()).hexdigest()
        if self._state.get(step) == digest:
            return False
        stale = [path for path in products if path.exists()]
        for path in stale:
            path.rename(self.scratch / f"stale-{path.name}")
        self._state[step] = digest
        self.save_state()
        for path in self.scratch.glob("stale-*"):
            shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
        return bool(stale)

    def save_state(self) -> None:
        self.write_json(self.path / _STATE, self._state)

    def write_json(self, path: Path, value: object) -> None:
        with replacing(path, self.scratch) as draft:
            draft.write_text(json.dumps(value, indent=1) + "\n", "utf-8")

    def join(self, blocks: Sequence[Path], targets: Mapping[str, Path], *, keep: bool = False) -> None:
        """Join the files of each name in the folders `blocks`, which then go unless we `keep` them."""
        for name, target in targets.items():
            with replacing(target, self.scratch) as draft, draft.open("wb") as file:
                for block in blocks:
                    file.write((block / name).read_bytes())
        for block in () if keep else blocks:
            shutil.rmtree(block, ignore_errors=True)

    @property
    def base(self) -> Path | None:
        """The model that the last finished run gave, before any answers."""
        name = self._state.get("base", "")
        is_ours = name == self.teacher.name or _ROUND.fullmatch(name)
        return self.path / name / "model" if is_ours and (self.path / name / "model").is_dir() else None

    def choose(self, base: Path) -> None:
        """Note which model the answers are to build on."""
        self._state["base"] = base.parent.name
        self.save_state()


@contextmanager
def open_folder(out: Path, inputs: Sequence[Path]) -> Iterator[Folder]:
    """Lock the folder `out`, which must be new, empty or a bootstrap's, and apart from the inputs."""
    path = out.resolve()
    check_output(out, inputs)
    for name in inputs:
        if path.is_relative_to(name.resolve()):  # the next run would read the rounds as part of the corpus
            raise InputError(f"lies in the input {name}. Choose an --out apart from it.", out)
    is_free = not path.exists() or (
        path.is_dir() and {p.name for p in path.iterdir()} <= {_LOCK, _SCRATCH, _BLOCKS}
    )
    if not is_free and not _read_state(path):
        raise InputError(
            "exists and is not a bootstrap's folder, so it is not used. Choose another --out.", out
        )
    with naming_full_disk(path), _locked(path, out):
        folder = Folder(path)
        shutil.rmtree(folder.scratch, ignore_errors=True)
        folder.scratch.mkdir()
        folder.blocks.mkdir(exist_ok=True)
        try:
            yield folder
            shutil.rmtree(folder.blocks)
        finally:
            shutil.rmtree(folder.scratch, ignore_errors=True)


@contextmanager
def reopen_folder(path: Path) -> Iterator[Folder]:
    """Lock the folder of an earlier bootstrap, for a review."""
    if not _read_state(path):
        remedy = "Name the --out of a bootstrap, or give an analysed text with --model and --answers."
        raise InputError(f"is not a bootstrap's folder. {remedy}", path)
    with _locked(path, path):
        yield Folder(path)


def is_whole(model: Path) -> bool:
    """Tell whether a step's model is there, and undamaged."""
    try:
        manifest = read_manifest(model)
        check_files(model, manifest, manifest.files)
    except InputError:
        return False
    return True


def _locked(path: Path, out: Path) -> AbstractContextManager[object]:
    path.mkdir(parents=True, exist_ok=True)
    try:
        return FileLock(path / _LOCK).acquire(blocking=False)
    except Timeout as error:
        raise InputError("another bootstrap or review is running here. Let it end first.", out) from error


def _read_state(folder: Path) -> dict[str, str] | None:
    try:
        state = json.loads((folder / _STATE).read_bytes())
    except (OSError, ValueError):
        return None
    return state if isinstance(state, dict) and state.get("format") == _FORMAT else None


def _content(path: Path) -> str | list[Path]:
    """Replace a file among a step's inputs with its digest, and a folder with its files."""
    if path.is_dir():
        return sorted(path.iterdir())
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
