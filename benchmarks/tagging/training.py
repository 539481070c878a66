"""The accuracy and the calibration of learnt weights, beside the counts alone and apertium-tagger.

The gold train part is learnt from, and the test part is scored. With --train, the train part is scored
instead, by cross-validation: that is the run on which to choose settings.
"""

import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.outside import ALL_GRAMMARS, GOLD, PAIRS, require
from benchmarks.tagging.probabilities import Text, TrainOption, run_grammar, splits, standard_of
from cgeval.gold import GoldStandard, accuracy
from cgeval.readings import reading_key
from cgstream.commandline.console import format_table, run
from cgstream.commandline.options import new_app
from cgstream.errors import InputError
from cgstream.formats.notation import numeric_tag
from cgstream.programs.process import run_command
from cgstream.reading import parse_document
from enrich.text import enrich, select
from harvest.build import harvest
from pipelines.training import gold

_ABOUT_90 = (85, 95)
_TAGGER_FLAGS = {"english": "-gxp", "spanish": "-gp", "russian": "-gp"}  # as in each pair's mode, with forms
_VALUES = "values"

app = new_app()


@app.command(help=__doc__)
def training(train: TrainOption = False) -> None:
    require(GOLD)
    table: defaultdict[str, list[object]] = defaultdict(list)
    for language, grammar in ALL_GRAMMARS.items():
        parts = list(splits(language, train=train))
        standard, runs = standard_of([held_out for _, held_out in parts]), defaultdict[str, str](str)
        seconds: list[float] = []
        for learned, held_out in parts:
            with TemporaryDirectory() as folder:
                for name, text in _runs(learned, held_out, grammar, Path(folder), seconds):
                    runs[name] += text
        values, verdicts = zip(*_claims(runs.pop(_VALUES), standard), strict=True)
        if not train:
            table["grammar, then apertium-tagger"].append(_of_apertium_tagger(language))
        for name, text in runs.items():
            table[name].append(standard.score(parse_document(text).tokens).accuracy)
        table["readings with <fc:> from 85 to 95"].append(len(values))
        table["their mean value"].append(fmean(values))
        table["% of them right"].append(100 * fmean(verdicts))
        table["seconds to train"].append(fmean(seconds))
    print(format_table(("", *ALL_GRAMMARS), [(name, *row) for name, row in table.items()]))


def _runs(
    learned: Text, held_out: Text, grammar: Path, folder: Path, seconds: list[float]
) -> Iterator[tuple[str, str]]:
    """Each system's name and its output. The time of the training with the grammar is added to `seconds`."""
    files = folder / "ambiguous.cg", folder / "gold.cg"
    for path, text in zip(files, learned, strict=True):
        path.write_text(text, "utf-8")
    harvest(files[1], folder / "counts")
    gold.train(*files, folder / "alone")
    start = time.perf_counter()
    gold.train(*files, folder / "both", grammar=grammar)
    seconds.append(time.perf_counter() - start)
    left = run_grammar(grammar, held_out.ambiguous)
    trace = run_command(["vislcg3", "--trace", "-g", grammar], held_out.ambiguous)
    yield "grammar, then the first reading", left
    yield "counts", select(held_out.ambiguous, folder / "counts")
    yield "grammar, then counts", select(left, folder / "counts")
    yield "weights", select(held_out.ambiguous, folder / "alone")
    yield "trace, then weights", select(trace, folder / "both")
    yield _VALUES, enrich(trace, folder / "both", tags="fc")


def _claims(text: str, standard: GoldStandard) -> Iterator[tuple[float, bool]]:
    """List the value of each reading whose <fc:> is about 90, and whether it is right."""
    for token, keys in zip(parse_document(text).tokens, standard.keys, strict=True):
        for reading in (token.readings + token.removed) if keys else ():
            value = dict(filter(None, map(numeric_tag, reading.tags))).get("fc", 0)
            if _ABOUT_90[0] <= value < _ABOUT_90[1]:
                yield value, reading_key(reading, standard.tagset) in keys


def _of_apertium_tagger(language: str) -> float | str:
    if language not in PAIRS:
        return "no model"
    offered, right = (GOLD / language / f"test.{kind}.apertium" for kind in Text._fields)
    left = run_command(["cg-proc", ALL_GRAMMARS[language]], offered.read_text("utf-8"))
    try:
        tagged = run_command(["apertium-tagger", _TAGGER_FLAGS[language], f"{PAIRS[language]}.prob"], left)
    except InputError:
        return "fails"
    return accuracy(tagged, gold=right, offered=offered)


if __name__ == "__main__":
    run(app)
