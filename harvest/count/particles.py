"""Make a verb and its particle one headword."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cgstream.columnar.arrays import NONE, Groups, Ints, Labels, labels_of
from cgstream.tagsets.tagset import Mark, Tagset, WordClass
from cgstream.tokens import is_punctuation
from harvest.count.trees import Tree
from harvest.read.tokens import Tokens
from harvest.read.words import Words


class ParticleVerbs(NamedTuple):
    """The tokens that are verbs with a particle, the headword of each, and the table `particle_verbs`."""

    rows: Ints
    headwords: Labels
    table: pa.Table

    def put_into(self, lemmas: Labels, tokens: Ints) -> Labels:
        """Return the lemmas of some tokens, with the headword in the place of each particle verb's."""
        places = np.flatnonzero(np.isin(tokens, self.rows, kind="table"))
        return lemmas.replace(places, self.headwords.at(np.searchsorted(self.rows, tokens[places])))


def find_particle_verbs(words: Words, tokens: Tokens, tree: Tree, tagset: Tagset) -> ParticleVerbs:
    """Find and count the particle verbs of a block.

    Whether a language writes `anrufen` where a block has `rufen an` shows only in the whole corpus, so
    `harvest.score.particles` may respell them.
    """
    rows = np.flatnonzero((tree.particle != NONE) & (tree.word_class == WordClass.VERB))
    rows = rows[words.is_certain[tokens.word[rows]]]
    verbs, particles = tokens.word[rows], tree.particle[rows]
    kinds = Groups(
        {"form": words.form.at(verbs), "verb": words.lemma.at(verbs)}
        | {"particle": words.form.at(tokens.word[particles])}
        | {"is_prefix": labels_of(("", "yes")).at(tree.is_marked(particles, Mark.PREFIX).astype(np.int8))}
    )
    spelt = labels_of(_headword(tagset.particle_joint, **kind) for kind in kinds.table().to_pylist())
    headwords = spelt.at(kinds.spread(np.arange(len(kinds))))

    is_new = headwords.is_filled()
    is_counted = is_new & tokens.is_owned[rows]
    keys = {
        "lemma": headwords,
        "pos": words.pos.at(verbs),
        "verb": words.lemma.at(verbs),
        "particle": words.form.at(tokens.word[particles]),
    }
    groups = Groups({name: column.at(is_counted) for name, column in keys.items()})
    table = groups.table(count=groups.sum(), distant=groups.sum((particles != rows + 1)[is_counted]))
    return ParticleVerbs(rows[is_new], headwords.at(is_new), table)


def _headword(joint: str, form: str, verb: str, particle: str, is_prefix: str) -> str:
    """Spell a particle verb, or return nothing where the verb's lemma serves as it is.

    Some lemmatisers have already put the particle into it: the Dutch `belt … op` has the lemma `opbellen`.
    """
    starts_with_it = verb.startswith(particle) and not form.startswith(particle)
    ends_in_it = verb.endswith(tuple(separator + particle for separator in " =_"))
    if starts_with_it or ends_in_it or is_punctuation(particle):
        return ""
    return particle + verb if is_prefix else verb + joint + particle
