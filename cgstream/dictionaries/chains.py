"""Find all the words that a chain of dictionaries translates into given ones."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from cgstream.dictionaries.compiled import SIGNATURE, CompiledDictionary
from cgstream.dictionaries.translation import Pairs, listed_pairs
from cgstream.errors import InputError
from cgstream.folding import fold

NOUN, NAME = "n", "np"  # as Apertium's dictionaries tag them


class Chain:
    """Dictionaries, of which each translates what the one before it gave. Each is a path and its bytes."""

    def __init__(self, files: Sequence[tuple[Path, bytes]], encoding: str | None = None) -> None:
        self._dictionaries = [_Dictionary(path, content, encoding) for path, content in files]

    def trace_back(self, targets: Collection[str], pos: str) -> dict[str, set[str]]:
        """Find each word that translates to some of `targets`, with those translations.

        A chain in which no noun does is refused. The search starts from the targets, so its result is the
        same whatever corpus it is used for.

        Args:
            targets: Folded lemmas in the language where the chain ends.
            pos: `NOUN` or `NAME`. A word list has no tags, so all its entries count.
        """
        found = {target: {target} for target in targets}
        for dictionary in reversed(self._dictionaries):
            earlier: defaultdict[str, set[str]] = defaultdict(set)
            for source, target in dictionary.pairs_into(found, pos):
                # An analyser marks where a multiword inflects, as in `casa# de campo`; a treebank does not.
                for spelling in {fold(source), _plain(source)}:
                    earlier[spelling] |= found[_plain(target)]
            if pos == NOUN and not earlier:
                raise InputError(
                    "no noun here translates to a word with a class. Name bilingual dictionaries, in order "
                    "from the corpus's language to that of --classes.",
                    dictionary.path,
                )
            found = dict(earlier)
        return found


class _Dictionary:
    def __init__(self, path: Path, content: bytes, encoding: str | None) -> None:
        self.path = path
        self._encoding = encoding
        self._content = content
        is_compiled = self._content.startswith(SIGNATURE)
        self._compiled = CompiledDictionary(self._content, path) if is_compiled else None

    def pairs_into(self, targets: Collection[str], pos: str) -> Pairs:
        pairs = (
            self._compiled.pairs_into(targets, pos)
            if self._compiled
            else listed_pairs(self._content, self.path, encoding=self._encoding, pos=pos)
        )
        return [(source, target) for source, target in pairs if _plain(target) in targets]


def _plain(lemma: str) -> str:
    return fold(lemma.replace("#", ""))
