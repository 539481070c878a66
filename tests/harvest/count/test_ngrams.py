"""The block-wise count of n-grams against a plain one, sentence by sentence."""

from collections import Counter
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.folding import fold
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import load_tagset
from cgstream.tokens import is_punctuation
from harvest.build import harvest
from harvest.count.ngrams import count_ngrams
from harvest.merging import merge
from harvest.model.queries import Model
from harvest.model.schema import EDGE, SHORT_FORM, UNKNOWN, punctuation_tag
from harvest.model.settings import Counting
from harvest.read.blocks import Segment, read_window
from harvest.read.tokens import read_tokens
from tests.models import cohort, model_of
from tests.streams import STREAMS, TAGSETS
from tests.support import SHARED


def states(token, tagset, ambiguous):
    """The short form, tag string and share of each thing that a token counts as."""
    form = fold(token.form)
    strings = list(dict.fromkeys(filter(None, (tagset.analyse(r).tags for r in tagset.candidates(token)))))
    if not strings:
        return [("", punctuation_tag(form) if is_punctuation(form) else UNKNOWN, 1)]
    if ambiguous == "skip" and len(strings) > 1:
        return []
    strings = strings[:1] if ambiguous == "first" else strings
    return [(form if len(form) <= SHORT_FORM else "", tags, 1 / len(strings)) for tags in strings]


def plain_count(document, tagset, ambiguous):
    counts, edge = Counter(), [("", EDGE, 1)]
    for sentence in document.sentences:
        for left, right in pairwise([edge, *(states(token, tagset, ambiguous) for token in sentence), edge]):
            for (form, tags, share), (next_form, next_tags, next_share) in product(left, right):
                counts[form, tags, "after", next_tags] += share * next_share
                if next_form:
                    counts[next_form, next_tags, "before", tags] += share * next_share
            counts.update(("", tags, "alone", "") for _, tags, _ in right if tags.startswith("<"))
    return counts


def ngrams(model):
    return {row[:4]: row[4] for row in model.rows("SELECT form, tags, side, neighbour, count FROM ngrams")}


@pytest.mark.parametrize("format_name", STREAMS)
@given(data=st.data(), blocks=st.integers(1, 3), ambiguous=st.sampled_from(["skip", "first", "split"]))
def test_blocks_of_any_size_count_the_pairs_that_a_plain_loop_counts(format_name, data, blocks, ambiguous):
    text, tagset = data.draw(STREAMS[format_name]), load_tagset(TAGSETS[format_name])
    content, counting, counts = text.encode(), Counting(tagset.definition, ambiguous), Counter()
    size = 1 + len(content) // blocks
    for start in range(0, len(content), size):
        window = read_window(Segment("text", start, min(start + size, len(content)), content), format_name)
        words, tokens, _ = read_tokens([window], format_name, counting, None)
        for row in count_ngrams(words, tokens, counting).to_pylist():
            counts[row["form"], row["tags"], row["side"], row["neighbour"]] += row["count"]
    expected = plain_count(parse_document(text, format_name), tagset, ambiguous)
    assert counts == pytest.approx(expected, abs=1e-3)


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    ("name", "ambiguous"),
    [("gold/spanish/train.gold.apertium", "skip"), ("corpora/tatar/marked.cg", "split")],
)
def test_real_corpora_count_the_pairs_that_a_plain_loop_counts(tmp_path, name, ambiguous):
    assert (
        harvest(SHARED / name, tmp_path / "model", ambiguous=ambiguous, block_size="200K", jobs=1).blocks > 1
    )
    model = Model(tmp_path / "model")
    expected = plain_count(read_document(SHARED / name), model.tagset, ambiguous)
    assert ngrams(model) == pytest.approx(expected, abs=1e-2)


def test_a_weighted_pair_counts_the_product_of_its_probabilities(tmp_path):
    text = cohort("a", "a <fc:80> N", "a <fc:20> V") + cohort("b", "b <fc:25> N", "b <fc:75> V")
    counts = ngrams(model_of(tmp_path, text, ambiguous="weighted", tagset="visl"))
    pairs = [counts["a", left, "after", right] for left, right in product("NV", repeat=2)]
    assert pairs == pytest.approx([0.2, 0.6, 0.05, 0.15])


def test_merged_models_have_the_pairs_of_one_harvest(tmp_path):
    first, second = (cohort("the", "the ART") + cohort(noun, f"{noun} N S") + "</s>\n" for noun in ("a", "b"))
    merge([model_of(tmp_path, text).path for text in (first, second)], tmp_path / "merged")
    merged = ngrams(Model(tmp_path / "merged"))
    assert merged == ngrams(model_of(tmp_path, first + second))
    assert merged["the", "ART", "after", "N S"] == 2
