"""Large inputs for the benchmarks, grown once from real corpora and kept in benchmarks/work."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path

from cgstream.decoding import read_chunks
from cgstream.formats import apertium, cohorts, conllu, visl
from cgstream.formats.registry import COHORTS
from cgstream.splitting import Splitter

SHARED = Path(__file__).resolve().parents[2] / "shared"
WORK = Path(__file__).with_name("work")

BOSQUE = "corpora/portuguese-bosque/bosque.visl"
SPANISH_GOLD = "gold/spanish/train.gold.cg"
SPANISH_AMBIGUOUS = "gold/spanish/train.ambiguous.cg"


def grown(source: str, tokens: int) -> Path:
    """Sentences drawn from a corpus, with a vocabulary that keeps growing."""
    command = [sys.executable, str(SHARED / "bench/grow.py"), str(SHARED / source), str(tokens)]
    return piped(f"{tokens}-{Path(source).name}", command)


def piped(name: str, command: list[str]) -> Path:
    """The output of a command."""

    def write(path: Path) -> None:
        with path.open("wb") as file:
            subprocess.run(command, stdout=file, check=True)

    return _kept(name, write)


def as_apertium(path: Path) -> Path:
    """A file of cohorts as an Apertium stream."""
    splitter = Splitter(COHORTS, path.name)
    runs = (run for chunk in read_chunks(path) for run in splitter.feed(chunk))
    return _converted(f"{path.name}.apertium", (_lexical_unit(unit) for run in runs for unit in run.units))


def as_conllu(path: Path) -> Path:
    """A file of VISL lines as CoNLL-U, with its tags and trees as they are."""

    def lines() -> Iterator[str]:
        with path.open(encoding="utf-8") as file:
            for line in file:
                if token := visl.parse(line).token:
                    lemma, tags, _ = token.readings[0] if token.readings else ("", ("PU",), ())
                    primary = [tag for tag in tags if tag[0] not in "<@"]
                    function = next((tag[1:] for tag in tags if tag[0] == "@"), "")
                    yield conllu.write(token.id, token.form, lemma, primary, str(token.head or 0), function)
                elif line.startswith("</s"):
                    yield "\n"

    return _converted(f"{path.name}.conllu", lines())


@lru_cache(maxsize=1 << 18)
def _lexical_unit(cohort: str) -> str:
    token = cohorts.parse(cohort).token
    if token is None:
        return ""
    readings = (
        "+".join(apertium.escape(p.lemma) + "".join(map(apertium.spell, p.tags)) for p in (*r.subs[::-1], r))
        for r in token.readings
    )
    return f"^{apertium.escape(token.form)}/{'/'.join(readings)}$" + ("\n" if token.form == "." else " ")


def _converted(name: str, texts: Iterator[str]) -> Path:
    def write(path: Path) -> None:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(texts)

    return _kept(name, write)


def _kept(name: str, write: Callable[[Path], None]) -> Path:
    path, draft = WORK / name, WORK / f"{name}.draft"
    if not path.exists():
        WORK.mkdir(exist_ok=True)
        write(draft)
        draft.rename(path)
    return path
