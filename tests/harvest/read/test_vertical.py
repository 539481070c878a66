"""Vertical text read as arrays, against its conversion to CoNLL-U."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.limits import MAX_SIZE
from cgstream.reading import RawText
from cgstream.tagsets.loading import load_tagset
from harvest.model.schema import NO_SPACE
from harvest.model.settings import Counting
from harvest.read.blocks import Segment, SegmentError, cut_blocks, read_window
from harvest.read.sources import Corpus, Source
from harvest.read.spacing import read_spacing
from harvest.read.tokens import read_tokens
from tests.models import model_of

COUNTING = Counting(load_tagset("generic").definition)
LINES = [
    "cats\tcat\tN\t2\n",
    "Cats \t|cat|kat|\tN P\t_\r\n",
    "&amp;\t&lt;unknown&gt;\t--\t01\n",
    "caf&#233;\xa0\ta|b\t-\t-\n",
    "<\tad  hoc\tX|Y\t 3\n",
    "word\tword\tN\t1\n",
    "\ufeffa\ta-n\tN\t1\n",
    ".\t.-x\tP\tSpaceAfter=No\n",
    "\t_\tN\t\n",
    "\t\t\t\n",
    "\n",
    '<s id="1">\n',
    "</s>\t\t\t\n",
    "<ne>\n",
    "<g/>\n",
    "a\ta\tN\t1\t\n",
]
HEADERS = ["Lemma\tWord \tpos\thead\n", "<!-- #vrt positional-attributes: word lempos pos ref -->\n"]


def described(segments):
    """Each token that the segments count, with its head, and whether the next follows without a space."""
    found = []
    for segment in segments:
        windows = [read_window(segment, "conllu")]
        words, tokens, _ = read_tokens(windows, "conllu", COUNTING, None)
        texts = [
            column.strings().to_pylist()
            for column in (words.written, words.lemma, words.tags, words.functions)
        ]
        spacing = read_spacing(windows, "conllu", tokens)
        for row, (word, head, is_first, is_owned) in enumerate(zip(*tokens[:4], strict=True)):
            is_glued = spacing.is_glued[row] and not tokens.is_first[row + 1 : row + 2].all()
            found += [(*(text[word] for text in texts), head >= 0 and head - row, is_first, is_glued)] * int(
                is_owned
            )
    return found


@settings(max_examples=60)
@given(
    header=st.sampled_from(HEADERS),
    body=st.lists(
        st.sampled_from(LINES * 3 + [header + "a\ta\tN\t1\n" for header in HEADERS]), max_size=25
    ).map("".join),
    end=st.sampled_from(["", "", "a\ta\tN\t1", "short\tN\n"]),
    columns=st.sampled_from([(), (), ("word", "lemma", "pos", "func"), ("word", "pos", "msd", "sem")]),
    size=st.sampled_from([150, 9999]),
)
def test_vertical_text_gives_the_tokens_of_its_conversion(header, body, end, columns, size):
    text = header + body + end
    pipe = RawText("a", "vrt", iter([text]), columns)
    source = Source(None, "a", "vrt", Corpus([]), "generic", {}, pipe, columns=columns)
    segments = [segment for block in cut_blocks([source], size) for segment in block.segments]
    try:
        converted = "".join(RawText("a", "vrt", iter(text), columns).converted().chunks).encode()
    except InputError as error:
        with pytest.raises(SegmentError, match=error.cause[:20]):
            described(segments)
    else:
        assert described(segments) == described([Segment("a", 0, len(converted), converted)])


def test_references_glue_and_empty_values_are_read(tmp_path):
    text = (
        "<s>\ncaf&#233;\tcaf&#xE9;\tNOUN\t-\t2\tnsubj\nhunt\thunt\tVERB\t-\t0\troot\n<g/>\n,\t,\tPUNCT\t-\t2\t-\n"
        "caf&eacute;\tcafé\tNOUN\t_\t2\tobj\n</s>\n"
    )
    model = model_of(tmp_path, text, columns=["word", "lemma", "pos", "feats", "head", "deprel"])
    assert model.rows("SELECT tags, count FROM forms WHERE form = 'café'") == [("NOUN", 2)]
    [(written,)] = model.rows("SELECT written FROM examples")
    assert written.replace(NO_SPACE, "") == "café hunt, café"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("short\n", "1 columns, but 3 names"),
        (
            "<!-- #vrt positional-attributes: word lemma -->\n",
            "the columns word,lemma include no word or no pos",
        ),
        ("x" * MAX_SIZE + "\ta\tN\n", "a line or cohort is longer"),
    ],
    ids=["short", "header", "long"],
)
def test_a_fault_is_reported_with_its_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=f":4002: {cause}"):
        model_of(tmp_path, "word\tlemma\tpos\n" + "a\ta\tN\n\n" * 2000 + line, block_size="8K")
