"""Find the programs and files behind a job's options, so that its outputs can be checked against them."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from cgstream.errors import InputError
from cgstream.programs.engine import grammar_files
from cgstream.programs.modes import read_mode
from cgstream.programs.pipe import Pipe, Steps, parse_pipe
from cgstream.tagsets.loading import tagset_files
from harvest.read.sources import Corpus, corpus_files, matches


def choose_analyser(
    analyser: Steps | None,
    grammar: str | PathLike[str] | None,
    mode: str | PathLike[str] | None,
    folder: Path,
) -> tuple[Pipe | None, Path | None]:
    """Return the analyser and the grammar that a user names, one by one or as an Apertium mode."""
    if mode is None:
        pipe = None if analyser is None else parse_pipe(analyser, "--analyser", folder)
        return pipe, Path(grammar) if grammar else None
    if analyser or grammar:
        raise InputError("--mode gives the analyser and the grammar. Leave out --analyser and --grammar.")
    found = read_mode(mode)
    return parse_pipe(found.analyser, "--mode"), found.grammar


def files_read(
    corpora: Sequence[Corpus],
    *,
    pipes: Iterable[Pipe | None] = (),
    grammar: Path | None = None,
    tagsets: Iterable[str | Path | None] = (),
    classes: Path | None = None,
    in_folders: bool = True,
) -> list[Path]:
    """List the files and folders behind a job's options.

    Args:
        corpora: Their folders and globs stand for themselves and for each file in them.
        pipes: An analyser or parser stands for its programs and for the files that its arguments name.
        grammar: It stands for the files that it includes too.
        tagsets: A user's own tagset stands for those that it extends too.
        classes: A table, or a WordNet folder with its files.
        in_folders: Whether the files in a corpus's folders are wanted. They may be many, and slow to list.
    """
    files = [path for corpus in corpora for name in corpus.paths for path in matches(Path(name))]
    files += [path for path, *_ in corpus_files(corpora if in_folders else [], skipped=[])]
    files += [path for pipe in pipes if pipe for path in pipe.files()]
    files += [path for tagset in tagsets if tagset for path in tagset_files(tagset)]
    files += grammar_files(grammar) if grammar else []
    files += [classes, *classes.glob("*")] if classes else []
    return files
