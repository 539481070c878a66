"""The README's table for gold and for a treebank, beside the grammar alone and apertium-tagger.

Each model is scored in the README's pipe: the grammar's trace, then `enrich-cohorts --select`. The first
table counts the tokens whose right reading the analyser offers. The second counts all, as a translation does.
`benchmarks.tagging.modes` has the rows for raw text.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import cgharvest
from benchmarks.outside import ALL_GRAMMARS, CORPORA, GOLD, PAIRS, require
from benchmarks.tagging.transfer import CASES
from cgeval.gold import GoldStandard
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.decoding import read_text
from cgstream.formats.registry import APERTIUM, COHORTS
from cgstream.programs.engine import ENGINES
from cgstream.programs.modes import read_mode
from cgstream.programs.process import ProgramError, run_command
from cgstream.reading import parse_document, read_document

_SYSTEMS = ("gold", "a treebank", "apertium-tagger", "the grammar alone")
_MEASURES = ("of the offered", "of all tokens")

app = new_app()


@app.command(help=__doc__)
def taggers() -> None:
    scores: defaultdict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for language in ALL_GRAMMARS:
        data = require(GOLD / language)
        with TemporaryDirectory() as folder:
            for system, suffix, output in _outputs(language, Path(folder, "model")):
                gold, offered = (
                    read_document(data / f"test.{kind}.{suffix}").tokens for kind in ("gold", "ambiguous")
                )
                chosen = parse_document(output).tokens
                for measure, standard in zip(
                    _MEASURES, (GoldStandard(gold, offered), GoldStandard(gold)), strict=True
                ):
                    scores[measure, system][language] = standard.score(chosen).accuracy
    for measure in _MEASURES:
        rows = [
            (system, *(scores[measure, system].get(name, "") for name in ALL_GRAMMARS)) for system in _SYSTEMS
        ]
        print(format_table((f"% right {measure}", *ALL_GRAMMARS), rows), end="\n\n")


def _outputs(language: str, model: Path) -> Iterator[tuple[str, str, str]]:
    """Yield each system's name, the suffix of the test files in its format, and what it makes of them."""
    data, grammar = GOLD / language, ALL_GRAMMARS[language]
    offered = read_text(data / "test.ambiguous.cg")
    trace = ENGINES[COHORTS].run(grammar, offered, trace=True)
    yield "the grammar alone", "cg", trace
    cgharvest.train(data / "train.ambiguous.cg", data / "train.gold.cg", model, grammar=grammar)
    yield "gold", "cg", cgharvest.select(trace, model)
    if language not in PAIRS:
        return
    cgharvest.harvest(CORPORA / CASES[language][0], model, mode=PAIRS[language].name)
    yield "a treebank", "cg", cgharvest.select(trace, model)
    left = ENGINES[APERTIUM].run(grammar, read_text(data / "test.ambiguous.apertium"))
    if tagger := read_mode(PAIRS[language].name).tagger:
        with suppress(ProgramError):  # Debian's Russian tagger crashes
            yield "apertium-tagger", "apertium", run_command(tagger, left)


if __name__ == "__main__":
    run(app)
