"""Count all tables of a block."""

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import Groups, Ints, Labels, repeated
from cgstream.tagsets.tagset import Mark, Tagset, WordClass
from harvest.count.compounds import count_compounds
from harvest.count.depgrams import count_depgrams
from harvest.count.examples import Sentences
from harvest.count.ngrams import count_ngrams
from harvest.count.trees import Tree
from harvest.model.settings import PARTS_PER_TOKEN, Counting
from harvest.read.spacing import Spacing
from harvest.read.tokens import Tokens
from harvest.read.words import Words


def count_tables(
    words: Words,
    tokens: Tokens,
    counting: Counting,
    spacing: Spacing | None = None,
    sources: Labels | None = None,
) -> dict[str, pa.Table]:
    """Count a block's part of each table in `harvest.model.schema.COUNTED`.

    Its examples get the `spacing` of their tokens and the `sources` of their sentences, if these are given.
    """
    tree = Tree(words, tokens, Tagset(counting.tagset))
    uses = _uses(words, tokens.word.compress(tokens.is_owned))
    return {
        "forms": _count_forms(words, tokens, uses, counting),
        "ngrams": count_ngrams(words, tokens, counting),
        "compounds": count_compounds(words, tokens, tree),
        "labels": _count_labels(words, tokens, tree, uses),
        **count_depgrams(words, tokens, tree, counting, Sentences(words, tokens, spacing, sources)),
    }


def _uses(words: Words, occurrences: Ints) -> Ints:
    return np.bincount(occurrences, minlength=len(words.is_token))


def _count_forms(words: Words, tokens: Tokens, uses: Ints, counting: Counting) -> pa.Table:
    """Count the table `forms`. `capitalized` has the uses with a capital that do not start a sentence."""
    capitalized = (uses - _uses(words, tokens.word[tokens.is_owned & tokens.is_first])) * words.is_capitalized
    rows = np.flatnonzero(uses[words.reading_word])
    word, parts = words.reading_word[rows], words.reading_parts[rows]
    forms = Groups(
        {
            "form": words.form.at(word),
            "lemma": words.reading_lemma.at(rows),
            "pos": words.reading_pos.at(rows),
            "tags": words.reading_tags.at(rows),
        }
    )
    divide = np.true_divide if counting.is_fractional else np.floor_divide
    return forms.table(
        count=divide(forms.sum(uses[word] * parts), PARTS_PER_TOKEN),
        capitalized=divide(forms.sum(capitalized[word] * parts), PARTS_PER_TOKEN),
    )


def _count_labels(words: Words, tokens: Tokens, tree: Tree, uses: Ints) -> pa.Table:
    """Count each lemma's functions, classes and roles. A token's labels of one kind are one string."""
    reflexives = tree.marked(Mark.REFLEXIVE)
    verbs = np.unique(tree.head[reflexives])
    verbs = verbs[tree.word_class[verbs] == WordClass.VERB]
    is_reflexive = repeated("yes", len(uses))
    kinds = {
        "function": (words.functions, uses),
        "class": (words.classes, uses),
        "role": (words.semantic_roles, uses),
        "reflexive": (is_reflexive, _uses(words, tokens.word[verbs[tokens.is_owned[verbs]]])),
    }
    return pa.concat_tables(_count_kind(words, kind, *columns) for kind, columns in kinds.items())


def _count_kind(words: Words, kind: str, labels: Labels, uses: Ints) -> pa.Table:
    rows = np.flatnonzero((uses > 0) & words.is_certain & labels.is_filled())
    kinds = repeated(kind, len(rows))
    groups = Groups(
        {"lemma": words.lemma.at(rows), "pos": words.pos.at(rows), "kind": kinds, "label": labels.at(rows)}
    )
    return groups.table(count=groups.sum(uses[rows]))
