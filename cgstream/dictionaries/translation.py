"""Look words up in word lists and in Apertium's bilingual dictionaries, as source or compiled."""

import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from cgstream.decoding import read_bytes
from cgstream.dictionaries.compiled import SIGNATURE
from cgstream.errors import InputError
from cgstream.formats import apertium
from cgstream.programs.process import run_command
from cgstream.tables import Layout, read_table
from cgstream.tokens import Token

Pairs = Iterable[tuple[str, str]]
Translations = dict[str, list[str]]

_HFST = b"HFST\0"
_XML = re.compile(rb"\W*<(?:\?xml|!--|dictionary)")  # after any byte-order mark
# What nearly every analyser knows, whatever its language.
_IN_ANY_LANGUAGE = (".", ",", "?", "1")
# A bilingual dictionary has tags on both sides; an analyser has next to none on the left.
_LOPSIDED = 10
_WORD_LIST = Layout(
    {"source": ("from", "word", "lemma"), "target": ("to", "translation")}, example="house<TAB>casa"
)


def translate(
    words: Collection[str],
    dictionaries: Sequence[Path],
    tag_strings: Collection[tuple[str, ...]],
    *,
    reverse: bool = False,
    encoding: str | None = None,
) -> Translations:
    """Translate words through a chain of dictionaries, and leave out those that get no translation.

    A compiled dictionary cannot be listed, so each word is looked up with each of `tag_strings`.
    """
    translations = {word: [word] for word in words}
    for path in dictionaries:
        wanted = {word for found in translations.values() for word in found}
        pairs = _pairs(path, wanted, tag_strings, reverse, encoding)
        entries = defaultdict(list)
        for source, target in pairs:
            entries[source].append(target)
        translations = {
            word: list(dict.fromkeys(target for source in found for target in entries[source]))
            for word, found in translations.items()
        }
    return {word: found for word, found in translations.items() if found}


def _pairs(
    path: Path,
    words: Collection[str],
    tag_strings: Collection[tuple[str, ...]],
    reverse: bool,
    encoding: str | None,
) -> Pairs:
    content = b"".join(read_bytes(path))
    if content.startswith(SIGNATURE):
        if reverse:
            raise InputError(
                "a compiled dictionary has one direction. Name the other, without --reverse.", path
            )
        return _compiled_pairs(path, words, tag_strings)
    return listed_pairs(content, path, reverse=reverse, encoding=encoding)


def listed_pairs(
    content: bytes, path: Path, *, reverse: bool = False, encoding: str | None = None, pos: str | None = None
) -> Pairs:
    """List the source and target of every entry in a word list or a `.dix` file.

    Args:
        content: The file's bytes.
        path: Where it is.
        reverse: Whether to translate from right to left.
        encoding: That of a word list, if it is not Unicode.
        pos: Leave out the entries whose source has another first tag.
    """
    if content.startswith(_HFST):
        return _not_bilingual(path, "an HFST transducer, such as an analyser")
    if _XML.match(content.replace(b"\0", b"")):  # in UTF-16 too
        return _dix_pairs(content, path, reverse, pos)
    return _list_pairs(path, reverse, encoding)


def _not_bilingual(path: Path, kind: str) -> Pairs:
    warnings.warn(
        f"{path}: this is {kind}, not a bilingual dictionary, so it translates nothing. "
        "Name one such as eng-spa.autobil.bin or apertium-eng-spa.eng-spa.dix, or a word list.",
        stacklevel=1,
    )
    return ()


def _list_pairs(path: Path, reverse: bool, encoding: str | None) -> Pairs:
    for row in read_table(path, _WORD_LIST, encoding):
        left, right = row.cells["source"], row.cells["target"]
        if right:
            yield (right, left) if reverse else (left, right)


def _dix_pairs(content: bytes, path: Path, reverse: bool, pos: str | None) -> Pairs:
    try:
        dictionary = ElementTree.fromstring(content)
    except ElementTree.ParseError as error:
        cause = f"not valid XML: {str(error).partition(':')[0]}. Check it with apertium-validate-dictionary."
        raise InputError(cause, path, error.position[0]) from error
    entries = dictionary.findall("section/e")
    if not entries:
        raise InputError("no <section> has an entry. Name an Apertium bilingual dictionary.", path)
    left, right = (len(dictionary.findall(f".//{side}//s")) for side in "lr")
    if left * _LOPSIDED < right:
        yield from _not_bilingual(path, "the source of an analyser")
        return
    source, target, other_way = ("r", "l", "LR") if reverse else ("l", "r", "RL")
    for entry in entries:
        if entry.get("r") != other_way and entry.get("i") != "yes" and entry.find("re") is None:
            pair = _dix_lemma(entry, source), _dix_lemma(entry, target)
            if all(pair) and (pos is None or _dix_pos(entry, source) in (pos, None)):
                yield pair


def _dix_pos(entry: ElementTree.Element, side: str) -> str | None:
    """Find the first tag on one side of an entry. It has none if its tags are in a paradigm."""
    tags = (tag for part in _dix_parts(entry, side) for tag in part.iter("s"))
    return next((tag.get("n") for tag in tags), None)


def _dix_parts(entry: ElementTree.Element, side: str) -> list[ElementTree.Element]:
    parts = (part if part.tag == "i" else part.find(side) for part in entry)
    return [part for part in parts if part is not None]


def _dix_lemma(entry: ElementTree.Element, side: str) -> str:
    """Spell the lemma on one side of an entry as an analyser gives it: `take# part`."""
    return "".join(text for part in _dix_parts(entry, side) for text in _dix_text(part)).partition("<")[0]


def _dix_text(element: ElementTree.Element) -> Iterator[str]:
    yield {"b": " ", "g": "#", "s": "<"}.get(element.tag, "") + (element.text or "")
    for child in element:
        yield from (*_dix_text(child), child.tail or "")


def _compiled_pairs(path: Path, words: Collection[str], tag_strings: Collection[tuple[str, ...]]) -> Pairs:
    """Look words up with lt-proc, and warn if the file turns out to be no bilingual dictionary.

    Only an analyser knows words that come without tags, and only a generator answers without any.
    """
    endings = sorted({"".join(map(apertium.spell, tags)) for tags in tag_strings} - {""})
    spellings = [apertium.escape(word) for word in sorted({*words, *_IN_ANY_LANGUAGE})]
    bare = _look_up(path, spellings)
    found = _look_up(path, (word + ending for word in spellings for ending in endings))
    if 2 * len(bare) > len({token.form for token in found}):
        return _not_bilingual(path, "an analyser")
    if found and not any(reading.tags for token in found for reading in token.readings):
        return _not_bilingual(path, "a generator")
    return [(token.form, reading.lemma) for token in found for reading in token.readings if reading.lemma]


def _look_up(path: Path, queries: Iterable[str]) -> list[Token]:
    """Run queries through lt-proc, and return those that have an answer, with the answers as readings."""
    output = run_command(["lt-proc", "--bilingual", path.absolute()], "".join(f"^{q}$\n" for q in queries))
    tokens = (apertium.parse(line).token for line in output.split("\n") if "/@" not in line)
    return [token for token in tokens if token]
