"""Turn chosen cohorts into the words between which dep-grams hold, and of which examples are made."""

import numpy as np

from cgstream.columnar.arrays import NONE, Mask, expand_ranges, labels_of, repeated, stack, starts_of_runs
from cgstream.tagsets.tagset import Tagset, WordClass
from cgstream.tokens import Reading
from pipelines.transfer.align.cohorts import Cohorts, shape_of
from pipelines.transfer.align.offsets import Links
from pipelines.transfer.analysis import AlignedBlock

_OPEN_CLASSES = (
    WordClass.NOUN,
    WordClass.PROPER,
    WordClass.NUMERAL,
    WordClass.VERB,
    WordClass.ADJECTIVE,
    WordClass.ADVERB,
)


def as_words(block: AlignedBlock, tagset: Tagset) -> AlignedBlock:
    """Take joined readings apart, and fill in from the corpus what the analyser lacks."""
    block = _with_missing_readings(_split_joined(block), tagset)
    return _with_passed_signs(_ignore_inflection(block, tagset))


def is_glued(block: AlignedBlock) -> Mask:
    """Say of each cohort whether the next one follows it without a space."""
    words, _, (first_word, sizes, is_piece) = block
    last_word = first_word + sizes.clip(1) - 1
    is_respelt = np.append(~words.spelling.text.is_filled(), False)[last_word + 1]
    ends_word = np.roll(starts_of_runs(first_word), -1)
    is_word_glued = words.spelling.is_glued[last_word] & ~is_respelt
    return np.asarray(np.where(ends_word, is_word_glued, is_piece | (sizes == 0)))


def _split_joined(block: AlignedBlock) -> AlignedBlock:
    """Make a cohort of each part of a joined reading, so that the `de` of `del` can be a preposition."""
    words, cohorts, links = block
    parts = [part for shape in cohorts.shapes for part in (*shape.subs[::-1], shape._replace(subs=()))]
    shape_sizes = np.array([len(shape.subs) + 1 for shape in cohorts.shapes], int)
    sizes = np.ones(cohorts.total, int)
    sizes[cohorts.cohort] = shape_sizes[cohorts.shape]
    sizes[cohorts.has_any(shape_sizes[cohorts.shape] != sizes[cohorts.cohort])] = 1  # its readings disagree

    owners, places = expand_ranges(np.zeros_like(sizes), sizes)
    split, links, sizes = cohorts.at(owners), links.at(owners), sizes[owners]
    rows = np.flatnonzero(sizes[split.cohort] > 1)
    part = (np.cumsum(shape_sizes) - shape_sizes)[split.shape[rows]] + places[split.cohort[rows]]
    is_sub = (places < sizes - 1)[split.cohort[rows]]
    lemma = split.lemma.replace(rows[is_sub], labels_of([each.lemma for each in parts]).at(part[is_sub]))
    split.shape[rows] = len(cohorts.shapes) + part

    # A part has the form of its own word, if the corpus has one for each part, and else its lemma.
    firsts = rows[starts_of_runs(split.cohort[rows])]
    paired = np.flatnonzero((sizes > 1) & (sizes == links.words))
    links.first_word[paired] += places[paired]
    links.words[paired] = 1
    form = split.form.replace(split.cohort[firsts], lemma.at(firsts))
    form = form.replace(paired, words.spelling.form.at(links.first_word[paired]))
    shapes = [*cohorts.shapes, *map(shape_of, parts)]
    return AlignedBlock(words, split._replace(form=form, lemma=lemma, shapes=shapes), links)


def _with_missing_readings(block: AlignedBlock, tagset: Tagset) -> AlignedBlock:
    """Give a word the corpus's lemma and word class, where the analyser has no reading that could be right.

    That is an unknown word, a name that it knows only as a common word (`Mr Worm`), or the reverse.
    """
    words, cohorts, links = block
    class_shapes, shapes = np.full(len(WordClass), NONE), list(cohorts.shapes)
    for word_class in _OPEN_CLASSES:
        if tags := tagset.tags_of(word_class):
            class_shapes[word_class] = len(shapes)
            shapes.append(Reading("", (tags[0],)))
    corpus_class = words.numbers("word_class")[links.first_word]
    is_name = cohorts.word_classes(tagset) == WordClass.PROPER
    may_fit = cohorts.has_tags(tagset) & (is_name == (corpus_class == WordClass.PROPER)[cohorts.cohort])
    wanted = class_shapes[corpus_class]
    is_filled = ~cohorts.has_any(may_fit) & (links.words == 1) & ~links.is_piece & (wanted != NONE)
    rows = np.flatnonzero(is_filled[cohorts.cohort])
    lemma = cohorts.lemma.replace(rows, words.lemma.at(links.first_word[cohorts.cohort[rows]]))
    shape = np.where(is_filled[cohorts.cohort], wanted[cohorts.cohort], cohorts.shape)
    return block._replace(cohorts=cohorts._replace(lemma=lemma, shape=shape, shapes=shapes))


def _ignore_inflection(block: AlignedBlock, tagset: Tagset) -> AlignedBlock:
    """Leave one reading where all have the same lemma and part of speech, which is all a dep-gram has."""
    cohorts = block.cohorts
    pos = labels_of([tagset.analyse(shape).pos for shape in cohorts.shapes]).ids[cohorts.shape]
    is_first = starts_of_runs(cohorts.cohort)
    differs = ~is_first & (starts_of_runs(pos) | starts_of_runs(cohorts.lemma.ids))
    rows = np.flatnonzero(is_first | cohorts.has_any(differs)[cohorts.cohort])
    return block._replace(cohorts=cohorts.with_readings(rows))


def _with_passed_signs(block: AlignedBlock) -> AlignedBlock:
    """Add a cohort without tags for each sign that the analyser has passed over, such as `"` or `$`."""
    words, cohorts, links = block
    signs = block.passed_signs()
    links = Links(
        np.append(links.first_word, signs),
        np.append(links.words, np.ones_like(signs)),
        np.append(links.is_piece, np.zeros(len(signs), bool)),
    )
    forms = words.spelling.form.at(signs)
    cohorts = Cohorts(
        stack([cohorts.form, forms]),
        repeated("", len(links.words)),
        np.append(cohorts.cohort, cohorts.total + np.arange(len(signs))),
        stack([cohorts.lemma, forms]),
        np.append(cohorts.shape, np.full(len(signs), len(cohorts.shapes))),
        np.append(cohorts.is_kept, np.ones(len(signs), bool)),
        [*cohorts.shapes, Reading("", ())],
    )
    order = np.argsort(links.first_word, kind="stable")
    return AlignedBlock(words, cohorts.at(order), links.at(order))
