"""The filter as a part of a pipe: what it changes, what it leaves, and when it answers."""

import gzip
import os
import select
import subprocess
import sys
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM
from enrich.rewrite import rewriting
from enrich.rewrite.stream import filter_stream
from enrich.tags.syntax.by_format import FILTERED_FORMATS
from enrich.text import enrich, enricher_for, strip
from tests.models import cohort, conllu, model_of, visl
from tests.streams import STREAMS
from tests.support import ROOT, SCRIPTS, run

CAFE = cohort("café", "café N S")


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filter")
    cg = model_of(
        folder, visl("cat cat <Azo> N S @SUBJ> 2, saw see V PR 0, é é N S 0, café café N S 0") * 3
    ).path
    units = "^cat/cat<n><sg>$ ^hi/hi<ij>$ ^al/a<pr>+el<det>$ ^km\\/h/km\\/h<abbr>$\n"
    return {"cohorts": cg, "visl": cg, "apertium": model_of(folder, units * 2).path}


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments, **options)


@pytest.mark.parametrize("format_name", FILTERED_FORMATS)
@given(data=st.data(), zeros=st.booleans(), size=st.integers(1, 200))
def test_strip_undoes_enrich_and_twice_is_once_however_the_text_arrives(
    models, format_name, data, zeros, size
):
    text, model = data.draw(STREAMS[format_name]), models[format_name]
    enriched = quietly(enrich, text, model, zeros=zeros, format=format_name)
    assert quietly(strip, enriched, format=format_name) == text
    assert quietly(enrich, enriched, model, zeros=zeros, format=format_name) == enriched
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    said = []
    assert (
        "".join(
            filter_stream(chunks, enricher_for(model, None, zeros, said.append), format_name, "", said.append)
        )
        == enriched
    )


@given(STREAMS["cohorts"])
def test_cohorts_get_the_same_tags_with_any_indentation(models, text):
    tabbed, spaced = (
        quietly(enrich, t, models["cohorts"], format="cohorts") for t in (text, text.replace("\t", " "))
    )
    assert tabbed.replace("\t", " ") == spaced


@pytest.mark.parametrize(
    ("format_name", "marked"),
    [
        ("visl", 'gato \t[gato]+ <Azo> N M S @SUBJ>  #2->3 \n$. #9->0\n$" PU @PU #1->0\n'),
        ("visl", "Vale \t[vale]+ <Ltop> N M S @P< \t[valer]+ V PR 3S #5->4\r\n"),
        ("cohorts", '"<ad hoc>"\n\t"ad hoc"+ ADJ\n"<">"\n\t"""+ PU\n"<\\>"\n\t"\\"+ N\n\t"\\\\"+ V'),
        ("cohorts", '"<teapot>"\n  "pot"+ N\n    "tea" N Cmp\n;\t"saw" N REMOVE:12\n'),
        ("cohorts", '\ufeff"<a>"\n\t"a"+\tN\t<W:0.0>\n: \nx\u2028y\x85\n\t"a"+ V {0} <f> <b>\n"<s>"\n'),
        ("cohorts", '"<a>"\n\t"a"+ N\n<STREAMCMD:IGNORE>\n"<a>"\n\t"a" <f:1> N\n<STREAMCMD:RESUME>\n'),
        ("apertium", "^km\\/h/km\\/h<abbr>|$[\\^x\\$] ^C\\+\\+/C\\+\\+<np>|$ ^a+b/*a+b$"),
        ("apertium", "^=cat/cat<n><sg>|~2.25~$ ^cat/cat~1~<n><sg>|$"),
        ("apertium", "^al/a<pr>+el<det><f>|/al<n>|$ ^took part/take<vblex><past>|# part$\0"),
    ],
)
def test_tags_go_where_they_belong_and_no_other_byte_changes(models, format_name, marked):
    sign, tag = ("|", "<S:0>") if format_name == "apertium" else ("+", " <S:0>")
    enriched = enrich(marked.replace(sign, ""), models[format_name], tags="fr", zeros=True)
    for value in (0, 100):
        enriched = enriched.replace(tag.replace("S:0", f"fr:{value}"), sign)
    assert enriched == marked


def test_old_tags_go_wherever_an_engine_has_left_them():
    assert strip('"<a>"\n\t"a" N <fr:9> @X <fSUBJ/H:2.5>\n\t\t"b" <b:1> N\n;\t"a" <f:1> V\n') == (
        '"<a>"\n\t"a" N @X\n\t\t"b" N\n;\t"a" V\n'
    )
    assert strip("^a/a<n><f><fSUBJ/H:62><fACC\\/H:0>/b<n><f:1>+c<n>$") == "^a/a<n><f>/b<n>+c<n>$"
    assert strip("^a/a<n><<fc:9>><<fSUBJ/H:2>>/b<n><<b:1>>$") == "^a/a<n>/b<n>$"


def test_a_tag_that_cg3_reads_as_ours_is_replaced(models):
    assert enrich(CAFE.replace(" N", " <f=3> N"), models["cohorts"]) == enrich(CAFE, models["cohorts"])
    assert strip("^a/a<n><f=3><fSUBJ/H=2>$") == "^a/a<n>$"


@pytest.mark.parametrize("tags", ["f,b", "fc"])
def test_a_spelling_variant_gets_the_words_tags_and_keeps_its_bytes(tmp_path, tags):
    corpus = cohort("'s", "'s V PR") * 3 + cohort("garden", "garden N S") * 2
    model = model_of(tmp_path, corpus, tagset="visl").path
    plain = cohort("'s", "'s N S", "'s V PR") + cohort("garden", "garden N S", "garden V PR")

    def respelled(text):
        return text.replace("'", "’").replace("garden", "gar\u00adden")

    assert enrich(respelled(plain), model, tags=tags) == respelled(enrich(plain, model, tags=tags))


