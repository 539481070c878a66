"""The block-wise harvest against a plain count, token by token."""

import gzip
import sys
import tracemalloc
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.columnar.arrays import labels_of
from cgstream.errors import InputError
from cgstream.folding import Folding
from cgstream.limits import MAX_SIZE
from cgstream.reading import parse_document, read_document
from cgstream.tagsets.loading import load_tagset
from harvest.build import harvest
from harvest.count.block_tables import count_tables
from harvest.model.queries import Model
from harvest.model.settings import Counting
from harvest.read.blocks import Block, Segment, read_window
from harvest.read.spacing import read_spacing
from harvest.read.tokens import read_tokens
from harvest.read.words import fold_labels
from tests.models import cohort, contents, model_of, visl
from tests.streams import STREAMS, TAGSETS
from tests.support import SHARED, write


def plain_count(document, tagset):
    counts = Counter()
    for token in document.tokens:
        analyses = [(reading, tagset.analyse(reading)) for reading in tagset.candidates(token)]
        known = [(reading, analysis) for reading, analysis in analyses if analysis.tags]
        if len({analysis.tags for _, analysis in known}) == 1:
            reading, analysis = known[0]
            counts[tagset.fold(token.form), tagset.fold(reading.lemma), analysis.pos, analysis.tags] += 1
    totals = {"tokens": len(document.tokens), "sentences": len(document.sentences)}
    return counts, totals | {"skipped_lines": len(document.problems)}


def count_in_blocks(data, format_name, size):
    counting = Counting(load_tagset(TAGSETS[format_name]).definition)
    counts, totals = Counter(), Counter()
    for start in range(0, len(data), size):
        block = Block(format_name, [Segment("text", start, min(start + size, len(data)), data)])
        words, tokens, (tally,) = read_tokens(
            [read_window(block.segments[0], format_name)], format_name, counting, None
        )
        totals.update(tally.counts)
        for row in count_tables(words, tokens, counting)["forms"].to_pylist():
            counts[row["form"], row["lemma"], row["pos"], row["tags"]] += row["count"]
    return counts, {name: totals[name] for name in ("tokens", "sentences", "skipped_lines")}


@pytest.mark.parametrize("format_name", STREAMS)
@given(data=st.data(), blocks=st.integers(1, 4))
def test_blocks_of_any_size_count_what_a_plain_loop_counts(format_name, data, blocks):
    text = data.draw(STREAMS[format_name])
    expected = plain_count(parse_document(text, format_name), load_tagset(TAGSETS[format_name]))
    assert count_in_blocks(text.encode(), format_name, 1 + len(text.encode()) // blocks) == expected


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    ("name", "tokens"),
    [
        ("corpora/portuguese-bosque/bosque.visl", 100_179),
        ("corpora/english-ewt/dev.conllu.gz", 25_147),
        ("corpora/north-sami/parsed.cg", 35_036),
        ("corpora/north-sami/ambiguous.cg", 2_552),
        ("corpora/kazakh/traced.cg", 3_684),
        ("corpora/tatar/marked.cg", 2_877),
        ("gold/english/test.ambiguous.apertium", 5_987),
        ("gold/spanish/train.gold.apertium", 18_777),
    ],
)
def test_real_corpora_count_what_a_plain_loop_counts(tmp_path, name, tokens):
    harvest(SHARED / name, tmp_path / "model", block_size="700K")
    model = Model(tmp_path / "model")
    counts, totals = plain_count(read_document(SHARED / name), model.tagset)
    assert {
        row[:4]: row[4] for row in model.rows("SELECT form, lemma, pos, tags, count FROM forms")
    } == counts
    assert totals.items() <= model.manifest.totals.items()
    assert model.tokens == tokens


@pytest.mark.needs("shared")
@pytest.mark.parametrize("ambiguous", ["skip", "split"])
def test_a_model_is_the_same_for_any_jobs_and_block_size_and_when_compressed(tmp_path, ambiguous):
    corpus = SHARED / "corpora/north-sami/parsed.cg"
    packed = write(tmp_path / "parsed.cg.gz", gzip.compress(corpus.read_bytes(), 1))
    harvest(corpus, tmp_path / "whole", jobs=1, ambiguous=ambiguous)
    for name, path, size in (("cut", corpus, 500_001), ("packed", packed, 900_007)):
        assert harvest(path, tmp_path / name, jobs=3, block_size=size, ambiguous=ambiguous).blocks > 2
        assert contents(tmp_path / name) == contents(tmp_path / "whole")
        assert (tmp_path / name / "index.bin").read_bytes() == (tmp_path / "whole/index.bin").read_bytes()


