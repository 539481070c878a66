"""Parse with a spaCy pipeline."""

import shlex
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from threadpoolctl import threadpool_limits

from cgstream.errors import InputError
from pipelines.parsing.parsers.interface import Arc, ConlluRow, ParsedText, check_extra

if TYPE_CHECKING:
    from spacy.language import Language
    from spacy.tokens import Doc, Span, Token

_CONFIGURATION = "config.cfg"
_BATCH_SIZE = 64  # paragraphs or sentences; larger batches take more memory and are no faster


class SpacyParser(NamedTuple):
    """The pipeline in `folder`. `package` is its name if it is installed, since that may bring code too."""

    name: str
    folder: Path
    package: str | None = None

    def files(self) -> list[Path]:
        return sorted(path for path in self.folder.rglob("*") if path.is_file())

    def identity(self) -> list[object]:
        return ["spacy", *self.files()]

    def check_installed(self) -> None:
        check_extra("spacy", "spacy", self.name)
        find_spacy_model(self.package or str(self.folder), Path())

    def parse_texts(self, texts: Sequence[Sequence[str]]) -> ParsedText:
        parsed: list[list[str]] = [[] for _ in texts]
        numbered = ((paragraph, number) for number, text in enumerate(texts) for paragraph in text)
        with self._pipeline() as nlp:
            for doc, number in nlp.pipe(numbered, as_tuples=True, batch_size=_BATCH_SIZE):
                parsed[number] += map(_to_conllu, self._checked(doc).sents)
        return ParsedText("conllu", parsed)

    def parse_words(self, sentences: Sequence[Sequence[ConlluRow]]) -> list[list[Arc]]:
        from spacy.tokens import Doc

        with self._pipeline() as nlp:
            docs = (
                Doc(
                    nlp.vocab,
                    words=[row.form for row in rows],
                    spaces=[row.has_space_after for row in rows],
                    sent_starts=[True, *[False] * (len(rows) - 1)],
                )
                for rows in sentences
            )
            parsed = nlp.pipe(docs, batch_size=_BATCH_SIZE)
            return [[_arc(token, 0) for token in self._checked(doc)] for doc in parsed]

    @contextmanager
    def _pipeline(self) -> Iterator["Language"]:
        """Lend the pipeline for one block. Outside a memory zone, it would keep every word that it meets."""
        nlp = _load(self, threading.get_ident())
        with threadpool_limits(1), nlp.memory_zone():
            yield nlp

    def _checked(self, doc: "Doc") -> "Doc":
        if not doc.has_annotation("DEP"):
            cause = "gives no trees. Name a pipeline that has a parser, such as en_core_web_sm."
            raise InputError(cause, self.name)
        return doc


def find_spacy_model(model: str, start: Path) -> SpacyParser:
    """Find a pipeline by its folder, which counts from `start`, or by its package. spaCy is not imported."""
    name, place, package = f"spacy:{model}", (start / Path(model).expanduser()).resolve(), None
    if not place.is_dir() and model.isidentifier() and (spec := find_spec(model)) and spec.origin:
        place, package = Path(spec.origin).parent, model
    for configuration in (place / _CONFIGURATION, *sorted(place.glob(f"*/{_CONFIGURATION}"))):
        if configuration.is_file():
            return SpacyParser(name, configuration.parent, package)
    if not model.isidentifier() or place.is_dir():
        raise InputError(f"no spaCy pipeline is in {place}. Name the folder with its {_CONFIGURATION}.", name)
    check_extra("spacy", "spacy", name)
    raise InputError(f"is not installed. Name its folder, or run: {_download_command(model)}", name)


def _download_command(model: str) -> str:
    return shlex.join([sys.executable, "-m", "spacy", "download", model])


@lru_cache(maxsize=64)
def _load(parser: SpacyParser, _thread: int) -> "Language":
    """Load a pipeline once for each thread of a worker, since a memory zone cannot be shared."""
    import spacy

    try:
        return spacy.load(parser.package or parser.folder, exclude=["ner"])
    except Exception as error:  # each part of a pipeline has its own errors for a damaged file
        cause = f"cannot be loaded ({' '.join(str(error).split())[:300]}). Install or download it again."
        raise InputError(cause, parser.name) from error


def _arc(token: "Token", start: int) -> Arc:
    head = token.head.i
    return Arc(0, "root") if head == token.i else Arc(head - start + 1, token.dep_)


def _to_conllu(sentence: "Span") -> str:
    start, last, lines = sentence.start, len(sentence.doc) - 1, []
    for token in sentence:
        head, function = _arc(token, start)
        misc = "" if token.whitespace_ or token.i == last else "SpaceAfter=No"
        tags = (token.pos_, token.tag_, str(token.morph))
        cells = (str(token.i - start + 1), token.text, token.lemma_, *tags, str(head), function, "", misc)
        lines.append("\t".join([cell or "_" for cell in cells]))
    return "\n".join(lines) + "\n\n"