def test_a_weight_and_the_taggers_mark_leave_the_counts_of_a_word_as_they_are(models):
    marked = enrich("^=cat/cat<n><sg>~2.25~$", models["apertium"], tags="f,b")
    assert marked == "^=cat/cat<n><sg><f:250000000><b:250000000>~2.25~$"


def test_a_model_of_format_1_keeps_its_own_keys():
    model, word = ROOT / "tests/released/format-1", cohort("saw", "saw N S")
    assert "<b:" in enrich(word, model)
    assert "<b:" not in enrich(word.replace("saw", "s\u00adaw"), model)


def test_a_malformed_line_is_left_alone_and_reported_each_time(models):
    text = '"<kwa>"\n\t"k"wa N\n' * 2 + CAFE
    done = run("enrich-cohorts", models["cohorts"], stdin=text)
    assert done.stdout == text.replace('é" ', 'é" <fr:100> <f:250000000> <b:250000000> ')
    assert [line.split(": ")[0] for line in done.stderr.splitlines()] == ["stdin:2", "stdin:4"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (cohort("cat", "cat n sg") * 300, "the apertium tagset and the model has visl"),
        ("Plain words.\n", "no cohorts"),
    ],
)
def test_text_that_the_model_cannot_tag_passes_with_one_warning(models, text, warning):
    done = run("enrich-cohorts", models["cohorts"], stdin=text)
    assert done.stdout == text
    assert warning in done.stderr
    assert done.stderr.count("\n") == 1


def test_a_format_that_the_text_is_not_in_draws_a_warning(models):
    with pytest.warns(UserWarning, match="looks like cohorts"):
        enrich(CAFE * 9, models["cohorts"], format="apertium")


def test_a_file_name_or_a_closed_stdin_is_told_where_the_text_goes(models):
    assert "< text.cg" in run("enrich-cohorts", models["cohorts"], "text.cg", status=1).stderr
    assert "is closed" in run("enrich-cohorts", "--strip", status=1, preexec_fn=lambda: os.close(0)).stderr


def test_the_end_of_an_apertium_blank_is_text_and_no_malformed_reading(models):
    assert run("enrich-cohorts", models["cohorts"], stdin=CAFE + '[\n      ]"\n').stderr == ""


def test_conllu_is_refused(models):
    with pytest.raises(InputError, match="no place for tags"):
        enrich(conllu("cat cat NOUN root 0"), models["cohorts"])


@pytest.mark.parametrize(("codec", "flags"), [("utf-16", []), ("latin-1", ["--encoding", "latin-1"])])
def test_output_has_the_encoding_of_the_input(models, codec, flags):
    done = run("enrich-cohorts", models["cohorts"], *flags, stdin=CAFE.encode(codec), env={"LC_ALL": "C"})
    assert done.stdout == enrich(CAFE, models["cohorts"]).encode(codec)


def test_compressed_input_is_read_and_invalid_input_is_refused(models):
    assert (
        b"<f:250000000>"
        in run("enrich-cohorts", models["cohorts"], stdin=gzip.compress(CAFE.encode())).stdout
    )
    done = run("enrich-cohorts", models["cohorts"], stdin=CAFE.encode("latin-1"), status=1)
    assert done.stderr.startswith("stdin:1: not valid UTF-8")


@pytest.mark.parametrize(
    ("format_name", "request_"),
    [("cohorts", CAFE + "<STREAMCMD:FLUSH>\n"), ("apertium", "^hi/hi<ij>$\0"), ("apertium", "[blank]\0")],
)
def test_a_flush_is_answered_while_stdin_stays_open(models, format_name, request_):
    expected = quietly(enrich, request_, models[format_name]).encode()
    command = [SCRIPTS / "enrich-cohorts", models[format_name]]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for _ in range(2):
            process.stdin.write(request_.encode())
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.read(4096) == expected


def test_a_closed_pipe_ends_the_filter_quietly(models):
    reader, writer = os.pipe()
    os.close(reader)
    command = [SCRIPTS / "enrich-cohorts", models["cohorts"]]
    done = subprocess.run(
        command, input=CAFE.encode() * 9999, stdout=writer, stderr=subprocess.PIPE, check=False
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_filter_imports_no_heavy_library(models):
    done = run(sys.executable, "-X", "importtime", SCRIPTS / "enrich-cohorts", models["cohorts"], stdin=CAFE)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "harvest.model.index" in imported
    assert not imported & {"numpy", "pandas", "pyarrow", "duckdb", "typer"}


def test_the_cache_stays_bounded(monkeypatch):
    monkeypatch.setattr(rewriting, "_CACHE_SIZE", 10_000)
    rewriter = rewriting.Stripper(APERTIUM)
    units = [f"^w{n}/w<n><f:1>$" for n in range(1000)]
    assert rewriter.rewrite(units) == "".join(units).replace("<f:1>", "")
    assert len(rewriter) < 100


def test_the_output_of_the_bilingual_dictionary_is_refused():
    said = run("enrich-cohorts", "--strip", stdin="^dog<n><sg>/perro<n><m><sg>$\n", status=1).stderr
    assert "after the bilingual dictionary" in said


def test_lookup_output_passes_with_the_name_of_its_converter():
    done = run("enrich-cohorts", "--strip", stdin="a\ta+N+Sg\t0.0\n\n")
    assert (done.stdout, "cg-conv -f" in done.stderr) == ("a\ta+N+Sg\t0.0\n\n", True)
