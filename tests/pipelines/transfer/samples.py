"""Debian's English analyser, and small corpora for it."""

from cgstream.formats.registry import APERTIUM as STREAM
from cgstream.tagsets.loading import load_tagset
from pipelines.blocks.passages import Passage
from pipelines.transfer.align.cohorts import parse_stream, read_cohorts
from pipelines.transfer.align.corpus import read_corpus
from pipelines.transfer.analysis import align_block
from tests.support import APERTIUM

ENGLISH = ["lt-proc", "-w", str(APERTIUM / "apertium-eng-cat/eng-cat.automorf.bin")]
SPANISH = ["lt-proc", "-w", str(APERTIUM / "apertium-spa-cat/spa-cat.automorf.bin")]


def treebank(*sentences):
    """CoNLL-U from words written as `form lemma UPOS FEATS relation head`, or as `1-2 form` for a range."""
    lines = []
    for sentence in sentences:
        number = 0
        for word in sentence.split(", "):
            fields = word.split()
            if len(fields) == 2:
                lines.append("\t".join([*fields, *"________"]))
            else:
                number += 1
                form, lemma, pos, features, relation, head = fields
                lines.append(f"{number}\t{form}\t{lemma}\t{pos}\t_\t{features}\t{head}\t{relation}\t_\t_")
        lines.append("")
    return "\n".join(lines) + "\n"


# To the analyser, `costs` and `plans` are nouns and verbs. The other words have one part of speech.
TREEBANK = treebank(
    "Teachers teacher NOUN Number=Plur|Animacy=Hum nsubj 2, ate eat VERB Tense=Past root 0, "
    "apples apple NOUN Number=Plur|Animacy=Inan obj 2",
    "She she PRON _ nsubj 2, eats eat VERB Person=3 root 0, bananas banana NOUN Number=Plur obj 2",
    "She she PRON _ nsubj 2, writes write VERB Person=3 root 0, poems poem NOUN Number=Plur obj 2",
    "She she PRON _ nsubj 2, sees see VERB Person=3 root 0, plans plan NOUN Number=Plur obj 2",
    "It it PRON _ nsubj 2, costs cost VERB Person=3 root 0, euros euro NOUN Number=Plur obj 2",
)


def words_of(text, format_name="conllu", tagset="ud"):
    return read_corpus([Passage("corpus", format_name, 1, text)], load_tagset(tagset))[0]


def aligned(corpus, stream, *reading):
    """A corpus, aligned with an Apertium stream."""
    return align_block(words_of(corpus, *reading), read_cohorts(parse_stream(stream, STREAM)))


def strings(column):
    return column.strings().to_pylist()
