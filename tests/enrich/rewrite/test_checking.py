"""What the filter says of a stream that does not suit its model, and that no cut of the input matters."""

import random
import warnings
from itertools import pairwise, product
from string import ascii_lowercase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enrich.rewrite.encoded import filter_bytes
from enrich.rewrite.stream import Filter
from enrich.text import TextFilter, enrich, enricher_for, select
from pipelines.training.gold import train
from tests.models import cohort, model_of, visl
from tests.streams import STREAMS
from tests.support import run, write

CAT, FOREIGN = cohort("cat", "cat N S"), cohort("cat", "cat n sg")
SAW, SEE = cohort("saw", "saw N S", "see V PR"), cohort("saw", "see V PR")
TRACED = SEE + ';\t"saw" N S REMOVE:1\n'
STOP = cohort(".", ". PU")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """A model with weights that have learnt from a trace."""
    folder = tmp_path_factory.mktemp("checking")
    counts = model_of(folder, visl("cat cat N S @SUBJ> 2, saw see V PR 0, é é N S 0, saw saw N S 0") * 3).path
    trace, gold = (
        write(folder / name, (CAT + text + STOP) * 3) for name, text in (("a", TRACED + SAW), ("b", SEE * 2))
    )
    train(trace, gold, folder / "model", model=counts)
    return folder / "model"


def said_by(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*arguments, **options)
    return [str(warning.message) for warning in caught]


def filtered(data, cuts, model, tags=None, select=False):
    said = []
    chunks = [data[start:end] for start, end in pairwise([0, *sorted(cuts), len(data)])]
    stream = Filter(enricher_for(model, tags, False, said.append, select=select), None, "text", said.append)
    return b"".join(filter_bytes(chunks, "utf-8", stream)), sorted(said)


PIECES = st.one_of(
    STREAMS["cohorts"],
    STREAMS["apertium"],
    st.sampled_from([CAT * 110, FOREIGN * 110, FOREIGN, SAW, "\0", "<STREAMCMD:FLUSH>\n", "Plain words.\n"]),
)


@given(
    pieces=st.lists(PIECES, min_size=1, max_size=4),
    options=st.sampled_from([{}, {"tags": "fr,fc"}, {"select": True}]),
    line_end=st.sampled_from(["\n", "\n", "\r"]),
    seed=st.integers(0, 99),
)
def test_any_chunking_gives_the_same_bytes_and_warnings(model, pieces, options, line_end, seed):
    data = "".join(pieces).replace("\n", line_end).encode()
    cuts = {*random.Random(seed).choices(range(len(data)), k=30), *range(min(len(data), seed))}
    assert filtered(data, cuts, model, **options) == filtered(data, (), model, **options)


@pytest.mark.parametrize("text", [CAT * 60 + FOREIGN * 400, FOREIGN * 20 + CAT * 400])
def test_a_stream_in_two_tagsets_gets_the_same_tags_from_a_writer_that_pauses(model, text):
    data = text.encode()
    output, said = filtered(data, (), model)
    assert filtered(data, range(0, len(data), 50), model) == (output, said)
    assert output.count(b"<fr:") == (420 if text.endswith(CAT) else 150)
    assert len(said) == text.endswith(FOREIGN)


@pytest.mark.parametrize("unit", [CAT, "cat [cat] N S\n", "^cat/cat<N><S>$ "])
def test_a_unit_that_suits_the_model_is_written_as_soon_as_it_is_whole(model, unit):
    stream = Filter(enricher_for(model, None, False, pytest.fail), None, "text", pytest.fail)
    assert stream.feed(unit + unit[:2]) == enrich(unit, model) != unit


def test_lines_that_end_in_cr_get_their_tags_and_keep_their_ends(model):
    text = CAT + SAW + STOP
    done = run("enrich-cohorts", model, stdin=text.replace("\n", "\r"))
    assert (done.stdout, done.stderr) == (enrich(text, model).replace("\n", "\r"), "")


@pytest.mark.parametrize("text", [SAW * 3, SAW * 300, "^saw/saw<N><S>/see<V><PR>$ " * 3], ids=len)
def test_a_model_that_has_learnt_from_a_trace_says_once_that_it_sees_none(model, text):
    (warning,) = said_by(select, text, model)
    assert "cg-proc -t" in warning
    assert not said_by(enrich, text, model, tags="fc")  # which may well come before the grammar


@pytest.mark.parametrize(
    "text", [SAW * 9 + TRACED, SAW * 9 + cohort("cat", "cat N S SELECT:3"), SAW + CAT * 9]
)
def test_a_trace_or_too_little_ambiguity_to_tell_draws_no_warning(model, text):
    assert not said_by(select, text, model)


def test_a_model_that_knows_almost_no_word_says_so_and_still_tags(model):
    words = ["".join(letters) for letters in product(ascii_lowercase[:5], repeat=2)]
    text = CAT + "".join(cohort(word, f"{word} N S") for word in words)
    with pytest.warns(UserWarning, match="only 1 of the input's first 26 lemmas.*this language") as caught:
        assert enrich(text, model).count("<fr:100>") == 26
    assert len(caught) == 1
    assert not said_by(enrich, text + SEE + cohort("é", "é N S"), model)


@pytest.mark.parametrize(
    ("corpus", "tag", "remedy"),
    [
        (CAT * 3, "rel", "--parser"),
        (visl("cat cat N S @SUBJ> 2, saw see V PR 0"), "rel", "or pass --classes"),
        (CAT + STOP, "S", "noun compounds"),
    ],
)
def test_a_tag_that_the_model_cannot_give_draws_a_warning_only_when_named(tmp_path, corpus, tag, remedy):
    lacking = model_of(tmp_path, corpus, tagset="visl").path
    (warning,) = said_by(enrich, CAT * 3, lacking, tags=f"fr,{tag}")
    assert f"--tags {tag}." in warning
    assert remedy in warning
    assert not said_by(enrich, CAT * 3, lacking)


def test_zeros_without_a_tag_that_takes_them_draws_a_warning(model):
    assert "--zeros changes only" in said_by(enrich, CAT, model, tags="fc", zeros=True)[0]


def test_an_open_model_that_has_seen_a_trace_does_not_miss_it_in_a_later_sentence(model):
    opened = TextFilter(model)
    assert not said_by(lambda: [opened.select(text) for text in (TRACED, SAW * 3)])


def test_an_open_model_takes_each_text_as_a_stream_of_its_own(model):
    texts = [CAT + SAW, FOREIGN * 300, "^saw/saw<N><S>/see<V><PR>$", SAW + CAT, TRACED, SAW]
    opened = TextFilter(model)
    with warnings.catch_warnings(action="ignore"):
        for text in texts:
            assert opened.select(text) == select(text, model)
            assert opened.enrich(text) == enrich(text, model)
            assert opened.enrich(text, tags=["fr", "fc"]) == enrich(text, model, tags="fr,fc")
