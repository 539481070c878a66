"""Semantic classes for a corpus that has none: from a table of lemmas, or from WordNet."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from statistics import multimode
from typing import NamedTuple

import pyarrow as pa

from cgstream.decoding import read_bytes
from cgstream.dictionaries.chains import NAME, NOUN, Chain
from cgstream.folding import Folding
from cgstream.tables import Layout, read_table
from cgstream.tagsets.tagset import Tagset, WordClass
from harvest.read.wordnet import read_wordnet

_LAYOUT = Layout(
    {
        "lemma": ("lemmas", "word", "noun", "baseform", "lexeme"),
        "class": ("classes", "semantic class", "category", "prototype", "tag", "tags"),
    },
    example="apple<TAB>fruit",
)

_Entries = tuple[tuple[str, str], ...]  # lemmas and their classes


class ClassTable(NamedTuple):
    """Tables with the columns `lemma` and `classes`. `digest` tells one source's content from another's."""

    nouns: pa.Table
    names: pa.Table
    pronouns: pa.Table
    digest: str

    def by_word_class(self) -> dict[WordClass, pa.Table]:
        return {WordClass.NOUN: self.nouns, WordClass.PROPER: self.names, WordClass.PRONOUN: self.pronouns}


def load_classes(
    source: Path, tagset: Tagset, encoding: str | None = None, dictionaries: Sequence[Path] = ()
) -> ClassTable:
    """Read the classes of lemmas.

    Args:
        source: A WordNet folder, or a table with a lemma and its classes on each line.
        tagset: It says how lemmas fold, and which subclasses collapse.
        encoding: That of a table or word list, if it is not Unicode.
        dictionaries: A chain that leads from the corpus's language to that of `source`.
    """
    folding = Folding.STANDARD if dictionaries else tagset.folding
    if source.is_dir():
        lists = [*read_wordnet(source), {}]
    else:
        lists = [_read_table(source, tagset, folding, encoding)] * 3
    if dictionaries:
        contents = tuple((path, b"".join(read_bytes(path))) for path in dictionaries)
        lists = [*_translate(tuple(lists[0].items()), tuple(lists[1].items()), contents, encoding), {}]
    entries = [sorted(classes.items()) for classes in lists]
    nouns, names, pronouns = map(_to_table, lists)
    return ClassTable(nouns, names, pronouns, hashlib.sha256(repr(entries).encode()).hexdigest()[:16])


@lru_cache(maxsize=1)  # it takes seconds, and a harvest through an analyser counts three times
def _translate(
    nouns: _Entries, names: _Entries, dictionaries: tuple[tuple[Path, bytes], ...], encoding: str | None
) -> list[dict[str, str]]:
    """Carry the classes of nouns, and of names, back to the language where the dictionaries start."""
    chain, lists = Chain(dictionaries, encoding), []
    # A common noun may translate to a word with a capital, such as Spaniard.
    for classes, pos in ((dict(names + nouns), NOUN), (dict(names), NAME)):
        found = chain.trace_back({lemma for lemma, its in classes.items() if its}, pos)
        lists.append({lemma: _commonest(classes[word] for word in words) for lemma, words in found.items()})
    return lists


def _commonest(classes: Iterable[str]) -> str:
    """Choose the class that most translations have, or all that tie."""
    return " ".join(sorted(multimode(name for names in classes for name in names.split())))


def _to_table(classes: Mapping[str, str]) -> pa.Table:
    schema = pa.schema({"lemma": pa.string(), "classes": pa.string()})
    return pa.table({"lemma": list(classes), "classes": list(classes.values())}, schema)


def _read_table(path: Path, tagset: Tagset, folding: Folding, encoding: str | None) -> dict[str, str]:
    found: defaultdict[str, set[str]] = defaultdict(set)
    for row in read_table(path, _LAYOUT, encoding):
        lemma = folding.fold(row.cells["lemma"])
        for tag in " ".join([row.cells["class"], *row.more]).replace(",", " ").split():
            found[lemma].add(tagset.collapse_class(tag.strip("<>").removeprefix("Sem/")))
    return {lemma: " ".join(sorted(names - {""})) for lemma, names in found.items()}
