"""What `harvest --parser` costs beside the parser alone, on real text.

The parser alone is the same pipeline of spaCy's on the same paragraphs, in a process for each core. It reads
them ready-made, and writes nothing.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.large_text import ENCODING, english_parser, english_tenth, english_text
from benchmarks.outside import PAIRS, WORDNET
from benchmarks.timing import Command, Cost, command, measure
from cgstream.commandline.console import available_cores, format_table, run
from cgstream.commandline.options import new_app
from harvest.read.sources import Corpus
from pipelines.parsing.cutting import TextFindings, cut_blocks
from pipelines.parsing.inputs import sort_inputs
from pipelines.parsing.parsers.spacy import find_spacy_model

_CGHARVEST = Path(sys.executable).with_name("cgharvest")
_ALONE = """
import os, sys
from multiprocessing import Pool
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

def load():
    global nlp
    import spacy
    nlp = spacy.load(sys.argv[1], exclude=["ner"])

def parse(block):
    with nlp.memory_zone():
        return sum(map(len, nlp.pipe(block.split("\\n"), batch_size=64)))

with Pool(int(sys.argv[3]), load) as pool:
    sum(pool.imap_unordered(parse, open(sys.argv[2], encoding="utf-8").read().split("\\n\\n")))
"""

app = new_app()


@app.command(help=__doc__)
def parsing() -> None:
    rows: list[tuple[object, ...]] = []
    for corpus in (english_tenth(), english_text()):
        with TemporaryDirectory() as folder:
            words, alone = _parser_alone(corpus, Path(folder))
            costs = [("the parser alone", measure(alone)[0]), *_harvests(corpus, Path(folder))]
        rows += [(words, name, *cost, cost.seconds / costs[0][1].seconds) for name, cost in costs]
    print(format_table(("words", "run", "seconds", "cores", "MB", "times the parser alone"), rows))


def _parser_alone(corpus: Corpus, folder: Path) -> tuple[int, Command]:
    """Write the paragraphs of a corpus. Return their words, and the command that parses them."""
    blocks = cut_blocks(sort_inputs([corpus], folder / "none", folder).to_parse, TextFindings())
    text = "\n\n".join("\n".join(part.text for part in block.parts) for block in blocks)
    (folder / "paragraphs").write_text(text, "utf-8")
    pipeline = find_spacy_model(english_parser().partition(":")[2], Path()).folder
    arguments = (pipeline, folder / "paragraphs", available_cores())
    return len(text.split()), command(sys.executable, "-c", _ALONE, *arguments)


def _harvests(corpus: Corpus, folder: Path) -> Iterator[tuple[str, Cost]]:
    flags = ("--encoding", ENCODING, "--parser", english_parser(), "--out", folder / "model")
    harvest = (_CGHARVEST, "harvest", *corpus.paths, *flags)
    yield "harvest --parser", measure(command(*harvest))[0]
    yield "again", measure(command(*harvest))[0]
    recipe = ("--mode", PAIRS["english"].name, "--classes", WORDNET)
    yield "again, as the BNC's recipe", measure(command(*harvest, *recipe))[0]


if __name__ == "__main__":
    run(app)