@pytest.mark.parametrize("folding", Folding)
def test_columns_fold_as_single_words_do(folding):
    characters = [chr(code) for code in range(1, 0xD800) if code < 0x3400 or code % 97 == 0]
    words = [*characters, *(f"a{character}" for character in characters), chr(sys.maxunicode), "$,", ""]
    assert fold_labels(labels_of(words), folding).strings().to_pylist() == list(map(folding.fold, words))


def test_small_files_in_one_block_share_no_sentence(tmp_path):
    paths = [write(tmp_path / f"{word}.cg", cohort(word, f"{word} N S")) for word in ("stone", "age")]
    assert harvest(paths, tmp_path / "model").blocks == 1
    assert contents(tmp_path / "model")["sentences"] == 2
    assert contents(tmp_path / "model")["compounds"] == []


def test_a_corpus_without_sentence_marks_is_counted_whole(tmp_path):
    model = model_of(tmp_path, cohort("stone", "stone N S") * 80_000, block_size="700K")
    assert model.rows("FROM compounds") == [("stone", "stone", 79_999)]


@pytest.mark.parametrize(
    ("long", "what"),
    [
        ("x" * (MAX_SIZE + 1) + "\n", "a line or cohort"),
        ("".join(f"a [a] N S #{n}->1\n" for n in range(1, 40_000)), "a sentence with dependencies"),
        ("<STREAMCMD:IGNORE>\n" + "x\n" * MAX_SIZE, "the text after <STREAMCMD:IGNORE>"),
    ],
    ids=["line", "sentence", "ignored"],
)
def test_what_is_past_the_size_limit_is_refused_with_its_line(tmp_path, long, what):
    with pytest.raises(InputError, match=f":801: {what} is longer than"):
        model_of(tmp_path, visl("a a N S 0") * 400 + long, block_size="5K")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_faults_deep_in_a_file_are_reported_with_their_own_line(tmp_path, pack):
    start = visl("a a N S 0").encode() * 50_000
    summary = harvest(
        write(tmp_path / "a", pack(start + b"no lemma\n")), tmp_path / "model", block_size="400K"
    )
    assert [problem.line for problem in summary.problems[str(tmp_path / "a")]] == [100_001]
    with pytest.raises(InputError, match=r":100001: not valid UTF-8 \(byte 0xE9\).*--encoding"):
        model_of(tmp_path, pack(start + b"caf\xe9 [caf\xe9] N S\n"), block_size="400K")


@pytest.mark.parametrize("filler", ["\n", "\r\n", " \t\n", "\0"])
@pytest.mark.parametrize("format_name", ["visl", "conllu"])
def test_a_run_of_blank_lines_or_nuls_takes_little_more_memory_than_its_bytes(format_name, filler):
    word = {"visl": "a [a] N S\n", "conllu": "1\ta\ta\tN\t_\t_\t0\troot\t_\t_\n"}[format_name]
    data = (word + filler * (4_000_000 // len(filler)) + word).encode()
    windows = [read_window(Segment("text", 0, len(data), data), format_name)]
    tracemalloc.start()
    _, tokens, (tally,) = read_tokens(windows, format_name, Counting(load_tagset("ud").definition), None)
    read_spacing(windows, format_name, tokens)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (tally.counts["tokens"], tally.counts["sentences"]) == (2, 2)
    assert peak < 8 * len(data)


@pytest.mark.parametrize("block_size", [20, 9999])
def test_a_run_of_nuls_is_reported_once_and_a_flush_is_not(tmp_path, block_size):
    path = write(
        tmp_path / "a.cg", cohort("a", "a N") + "\0" + cohort("b", "b N") + "\0" * 50 + cohort("c", "c N")
    )
    [problem] = harvest(path, tmp_path / "model", block_size=block_size).problems[str(path)]
    assert (problem.line, problem.cause.startswith("a run of NUL bytes")) == (5, True)
    assert read_document(path).problems == [problem]
