"""Count the dep-grams of a block."""

from collections import defaultdict

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, Mask, is_any, labels_of, used
from cgstream.formats.notation import tag_name
from cgstream.tagsets.tagset import HUMAN, Mark, Role, Tagset, WordClass
from harvest.count.arcs import NOMINAL
from harvest.count.examples import Examples, Sentences
from harvest.count.particles import find_particle_verbs
from harvest.count.relatives import referents
from harvest.count.trees import Tree
from harvest.model.schema import ADJECTIVE_RELATIONS, CATEGORIES, PREPOSITION_PREFIX
from harvest.model.settings import Counting
from harvest.read.tokens import Tokens
from harvest.read.words import Words

_RELATIONS = {
    Role.SUBJECT: "SUBJ",
    Role.OBJECT: "ACC",
    Role.DATIVE: "DAT",
    Role.SUBJECT_COMPLEMENT: "SC",
    Role.OBJECT_COMPLEMENT: "OC",
    Role.ADVERBIAL: "ADVL",
    Role.MODIFIER: "mod",
}
_ARGUMENTS = (Role.SUBJECT, Role.OBJECT, Role.DATIVE)  # these keep their name under a preposition
_NEVER_HEADS = (WordClass.PREPOSITION, WordClass.PUNCTUATION)


def count_depgrams(
    words: Words, tokens: Tokens, tree: Tree, counting: Counting, sentences: Sentences
) -> dict[str, pa.Table]:
    """Count `depgrams` and the tables that go with it, from `dep_classes` to `particle_verbs`."""
    tagset = Tagset(counting.tagset)
    deps = _dependents(words, tokens, tree)
    heads = tree.head[deps]
    meant = referents(words, tokens, tree, deps)
    dep_words, head_words = tokens.word[meant], tokens.word[heads]
    relation = _relations(words, tokens, tree, deps)
    lemma, own_classes, is_category = _headwords(words, tagset)
    particle_verbs = find_particle_verbs(words, tokens, tree, tagset)
    keys = {
        "dep": lemma.at(dep_words),
        "dep_pos": words.pos.at(dep_words),
        "relation": relation,
        "head": particle_verbs.put_into(lemma.at(head_words), heads),
        "head_pos": words.pos.at(head_words),
    }
    pairs = Groups(keys)
    chosen, examples = Examples(sentences, meant, heads).choose(keys, pairs, counting.examples)

    # An antecedent without a class has that of its pronoun: `the cook who came`.
    bearers = np.where(own_classes.is_filled()[dep_words], dep_words, tokens.word[deps])
    classes = own_classes.at(np.where(relation.is_in(ADJECTIVE_RELATIONS), head_words, bearers))
    is_classed = classes.is_filled()
    classed = Groups({name: column.at(is_classed) for name, column in (keys | {"classes": classes}).items()})
    members = tokens.word.compress(tokens.is_owned & is_category[tokens.word])
    categories = Groups({"lemma": lemma.at(members), "pos": words.pos.at(members)})
    return {
        "depgrams": pairs.table(count=pairs.sum(), **chosen),
        "dep_classes": classed.table(count=classed.sum()),
        **examples,
        "categories": categories.table(count=categories.sum()),
        "particle_verbs": particle_verbs.table,
    }


def _headwords(words: Words, tagset: Tagset) -> tuple[Labels, Labels, Mask]:
    """Return each word's name in a dep-gram, its classes, and whether that name is other than its lemma.

    Names are `PROP` and numerals `NUM`. A pronoun with a lemma such as `prpers` goes by its wordform.
    """
    is_personal = (words.word_class == WordClass.PRONOUN) & words.lemma.is_in(tagset.placeholder_lemmas)
    personal = np.flatnonzero(is_personal)
    names = words.lemma.replace(personal, used(words.form.at(personal)))
    for word_class, name in CATEGORIES.items():
        names = names.fill(np.flatnonzero(words.word_class == word_class), name)
    human = personal[words.form.at(personal).is_in(tagset.human_pronouns)]
    is_renamed = (is_personal | is_any(words.word_class, tuple(CATEGORIES))) & words.is_certain
    return names, words.classes.fill(human, HUMAN), is_renamed


