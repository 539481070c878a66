"""Convert between words as people type and read them, and the keys under which a model stores them."""

import re
from collections.abc import Sequence

from harvest.model.queries import Model
from harvest.model.schema import CATEGORIES

# Analysers join the words of one lemma in their own ways: `ice=cream`, `ice_cream`, `girji#gávpi`.
_JOINTS = (" ", "=", "_", "-", "#")
_APERTIUM_QUEUE = "# "  # follows the word that inflects, as in `take# off`
_WORD_BOUNDARY = re.compile(r"(?<=\w)(?:#? |[=#-])(?=\w)")
_VISL_MULTIWORD = re.compile(r"[\w'.-]+(?:=[\w'.-]+)+")
_MAX_WORDS = 8  # a longer text is no lemma


def fold_typed(model: Model, text: str) -> str:
    """Fold a typed word as the model folds its words."""
    # DuckDB refuses the surrogates by which Python stands for an argument's undecodable bytes.
    return model.tagset.fold(text.encode(errors="replace").decode())


def to_key(model: Model, text: str) -> str:
    """Fold a typed headword. PROP and NUM keep their capitals."""
    return text if text in CATEGORIES.values() else fold_typed(model, text)


def split_words(key: str) -> list[str]:
    """Split a multiword at its spaces, hyphens and an analyser's joints."""
    return _WORD_BOUNDARY.split(key, _MAX_WORDS)


def spellings(words: Sequence[str]) -> list[str]:
    """List the keys that a model may have for these words as one unit, the plainest first."""
    queued = [" ".join(words[:at]) + _APERTIUM_QUEUE + " ".join(words[at:]) for at in range(1, len(words))]
    return list(dict.fromkeys([*(joint.join(words) for joint in _JOINTS), *queued]))


def for_display(lemma: str) -> str:
    """Spell a multiword lemma as a dictionary would: `take off` for `take# off`."""
    if "=" in lemma and _VISL_MULTIWORD.fullmatch(lemma):
        return lemma.replace("=", " ")
    return lemma.replace(_APERTIUM_QUEUE, " ")
