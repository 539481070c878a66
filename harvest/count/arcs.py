"""The dependency arcs of a block, as arrays that can be rewritten."""

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, Mask, is_any
from cgstream.tagsets.tagset import Mark, Role, WordClass
from harvest.read.tokens import Tokens
from harvest.read.words import Words

NOMINAL = (WordClass.NOUN, WordClass.PROPER, WordClass.PRONOUN, WordClass.NUMERAL)


class Arcs:
    """Each token's `head`, its `role` there, its `word_class` and its `marks`.

    The arrays end in one extra row that stands for no token, so that NONE can be used as an index.
    """

    def __init__(self, words: Words, tokens: Tokens) -> None:
        self.head: Ints = np.append(tokens.head, NONE)
        self.role, self.word_class, self.marks = (
            np.append(column[tokens.word], np.int8(0))
            for column in (words.role, words.word_class, words.marks)
        )
        self._all_marks = int(np.bitwise_or.reduce(words.marks))

    def having(self, *roles: Role) -> Ints:
        """Return the tokens that have a head, and one of these roles."""
        rows = np.flatnonzero(is_any(self.role, roles))
        return rows.compress(self.head[rows] != NONE)

    def marked(self, mark: Mark) -> Ints:
        """Return the tokens whose own tags give them this mark."""
        if not self._all_marks & mark.value:  # most corpora lack most marks
            return np.zeros(0, np.intp)
        return np.flatnonzero(self.marks & mark.value)

    def is_marked(self, rows: Ints, mark: Mark) -> Mask:
        return np.asarray(self.marks[rows] & mark.value != 0)

    def is_head_of(self, children: Ints) -> Mask:
        """Tell for each token whether one of `children` depends on it."""
        found = np.zeros(len(self.head), bool)
        found[self.head[children]] = True
        return found

    def first_child(self, children: Ints) -> Ints:
        """Return for each token the first of `children` that depends on it, or NONE."""
        first = np.full(len(self.head), NONE)
        heads, places = np.unique(self.head[children], return_index=True)
        first[heads] = children[places]
        return first

    def attach(self, rows: Ints, heads: Ints, roles: Ints | Role) -> None:
        self.head[rows], self.role[rows] = heads, roles

    def take_place(self, rows: Ints, others: Ints) -> None:
        """Give each of `rows` the head and the role of the token at the same place in `others`."""
        self.attach(rows, self.head[others], self.role[others])
