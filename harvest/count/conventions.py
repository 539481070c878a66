"""Rewrite the arcs that only some parsers make into those of CG or UD, which `harvest.count.trees` knows.

Each step goes by roles and marks, and so leaves a corpus alone that has none of them.
"""

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, Mask, is_any
from cgstream.tagsets.tagset import Mark, Role, WordClass
from harvest.count.arcs import NOMINAL, Arcs


def unify_conventions(arcs: Arcs, is_passive_auxiliary: Mask) -> None:
    """Rewrite `arcs` in place. The mask says which tokens have the lemma of a passive's auxiliary."""
    _resolve_noun_kernels(arcs)
    _skip_coordinators(arcs)
    _resolve_clausal_objects(arcs, is_passive_auxiliary)
    _split_small_clauses(arcs)
    _find_existential_subjects(arcs)
    _join_multiword_units(arcs)
    _join_prepositions(arcs)


def _resolve_noun_kernels(arcs: Arcs) -> None:
    """Make TIGER's `nk` the noun of a preposition (`im Garten`), or else a modifier (`rote Äpfel`)."""
    rows = arcs.having(Role.NOUN_KERNEL)
    heads = arcs.head[rows]
    is_argument = arcs.word_class[heads] == WordClass.PREPOSITION
    is_title = (rows > heads) & is_any(
        arcs.word_class[rows], (WordClass.NOUN, WordClass.PROPER)
    )  # Herr Evans
    is_modifier = is_any(arcs.word_class[heads], (*NOMINAL, WordClass.ADJECTIVE)) & ~is_title
    arcs.role[rows] = np.select(
        (is_argument, is_modifier), (Role.PREPOSITIONAL_ARGUMENT, Role.MODIFIER), Role.NONE
    )


def _skip_coordinators(arcs: Arcs) -> None:
    """Hang a conjunct on the one before it, where TIGER has the conjunction between them."""
    if len(arcs.having(Role.COORDINATOR)):
        rows = arcs.having(Role.CONJUNCT)
        rows = rows[arcs.role[arcs.head[rows]] == Role.COORDINATOR]
        arcs.head[rows] = arcs.head[arcs.head[rows]]


def _resolve_clausal_objects(arcs: Arcs, is_passive_auxiliary: Mask) -> None:
    """Find the verbs under an auxiliary (`hat gegessen`) among TIGER's `oc`, and mark the passive ones."""
    rows = arcs.having(Role.CLAUSAL_OBJECT)
    verbs = rows[arcs.is_marked(arcs.head[rows], Mark.AUXILIARY) & ~arcs.is_marked(rows, Mark.FINITE)]
    arcs.role[verbs] = Role.VERB_CHAIN
    is_passive = arcs.is_marked(verbs, Mark.PARTICIPLE) & is_passive_auxiliary[arcs.head[verbs]]
    # The future perfect `wird gegessen haben` has an infinitive under the auxiliary, and stays active.
    arcs.marks[verbs[is_passive]] |= Mark.PASSIVE.value


def _split_small_clauses(arcs: Arcs) -> None:
    """Turn spaCy's clause `it easy`, in `make it easy`, into an object and its complement."""
    clauses = arcs.having(Role.COMPLEMENT_CLAUSE)
    clauses = clauses[is_any(arcs.word_class[clauses], (WordClass.ADJECTIVE, WordClass.NOUN))]
    if not len(clauses):
        return
    # A real clause has a copula. Where that can be left out, as in Russian, a comma or conjunction opens it.
    is_real = arcs.is_head_of(np.append(arcs.having(Role.COPULA), arcs.marked(Mark.CLAUSE_OPENER)))
    clauses = clauses[~is_real[clauses] & (clauses > arcs.head[clauses])]
    arcs.role[clauses] = Role.OPEN_COMPLEMENT
    subjects = arcs.having(Role.SUBJECT)
    subjects = subjects[np.isin(arcs.head[subjects], clauses)]
    arcs.attach(subjects, arcs.head[arcs.head[subjects]], Role.OBJECT)


def _find_existential_subjects(arcs: Arcs) -> None:
    """Make `hope` the subject in `there is hope`, as in CG and UD. spaCy has it as a complement."""
    if len(expletives := arcs.having(Role.EXPLETIVE)):
        rows = arcs.having(Role.SUBJECT_COMPLEMENT)
        lacks_subject = arcs.is_head_of(expletives) & ~arcs.is_head_of(arcs.having(Role.SUBJECT))
        arcs.role[rows[lacks_subject[arcs.head[rows]]]] = Role.SUBJECT


def _join_multiword_units(arcs: Arcs) -> None:
    """Treat the BNC's units as one word, so that `of course` and `in front of` hold no nouns.

    A parser has not seen those marks. The noun after a prepositional unit takes the unit's place in its
    tree, and the unit hangs on the noun, as in UD. Other units drop out of the tree.
    """
    rows = arcs.marked(Mark.UNIT_START | Mark.UNIT_REST)
    if not len(rows):
        return
    start = np.full(len(arcs.head), NONE)  # for each word of a unit, the unit's first word
    is_start = arcs.is_marked(rows, Mark.UNIT_START) | (np.diff(rows, prepend=NONE) > 1)
    start[rows] = np.maximum.accumulate(rows * is_start)
    noun = _nouns_of_units(arcs, start)[start[rows]]

    is_top = (noun != NONE) & (start[arcs.head[rows]] != start[rows]) & (arcs.head[rows] != noun)
    arcs.take_place(noun[is_top], rows[is_top])
    arcs.head[start[arcs.head] != NONE] = NONE
    arcs.head[rows], arcs.word_class[rows] = NONE, WordClass.OTHER
    rows, noun = rows[noun != NONE], noun[noun != NONE]
    is_first = rows == start[rows]
    arcs.attach(rows, np.where(is_first, noun, start[rows]), np.where(is_first, Role.CASE, Role.FIXED))


def _nouns_of_units(arcs: Arcs, start: Ints) -> Ints:
    """Return the noun of each prepositional unit, in the row of its first word. All other rows are NONE."""
    noun = np.full(len(start), NONE)
    arguments, markers = arcs.having(Role.PREPOSITIONAL_ARGUMENT), arcs.having(Role.CASE)
    for nouns, prepositions in ((arguments, arcs.head[arguments]), (arcs.head[markers], markers)):
        is_found = arcs.is_marked(start[prepositions], Mark.PREPOSITIONAL_UNIT) & (start[nouns] == NONE)
        noun[start[prepositions[is_found]]] = nouns[is_found]
    return noun


def _join_prepositions(arcs: Arcs) -> None:
    """Make one preposition of `because of` and `such as`, in which spaCy hangs one word on the other."""
    rows = arcs.marked(Mark.PREPOSITION)
    if not len(rows):
        return
    is_modified = (arcs.head[rows - 1] == rows) & (arcs.role[rows - 1] == Role.MODIFIER)
    arcs.role[rows[is_modified] - 1] = Role.FIXED

    seconds = rows[arcs.head[rows + 1] == rows] + 1
    is_preposition = arcs.word_class[seconds] == WordClass.PREPOSITION
    seconds = seconds[is_preposition & (arcs.role[seconds] != Role.CONJUNCT)]
    arcs.role[seconds] = Role.FIXED
    nouns = arcs.having(Role.PREPOSITIONAL_ARGUMENT)
    arcs.head[nouns[np.isin(arcs.head[nouns], seconds)]] -= 1
