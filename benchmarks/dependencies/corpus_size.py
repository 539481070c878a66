"""What a larger parsed corpus buys: relational tags, <fPP:>, and a tagger through transfer.

PARSES is the folder of parses that `harvest --parser` made of the large text. Each size is a seeded sample
of its blocks, and holds the smaller ones. The tags are scored on EWT's development part, and the tagger on
the English gold test part.
"""

import random
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

import cgharvest
from benchmarks.dependencies import relations, usage
from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, WORDNET, require
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.formats.registry import COHORTS
from cgstream.programs.engine import ENGINES
from cgstream.reading import read_document

_SHARES = (0.05, 0.25, 1)
_MODE = "eng-cat"

app = new_app()


@app.command(help=__doc__)
def corpus_size(parses: Annotated[Path, typer.Argument(metavar="PARSES")]) -> None:
    blocks = sorted(parses.glob("*.conllu.gz"))
    random.Random(0).shuffle(blocks)
    test = read_document(require(CORPORA / "english-ewt/dev.conllu.gz")).sentences
    rows = []
    for share in _SHARES:
        with TemporaryDirectory() as folder:
            sample = blocks[: round(share * len(blocks))]
            rows.append([*_tags(sample, test, Path(folder, "own")), *_tagger(sample, Path(folder, "mode"))])
    header = ("tokens", "subject or object: gain", "<fPP:>: gain", "hope", "cost")
    print(format_table((*header, "transfer, s", "tagger", "hope through the analyser", "cost"), rows))


def _tags(blocks: Sequence[Path], test: Sequence[usage.Sentence], out: Path) -> Iterator[object]:
    cgharvest.harvest(blocks, out, examples=0, classes=WORDNET)
    model = cgharvest.Model(out)
    yield model.tokens
    _, on_verbs = relations.score_choices(test, model, has_heads=True)
    yield on_verbs[-1]
    yield usage.score_contested(usage.tagged(test, model, "attachment,pp"), model.tagset)[-1]
    yield from _human_subjects(model, "VERB")


def _tagger(blocks: Sequence[Path], out: Path) -> Iterator[object]:
    start = time.perf_counter()
    cgharvest.harvest(blocks, out, examples=50, mode=_MODE, classes=WORDNET)
    yield round(time.perf_counter() - start)
    offered, gold = (require(GOLD / f"english/test.{kind}.cg") for kind in ("ambiguous", "gold"))
    trace = ENGINES[COHORTS].run(ALL_GRAMMARS["english"], read_text(offered), trace=True)
    yield cgharvest.accuracy(cgharvest.select(trace, out), gold=gold, offered=offered)
    yield from _human_subjects(cgharvest.Model(out), "vblex")


def _human_subjects(model: cgharvest.Model, verb: str) -> Iterator[object]:
    """Yield the <fSUBJ/H:> of `hope` and of `cost`."""
    query = "SELECT share FROM slots WHERE lemma = ? AND pos = ? AND relation = 'SUBJ' AND class = 'H'"
    for lemma in ("hope", "cost"):
        yield next((share for (share,) in model.rows(query, [lemma, verb])), None)


if __name__ == "__main__":
    run(app)
