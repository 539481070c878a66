"""Count the noun compounds of a block."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, Mask, encode, stack, to_mask, used
from cgstream.tagsets.tagset import Mark, Role, WordClass
from harvest.count.trees import Tree
from harvest.read.tokens import Tokens
from harvest.read.words import Words

_SEPARATOR = "[= _#]"
_MULTIWORD = rf"^(?P<first>.*[^= _#]){_SEPARATOR}(?P<last>[^= _#]+)$"
_APERTIUM_QUEUE = "# "  # in `point# of view` the first word is the head


def count_compounds(words: Words, tokens: Tokens, tree: Tree) -> pa.Table:
    """Count pairs of nouns, multiword nouns, and the compounds that the analyser has marked."""
    is_noun = words.is_certain[tokens.word] & (tree.word_class[:-1] == WordClass.NOUN)
    nouns = np.flatnonzero(is_noun & tokens.is_owned)
    modifiers, heads = _noun_pairs(tokens, tree, nouns, np.append(is_noun, False))
    noun_words = tokens.word[nouns]
    marked = noun_words[words.has_first_part[noun_words]]
    firsts, lasts = zip(
        (used(words.lemma.at(tokens.word[modifiers])), used(words.lemma.at(tokens.word[heads]))),
        (used(words.first_part.at(marked)), used(words.lemma.at(marked))),
        _multiwords(used(words.lemma.at(noun_words))),
        strict=True,
    )
    first = stack(firsts)
    first = encode(pc.replace_substring_regex(first.names, _SEPARATOR, " ")).at(first.ids)
    compounds = Groups({"first": first, "last": stack(lasts)})
    return compounds.table(count=compounds.sum())


def _noun_pairs(tokens: Tokens, tree: Tree, nouns: Ints, is_noun: Mask) -> tuple[Ints, Ints]:
    """Pair each noun with the later noun that it modifies: its head, or without a tree the next token."""
    nouns = nouns[~tree.is_marked(nouns, Mark.POSSESSIVE)]
    has_tree = np.logical_or.reduceat(tokens.head != NONE, np.flatnonzero(tokens.is_first))[
        tokens.sentence[nouns]
    ]
    is_modifier = (tree.role[nouns] == Role.MODIFIER) & (tree.preposition[nouns] == NONE)
    is_last = np.append(tokens.is_first, True)[nouns + 1]
    heads = np.where(
        has_tree, np.where(is_modifier, tree.head[nouns], NONE), np.where(is_last, NONE, nouns + 1)
    )
    is_pair = (heads > nouns) & is_noun[heads]
    return nouns[is_pair], heads[is_pair]


def _multiwords(lemmas: Labels) -> tuple[Labels, Labels]:
    """Split each multiword among the lemmas into all that precedes its last word, and that word."""
    is_split = pc.and_not(
        pc.match_substring_regex(lemmas.names, _MULTIWORD), pc.match_substring(lemmas.names, _APERTIUM_QUEUE)
    )
    first, last = pc.extract_regex(lemmas.names.filter(is_split), _MULTIWORD).flatten()
    is_multiword = to_mask(is_split)
    rows = (np.cumsum(is_multiword) - 1)[lemmas.ids[is_multiword[lemmas.ids]]]
    return encode(first).at(rows), encode(last).at(rows)
