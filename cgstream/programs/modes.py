"""An Apertium mode: find it, take its analyser, grammar and tagger, and put our tagger in its place.

lt-proc | cg-proc segments.bin | cg-proc -w rules.bin | apertium-tagger -g $2 | apertium-pretransfer | …
└───────── analyser ─────────┘   └───── grammar ────┘   └────── tagger ─────┘   └──────── rest ────────┘
"""

import getopt
import os
import shutil
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from cgstream.errors import InputError
from cgstream.programs.modes_syntax import Argument, Stage, format_pipe, parse_pipe, quote, values

OUR_TAGGER = "enrich-cohorts"

_TAGGERS = ("apertium-tagger", OUR_TAGGER)
_AFTER_TAGGING = ("apertium-pretransfer", "apertium-transfer")
# The flags that shape a tagger's output, which ours has too. The others name the old tagger's algorithm.
_OUTPUT_FLAGS = {"--show-superficial": "-p", "--first": "-f", "--mark": "-m", "--null-flush": "-z"}
_TAGGER_OPTIONS = ["tagger", "debug", "perceptron", "sliding-window", "skip-on-error", "unigram="]
_MAX_SIZE = 1 << 20  # bytes


@dataclass(frozen=True)
class Mode:
    """The stages of a mode file, by their jobs. Commands are argument lists, to run without a shell.

    Several grammars may run before the tagger. Only the last can be traced, since cg-proc does not read
    its own trace, so the others count as part of the analyser.
    """

    path: Path
    analyser_stages: list[Stage]
    grammar_stage: Stage | None
    tagger_stage: Stage | None
    later_stages: list[Stage]

    @property
    def text(self) -> str:
        """The whole mode, on one line."""
        stages = [*self.analyser_stages, self.grammar_stage, self.tagger_stage, *self.later_stages]
        return format_pipe(filter(None, stages))

    @property
    def analyser(self) -> list[list[str]]:
        """The commands that turn escaped text into an Apertium stream with all its readings."""
        return [values(stage) for stage in self.analyser_stages]

    @property
    def grammar(self) -> Path | None:
        """The compiled grammar that runs just before the tagger, if one does."""
        return Path(values(self.grammar_stage)[-1]) if self.grammar_stage else None

    def grammar_command(self, *, trace: bool) -> list[str] | None:
        """Return the command that runs `grammar`, and keeps the wordforms and all readings that it leaves."""
        return values(_with_trace(self.grammar_stage, trace)) if self.grammar_stage else None

    @property
    def tagger(self) -> list[str] | None:
        """The mode's own tagger, set to write each wordform with its one chosen reading."""
        if not self.tagger_stage:
            return None
        program, *arguments = values(self.tagger_stage)
        if _program(self.tagger_stage) == OUR_TAGGER:
            return [program, "-g", "-p", *(word for word in arguments if not word.startswith("-"))]
        options, files = _tagger_options(self.tagger_stage)
        algorithm = [word for option in options if option[0] not in _OUTPUT_FLAGS.values() for word in option]
        return [program, "-p", *filter(None, algorithm), *files]

    @property
    def has_perceptron(self) -> bool:
        """Whether the tagger is Apertium's perceptron."""
        return not {"-x", "--perceptron"}.isdisjoint(self.tagger or ())

    @property
    def tagger_reads_trace(self) -> bool:
        """Whether the mode gives its tagger the grammar's trace, as one written by `with_tagger` may."""
        return bool(self.grammar_stage and "-t" in _grammar_flags(self.grammar_stage))

    def with_tagger(self, program: Path, model: Path, *, trace: bool) -> str:
        """Write the mode with `enrich-cohorts -g` as its tagger.

        Args:
            program: Where `enrich-cohorts` is installed.
            model: The model's folder.
            trace: Whether the grammar is to hand on the readings that it removes.
        """
        tagger = [quote(str(program), is_program=True), quote("-g"), *self._output_flags(), quote(str(model))]
        grammar = [_with_trace(self.grammar_stage, trace)] if self.grammar_stage else []
        return format_pipe([*self.analyser_stages, *grammar, tagger, *self.later_stages])

    def _output_flags(self) -> list[Argument]:
        """Find the flags with which our tagger writes what the later stages have always read."""
        if not self.tagger_stage:
            drops_wordforms = self.grammar_stage and "-n" in _grammar_flags(self.grammar_stage)
            return [] if drops_wordforms or _starts_transfer(self.later_stages) else [quote("-p")]
        flags = [flag for flag, _ in _tagger_options(self.tagger_stage)[0] if flag in _OUTPUT_FLAGS.values()]
        return [*map(quote, flags), *(argument for argument in self.tagger_stage if argument.value is None)]


