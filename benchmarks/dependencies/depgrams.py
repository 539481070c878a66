"""How near a parser's dep-grams come to those of gold trees.

EWT's development part is harvested as it is, and again through spaCy without its trees: as CoNLL-U, as BNC
XML and as vertical text with Penn tags. `--train` takes every eighth sentence of the training part instead.
"""

import gzip
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from xml.sax.saxutils import escape

from benchmarks.c5 import as_bnc
from benchmarks.large_text import english_parser
from benchmarks.outside import CORPORA, require
from cgstream.commandline.console import format_table
from harvest.model.queries import Model
from pipelines.harvesting import harvest
from pipelines.parsing.parsers.interface import ConlluRow

Sentences = Sequence[Sequence[ConlluRow]]
Depgrams = Counter[tuple[str, ...]]

RELATIONS = ("SUBJ", "ACC", "PRP")


def read_treebank(path: Path) -> Sentences:
    text = gzip.decompress(require(path).read_bytes()).decode()
    sentences = ([line.split("\t") for line in lines.splitlines()] for lines in text.strip().split("\n\n"))
    return [[ConlluRow(*row) for row in rows if row[0].isdigit()] for rows in sentences]


def as_conllu(sentences: Sentences, *, has_trees: bool) -> Iterator[str]:
    for words in sentences:
        for word in words:
            yield "\t".join(word if has_trees else word._replace(head="_", deprel="_", deps="_")) + "\n"
        yield "\n"


def as_vertical(sentences: Sentences) -> Iterator[str]:
    for words in sentences:
        lines = (escape(f"{word.form}\t{word.xpos}\t{word.lemma}\n") for word in words)
        yield f"<s>\n{''.join(lines)}</s>\n"


def depgrams_of(path: Path, lines: Iterable[str], keys: str, **options: Any) -> Depgrams:  # noqa: ANN401
    """Write and harvest a corpus, and count its dep-grams by these columns."""
    path.write_text("".join(lines), "utf-8")
    model = path.with_suffix(".model")
    harvest(path, model, **options)
    rows = Model(model).rows(f"SELECT {keys}, sum(count) FROM depgrams GROUP BY ALL")
    return Counter({row[:-1]: row[-1] for row in rows})


def scores(found: Depgrams, gold: Depgrams) -> list[float]:
    """Return precision, recall and F over all tokens of dep-grams, and then F for each of `RELATIONS`."""

    def f_score(relation: str) -> float:
        right, own, wanted = (
            sum(count for key, count in depgrams.items() if key[0].startswith(relation))
            for depgrams in (found & gold, found, gold)
        )
        return 200 * right / (own + wanted)

    right = (found & gold).total()
    return [100 * right / found.total(), 100 * right / gold.total(), *map(f_score, ("", *RELATIONS))]


def main() -> None:
    is_training = "--train" in sys.argv[1:]
    sentences = read_treebank(CORPORA / "english-ewt" / f"{'train' if is_training else 'dev'}.conllu.gz")
    sentences = sentences[:: 8 if is_training else 1]
    # Another tagset has other parts of speech, so its dep-grams are compared without them.
    with_pos, without_pos = "relation, dep, dep_pos, head, head_pos", "relation, dep, head"
    penn = {"tagset": "penn", "columns": ("word", "pos", "lemma")}
    corpora: dict[str, tuple[Iterable[str], str, dict[str, Any]]] = {
        "CoNLL-U": (as_conllu(sentences, has_trees=False), with_pos, {}),
        "BNC XML": (as_bnc(sentences), without_pos, {}),
        "vertical, Penn tags": (as_vertical(sentences), without_pos, penn),
    }
    rows = []
    with TemporaryDirectory() as folder:
        for name, (lines, keys, options) in corpora.items():
            gold = depgrams_of(Path(folder, "gold"), as_conllu(sentences, has_trees=True), keys)
            found = depgrams_of(Path(folder, name), lines, keys, parser=english_parser(), **options)
            rows.append((name, *scores(found, gold)))
    print(format_table(("corpus", "precision", "recall", "F", *RELATIONS), rows))


if __name__ == "__main__":
    main()
