"""Parse with a model of UDPipe 1."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cgstream.errors import InputError
from pipelines.parsing.parsers.interface import Arc, ConlluRow, ParsedText, check_extra

if TYPE_CHECKING:
    from ufal.udpipe import Model, Sentence


class UdpipeParser(NamedTuple):
    """The model in the file `path`."""

    name: str
    path: Path

    def files(self) -> list[Path]:
        return [self.path]

    def identity(self) -> list[object]:
        return ["udpipe", self.path]

    def check_installed(self) -> None:
        check_extra("ufal.udpipe", "udpipe", self.name)
        find_udpipe_model(str(self.path), Path())

    def parse_texts(self, texts: Sequence[Sequence[str]]) -> ParsedText:
        return ParsedText("conllu", [list(self._parse_text("\n\n".join(text) + "\n")) for text in texts])

    def parse_words(self, sentences: Sequence[Sequence[ConlluRow]]) -> list[list[Arc]]:
        from ufal.udpipe import Sentence

        model, arcs = self._model(), []
        for rows in sentences:
            sentence = Sentence()
            for row in rows:
                word = sentence.addWord(row.form)
                word.upostag = row.upos
            # The parser has learnt from the model's own tags. Only a model with no tagger reads the corpus's.
            model.tag(sentence, model.DEFAULT)
            self._parse(model, sentence)
            arcs.append([Arc(word.head, word.deprel) for word in sentence.words][1:])  # 0 is the root
        return arcs

    def _parse_text(self, text: str) -> Iterator[str]:
        from ufal.udpipe import OutputFormat, Sentence

        model, writer, sentence = self._model(), OutputFormat.newConlluOutputFormat(), Sentence()
        lacks = "has no {}, which plain text needs. Name a whole model, or give it a tagged corpus."
        if not (tokenizer := model.newTokenizer(model.DEFAULT)):
            raise InputError(lacks.format("tokenizer"), self.name)
        tokenizer.setText(text)
        while tokenizer.nextSentence(sentence):
            if not model.tag(sentence, model.DEFAULT):
                raise InputError(lacks.format("tagger"), self.name)
            self._parse(model, sentence)
            sentence.comments.clear()
            yield writer.writeSentence(sentence)

    def _parse(self, model: "Model", sentence: "Sentence") -> None:
        if not model.parse(sentence, model.DEFAULT):
            raise InputError("gives no trees. Name a model that was trained with a parser.", self.name)

    def _model(self) -> "Model":
        if not (model := _load(self.path, self.path.stat().st_mtime_ns)):
            raise InputError("is not a model of UDPipe 1. Name a whole .udpipe file.", self.name)
        return model


def find_udpipe_model(model: str, start: Path) -> UdpipeParser:
    """Find a model by its path, which counts from `start`."""
    path = (start / Path(model).expanduser()).resolve()
    if not path.is_file():
        raise InputError(f"there is no file {path}. Name a .udpipe model.", f"udpipe:{model}")
    return UdpipeParser(f"udpipe:{model}", path)


@lru_cache(maxsize=1)
def _load(path: Path, _modified: int) -> "Model | None":
    from ufal.udpipe import Model

    return Model.load(str(path))