def read_mode(name_or_file: str | os.PathLike[str]) -> Mode:
    """Read a mode, given its file or the name under which it is installed, such as `eng-cat`."""
    path = _find_mode(os.fspath(name_or_file))
    with path.open("rb") as file:
        content = file.read(_MAX_SIZE)
    if b"\0" in content or len(content) == _MAX_SIZE:
        raise InputError("is not a mode. Name a .mode file, or an installed mode such as eng-cat.", path)
    if not content.strip():
        raise InputError("is empty. If you meant to write it, name the pair's own mode to read from.", path)
    text = os.fsdecode(content).removeprefix("\ufeff").replace("\r\n", "\n")
    try:
        mode = _divide(path, parse_pipe(text, path))
        if mode.tagger_stage:
            _tagger_options(mode.tagger_stage)
    except getopt.GetoptError as error:
        raise InputError(f"{error}. Correct the flags of its grammar or tagger.", path) from error
    if not mode.analyser_stages:
        raise InputError("has no analyser before its tagger. Name a mode that starts from text.", path)
    return mode


def _find_mode(name: str) -> Path:
    if Path(name).exists() and not Path(name).is_dir():
        return Path(name)
    installed = {path.stem: path for folder in reversed(_mode_folders()) for path in folder.glob("*.mode")}
    if name in installed:
        return installed[name]
    hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, installed, n=1))
    raise InputError(f"is neither a file nor an installed mode. `apertium -l` lists the modes.{hint}", name)


def _mode_folders() -> list[Path]:
    """List where modes are installed, starting with where `apertium` itself looks."""
    if chosen := os.environ.get("APERTIUM_DATADIR"):
        return [Path(chosen, "modes")]
    program = shutil.which("apertium")
    prefixes = [Path(program).resolve().parent.parent] if program else []
    return [prefix / "share/apertium/modes" for prefix in (*prefixes, Path("/usr/local"), Path("/usr"))]


def _divide(path: Path, stages: list[Stage]) -> Mode:
    end = next((at for at, stage in enumerate(stages) if _program(stage) in _TAGGERS), None)
    if end is None:
        end = _end_of_disambiguation(stages)
        tagger, later = None, stages[end:]
    else:
        tagger, later = stages[end], stages[end + 1 :]
    if end and _is_whole_grammar(stages[end - 1]):
        return Mode(path, stages[: end - 1], stages[end - 1], tagger, later)
    return Mode(path, stages[:end], None, tagger, later)


def _end_of_disambiguation(stages: list[Stage]) -> int:
    """Find where a tagger belongs in a mode that has none. Many let `cg-proc -1` take the first reading."""
    for at, stage in enumerate(stages):
        if _starts_transfer([stage]):
            return at
        if _program(stage) == "cg-proc" and "-1" in _grammar_flags(stage):
            return at + 1
    return len(stages)


def _starts_transfer(stages: list[Stage]) -> bool:
    return bool(stages) and _program(stages[0]) in _AFTER_TAGGING


def _program(stage: Stage) -> str:
    return Path(values(stage)[0]).name


def _is_whole_grammar(stage: Stage) -> bool:
    """Tell whether a stage runs all of one grammar on an Apertium stream, so that its file says it all."""
    if _program(stage) != "cg-proc":
        return False
    return set(_grammar_flags(stage)).isdisjoint(["-s", "-r", "-f"]) and not values(stage)[-1].startswith("-")


def _grammar_flags(stage: Stage) -> list[str]:
    names = {
        "--disambiguation": "-d",
        "--trace": "-t",
        "--no-word-forms": "-n",
        "--first": "-1",
        "--wordform-case": "-w",
        "--null-flush": "-z",
    }
    options, _ = getopt.gnu_getopt(values(stage)[1:], "ds:f:tr:n1gwz", [name[2:] for name in names])
    return [names.get(flag, flag) for flag, _ in options]


def _with_trace(stage: Stage, trace: bool) -> Stage:
    """Return a grammar's stage, with or without -t, and without the flags that do a tagger's work."""
    flags = [flag for flag in _grammar_flags(stage) if flag not in ("-t", "-1", "-n")] + ["-t"] * trace
    grammar = [argument for argument in stage if argument.value is not None][-1]
    return [stage[0], *map(quote, flags), grammar]


def _tagger_options(stage: Stage) -> tuple[list[tuple[str, str]], list[str]]:
    """Return a tagger's options, with the short name of each output flag, and its files."""
    names = [*_TAGGER_OPTIONS, *(name[2:] for name in _OUTPUT_FLAGS)]
    options, files = getopt.gnu_getopt(values(stage)[1:], "gdxweu:pfmz", names)
    return [(_OUTPUT_FLAGS.get(flag, flag), value) for flag, value in options], files
