"""Translate a text with two Apertium modes, to show where they differ."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cgstream.decoding import read_text
from cgstream.errors import InputError
from cgstream.files.full_disk import temporary_folder
from cgstream.programs.process import ProgramError, run_command

# The space after a full stop and any closing marks. Initials and most abbreviations are too short to match.
_SENTENCE_END = re.compile(r"((?:\w{3}\.|[!?…。])[\"'”’»)]*)\s+")
_BETWEEN_SENTENCES = "\n\n"  # Apertium ends a sentence there, and moves no word across it


class Comparison(NamedTuple):
    """A sentence, and its translations by the `old` and the `new` mode."""

    source: str
    old: str
    new: str


def compare_modes(old: str, new: str, text: Path, encoding: str | None = None) -> list[Comparison]:
    """Translate each sentence of a file both ways.

    Args:
        old: The content of the mode as it is.
        new: The content of the mode with our tagger.
        text: A file of plain text.
        encoding: That of the text, if it is not Unicode.
    """
    sentences = split_sentences(read_text(text, encoding))
    if not sentences or "\0" in "".join(sentences):
        raise InputError("has no text to translate. Name a file of plain text.", text)
    translations = translate(sentences, old, "the original mode"), translate(sentences, new, "the new mode")
    return list(map(Comparison, sentences, *translations))


def split_sentences(text: str) -> list[str]:
    """Cut text at sentence ends and line ends. A line that starts with a small letter continues the last."""
    pieces = _SENTENCE_END.sub("\\1\n", text).split("\n")
    sentences: list[str] = []
    for before, piece in zip(["", *pieces], pieces, strict=False):
        words = " ".join(piece.split())
        if before.strip() and words[:1].islower():
            sentences[-1] += f" {words}"
        elif words:
            sentences.append(words)
    return sentences


def translate(sentences: Sequence[str], mode: str, name: str) -> list[str]:
    """Run `apertium` with the mode whose content is `mode`, and which errors call by `name`."""
    with temporary_folder() as folder:
        (folder / "modes").mkdir()
        (folder / "modes/pair.mode").write_text(mode, "utf-8", "surrogateescape")
        command = ["apertium", "-d", str(folder), "pair"]
        output = run_command(command, _BETWEEN_SENTENCES.join(sentences) + "\n")
    translations = output.removesuffix("\n").split(_BETWEEN_SENTENCES)
    if len(translations) != len(sentences) or not output.strip():
        count = sum(map(bool, translations))
        cause = (
            f"translated {count:,} of {len(sentences):,} sentences. Run it alone to see which stage fails."
        )
        raise ProgramError(cause, name)
    return translations