def _dependents(words: Words, tokens: Tokens, tree: Tree) -> Ints:
    """Find the tokens that give a dep-gram. Verbs, function words and parts of names give none."""
    is_certain = np.append(words.is_certain[tokens.word], False)
    rows = np.flatnonzero(tokens.is_owned & is_certain[:-1] & is_certain[tree.head[:-1]])
    role, word_class, heads = tree.role[rows], tree.word_class[rows], tree.head[rows]
    is_content = is_any(word_class, (*NOMINAL, WordClass.ADJECTIVE, WordClass.ADVERB))
    has_relation = is_any(role, tuple(_RELATIONS)) | (tree.preposition[rows] != NONE)
    is_bare_pronoun = (
        (role == Role.MODIFIER) & (word_class == WordClass.PRONOUN) & (tree.preposition[rows] == NONE)
    )
    is_argument = (word_class == WordClass.OTHER) & is_any(role, _ARGUMENTS)
    is_dependent = (is_content & has_relation & ~is_bare_pronoun) | is_argument
    is_name_part = (role == Role.MODIFIER) & (word_class == WordClass.PROPER) & (rows < heads)
    is_name_part &= (tree.word_class[heads] == WordClass.PROPER) & (tree.preposition[rows] == NONE)
    is_dependent &= ~is_name_part & ~tree.is_marked(rows, Mark.PREPOSITION)
    is_dependent &= tree.word_class[tree.preposition[rows]] != WordClass.PUNCTUATION
    return rows.compress(is_dependent & (heads != rows) & ~is_any(tree.word_class[heads], _NEVER_HEADS))


def _relations(words: Words, tokens: Tokens, tree: Tree, deps: Ints) -> Labels:
    role, heads = tree.role[deps], tree.head[deps]
    role[(role == Role.MODIFIER) & (tree.word_class[deps] == WordClass.ADVERB)] = Role.ADVERBIAL
    relation = labels_of(_RELATIONS.get(each, "") for each in Role).at(role)
    is_attribute = (role == Role.MODIFIER) & (tree.word_class[deps] == WordClass.ADJECTIVE)
    attributes = np.flatnonzero(is_attribute & is_any(tree.word_class[heads], NOMINAL))
    is_after = (deps[attributes] > heads[attributes]).astype(np.int8)
    relation = relation.replace(attributes, labels_of(ADJECTIVE_RELATIONS).at(is_after))
    phrases = np.flatnonzero((tree.preposition[deps] != NONE) & ~is_any(role, _ARGUMENTS))
    names = used(_prepositions(words, tokens, tree, tree.preposition[deps[phrases]]))
    renamed = labels_of(PREPOSITION_PREFIX + tag_name(name) for name in names.names.to_pylist())
    return relation.replace(phrases, renamed.at(names.ids))


def _prepositions(words: Words, tokens: Tokens, tree: Tree, rows: Ints) -> Labels:
    """Name each preposition by its lemma.

    One that is ambiguous or a verb (`including`) goes by its form, and a multiword by all its forms.
    """
    word = tokens.word[rows]
    is_participle = tree.is_marked(rows, Mark.PREPOSITION) & (tree.word_class[rows] == WordClass.VERB)
    uncertain = np.flatnonzero(~words.is_certain[word] | is_participle)
    names = used(words.lemma.at(word)).replace(uncertain, used(words.form.at(word[uncertain])))
    fixed = tree.having(Role.FIXED)
    parts = np.union1d(tree.head[fixed], fixed)
    forms = words.form.at(tokens.word[parts]).strings().to_pylist()
    multiwords = defaultdict(list)
    for first, form in zip(
        np.where(np.isin(parts, fixed), tree.head[parts], parts).tolist(), forms, strict=True
    ):
        multiwords[first].append(form)
    split = np.flatnonzero(np.isin(rows, tree.head[fixed]))
    return names.replace(split, labels_of(" ".join(multiwords[row]) for row in rows[split].tolist()))
