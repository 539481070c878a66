"""Take relative pronouns back to their antecedents."""

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, is_any
from cgstream.tagsets.tagset import Mark, Role, WordClass
from harvest.count.arcs import NOMINAL
from harvest.count.trees import Tree
from harvest.read.tokens import Tokens
from harvest.read.words import Words

_MAX_STEPS = 8  # from a pronoun up to its clause; it also ends a walk in a circle


def referents(words: Words, tokens: Tokens, tree: Tree, rows: Ints) -> Ints:
    """Replace each relative pronoun among `rows` with its antecedent, if it has one.

    In `cake(0) that(1) she(2) wants(3) to(4) eat(5)`, the walk goes from 1 over 5 to 3, which heads a
    relative clause, and ends at its head 0. A relative pronoun opens its clause, so the walk only goes to
    words after the pronoun, except to its own preposition and from a conjunct to the first one.
    """
    places = np.flatnonzero(words.is_relative[tokens.word[rows]])
    head = np.append(tokens.head, NONE)
    # In UD, the `what` of `what she ate` is itself the head of the clause.
    clauses = tree.marked(Mark.RELATIVE_CLAUSE)
    places = places[~np.isin(rows[places], head[clauses])]
    pronouns = rows[places]
    at = head[pronouns]
    is_open = (at > pronouns) | ((at != NONE) & ~tree.is_marked(at, Mark.RELATIVE_CLAUSE))

    found = rows.copy()
    for _ in range(_MAX_STEPS):
        places, pronouns, at = places[is_open], pronouns[is_open], at[is_open]
        above, is_clause = head[at], tree.is_marked(at, Mark.RELATIVE_CLAUSE)
        is_conjunct = np.where(
            is_clause, tree.word_class[above] == WordClass.VERB, words.role[tokens.word[at]] == Role.CONJUNCT
        )
        is_found = is_clause & (above < pronouns) & is_any(tree.word_class[above], NOMINAL)
        is_found[is_found] = words.is_certain[tokens.word[above[is_found]]]
        found[places[is_found]] = above[is_found]
        is_open = (above != NONE) & (is_conjunct | (~is_clause & (above > pronouns)))
        at = above
    return found
