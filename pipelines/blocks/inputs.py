"""Find every file that a job reads, so that its outputs can be checked against them."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cgstream.programs.engine import grammar_files
from cgstream.programs.pipe import Pipe
from cgstream.tagsets.loading import tagset_files
from harvest.read.sources import Corpus, corpus_files, matches


def files_read(
    corpora: Sequence[Corpus],
    *,
    pipes: Iterable[Pipe | None] = (),
    grammar: Path | None = None,
    tagsets: Iterable[str | Path | None] = (),
    classes: Path | None = None,
) -> list[Path]:
    """List the files and folders behind a job's options.

    Args:
        corpora: Their folders and globs stand for themselves and for each file in them.
        pipes: An analyser or parser stands for its programs and for the files that its arguments name.
        grammar: It stands for the files that it includes too.
        tagsets: A user's own tagset stands for those that it extends too.
        classes: A table, or a WordNet folder with its files.
    """
    files = [path for corpus in corpora for name in corpus.paths for path in matches(Path(name))]
    files += [path for path, *_ in corpus_files(corpora, skipped=[])]
    files += [path for pipe in pipes if pipe for path in pipe.files()]
    files += [path for tagset in tagsets if tagset for path in tagset_files(tagset)]
    files += grammar_files(grammar) if grammar else []
    files += [classes, *classes.glob("*")] if classes else []
    return files
