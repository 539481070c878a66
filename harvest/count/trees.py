"""From syntactic to semantic heads, so that the CG tree and the UD tree of a sentence agree."""

import numpy as np

from cgstream.columnar.arrays import NONE, Ints, Mask, is_any
from cgstream.tagsets.tagset import Mark, Role, Tagset, WordClass
from harvest.count.arcs import NOMINAL, Arcs
from harvest.count.conventions import unify_conventions
from harvest.read.tokens import Tokens
from harvest.read.words import Words


class Tree(Arcs):
    """Each token's semantic head, its role there, and the preposition or particle that it has.

    For `in(0) Rome(1) he(2) was(3) seen(4)`, whichever way it was annotated:

        head         [. 4 4 . .]
        role         [. ADVERBIAL OBJECT . .]
        preposition  [. 0 . . .]
    """

    def __init__(self, words: Words, tokens: Tokens, tagset: Tagset) -> None:
        super().__init__(words, tokens)
        unify_conventions(self, words.lemma.is_in(tagset.passive_auxiliaries)[tokens.word])
        self.preposition: Ints = self._case_markers()
        self._promote_copulas()
        self._share_conjuncts()
        self._lift_over_prepositions()
        self._move_to_main_verbs()
        self._undo_passives()
        self.particle: Ints = self.first_child(self.having(Role.PARTICLE))

    def _case_markers(self) -> Ints:
        """Find the preposition that UD hangs on each noun. The first word of `because of` has any class."""
        markers = self.having(Role.CASE)
        is_multiword = self.is_head_of(self.having(Role.FIXED))[markers]
        markers = markers[(self.word_class[markers] == WordClass.PREPOSITION) | is_multiword]
        first = self.first_child(markers)
        later = markers[first[self.head[markers]] != markers]  # the `of` in `out of`
        self.attach(later, first[self.head[later]], Role.FIXED)
        return first

    def _promote_copulas(self) -> None:
        """Make the copula the head of `is red`, as in CG. UD has the predicate there."""
        copulas = self.having(Role.COPULA)
        if not len(copulas):
            return
        copula = self.first_child(self._without_outer_clauses(copulas))
        rows = self.having(Role.SUBJECT, Role.ADVERBIAL)
        predicate = self.head[rows]
        grades_predicate = (
            (self.role[rows] == Role.ADVERBIAL)
            & is_any(self.word_class[predicate], (WordClass.ADJECTIVE, WordClass.ADVERB))
            & (rows > copula[predicate])
        )
        moved = rows[(copula[predicate] != NONE) & ~grades_predicate]
        self.head[moved] = copula[self.head[moved]]
        predicates = np.flatnonzero(copula != NONE)
        is_adverb = self.word_class[predicates] == WordClass.ADVERB  # she is here
        roles = np.where(is_adverb, Role.ADVERBIAL, Role.SUBJECT_COMPLEMENT)
        self.attach(predicates, copula[predicates], roles)

    def _without_outer_clauses(self, copulas: Ints) -> Ints:
        """Move what precedes `is` to it in `the problem is that cats eat`, where UD hangs all on `eat`.

        Returns the other copulas.
        """
        subjects = self.having(Role.OUTER_SUBJECT)
        if not len(subjects):
            return copulas
        outer = np.where(self.is_head_of(subjects), self.first_child(copulas), NONE)
        adverbials = self.having(Role.ADVERBIAL)
        moved = np.append(subjects, adverbials[adverbials < outer[self.head[adverbials]]])
        self.head[moved], self.role[subjects] = outer[self.head[moved]], Role.SUBJECT
        is_inner: Mask = copulas != outer[self.head[copulas]]
        return copulas[is_inner]

    def _share_conjuncts(self) -> None:
        """Give each conjunct the place of the first. CG repeats its function, and UD calls it `conj`."""
        role, word_class = self.role, self.word_class
        rows = np.flatnonzero(
            (role == role[self.head]) & (role != Role.NONE) & (word_class != WordClass.VERB)
        )
        own, other = word_class[rows], word_class[self.head[rows]]
        is_conjunct = (
            (self.is_marked(rows, Mark.CONJUNCT) & (other != WordClass.VERB))
            | (is_any(own, NOMINAL) & is_any(other, NOMINAL) & (role[rows] != Role.MODIFIER))
            | ((own == other) & is_any(own, (WordClass.ADJECTIVE, WordClass.PREPOSITION)))
        )
        is_conjunct &= (other != WordClass.PREPOSITION) | (role[rows] != Role.PREPOSITIONAL_ARGUMENT)
        conjuncts = np.concatenate((rows[is_conjunct], self.having(Role.CONJUNCT)))
        first = _chain_ends(len(role), conjuncts, self.head[conjuncts])[conjuncts]
        self.take_place(conjuncts, first)
        has_none = self.preposition[conjuncts] == NONE
        self.preposition[conjuncts[has_none]] = self.preposition[first[has_none]]

    def _lift_over_prepositions(self) -> None:
        """Put a noun in the place of its preposition, on which CG hangs it."""
        nouns = self.having(Role.PREPOSITIONAL_ARGUMENT)
        prepositions = self.head[nouns]
        self.preposition[nouns] = prepositions
        self.take_place(nouns, prepositions)

    def _move_to_main_verbs(self) -> None:
        """Move what CG hangs on an auxiliary, such as the subject, down to the main verb."""
        verbs = self.having(Role.VERB_CHAIN)
        bridged = verbs[self.word_class[self.head[verbs]] == WordClass.PREPOSITION]  # está a ler
        self.head[bridged] = self.head[self.head[bridged]]
        above = self.head[verbs]
        is_link = (self.word_class[above] == WordClass.VERB) & ~self.is_marked(above, Mark.MAIN_VERB)
        below = self.first_child(verbs[is_link & (self.word_class[verbs] == WordClass.VERB)])
        auxiliaries = np.flatnonzero(below != NONE)
        self.head = _chain_ends(len(below), auxiliaries, below[auxiliaries])[self.head]

    def _undo_passives(self) -> None:
        """Give each argument the role that it has in the active clause."""
        complements = self.having(Role.OPEN_COMPLEMENT)
        has_object = self.is_head_of(self.having(Role.OBJECT))[self.head[complements]]
        self.role[complements] = np.where(has_object, Role.OBJECT_COMPLEMENT, Role.SUBJECT_COMPLEMENT)

        agents, subjects = self.having(Role.AGENT), self.having(Role.SUBJECT)
        verbs = self.head[subjects]
        is_passive = self.is_marked(verbs, Mark.PASSIVE) | self.is_head_of(agents)[verbs]
        self.role[subjects[is_passive]] = self.role[self.having(Role.PASSIVE_SUBJECT)] = Role.OBJECT
        self.role[agents] = Role.SUBJECT


def _chain_ends(size: int, rows: Ints, successors: Ints) -> Ints:
    """Follow the links from `rows` to their `successors` to the end, which is NONE for a circle."""
    ends = np.arange(size)
    ends[-1] = NONE
    ends[rows] = successors
    is_link = np.zeros(size, bool)
    is_link[rows] = True
    for _ in range(size.bit_length()):  # each step doubles the distance covered
        rows = rows[is_link[ends[rows]]]
        ends[rows] = ends[ends[rows]]
    ends[rows[is_link[ends[rows]]]] = NONE
    return ends
