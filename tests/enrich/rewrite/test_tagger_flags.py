"""`enrich-cohorts -g` beside the real apertium-tagger."""

import re

import pytest

from cgstream.formats.registry import APERTIUM as STREAM
from enrich.rewrite.stream import filter_stream
from enrich.tags.syntax.lexical_units import TaggerFlags, TaggerSyntax
from enrich.text import enricher_for
from tests.models import model_of
from tests.support import APERTIUM, run

PAIR = APERTIUM / "apertium-spa-cat/spa-cat"
FLAGS = ["-g", "-gp", "-gf", "-gm", "-gpm", "-gfm", "-gfp"]
ARTICLE, PRONOUN = "el<det><def><f><sg>", "lo<prn><pro><p3><f><sg>"
LA_CASA = f"^la/{PRONOUN}/{ARTICLE}$ ^casa/casa<n><f><sg>$"
AWKWARD = (
    f"[<p>]{LA_CASA} ^Xy/*Xy<np>$ ^NiMo/*NIMo$ ^Xy/Xy<np><ant>/*Xy$ ^a+b/*a+b$ ^a\\/b/*a\\/b$ ^*/*<sym>$ "
    "[[t:b:1]]^a\\/b/a\\/b<n>$[\\^x\\$] \\^ ^\\*/\\*<sym>$ ^=/=<sym>$ ^del/de<pr>+el<det><def><m><sg>$\r\n"
    "^echa de menos/echar<vblex><pri><p3><sg># de menos$ ^c/c<n><m><sg><W:2.5><@subj><#1→2>$ "
    "^c/c<n><m><sg>~2.5~$ ^c<x>/c<n><m><sg>/c<n><m><sg>$ ^\\{0\\}/\\{0\\}<n>$ ^a/$ ^b/b$ ^/$ ^d/d<n> e$[][\n]"
)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    corpus = f"^la/{ARTICLE}$ ^casa/casa<n><f><sg>$^./.<sent>$\n" * 9
    return model_of(tmp_path_factory.mktemp("flags"), corpus).path


def tagged(text, model, flags):
    syntax = TaggerSyntax(TaggerFlags(*(letter in flags for letter in "pfm")))
    said = []
    rewriter = enricher_for(model, None, False, said.append, select=True, syntax=syntax)
    return "".join(filter_stream([text], rewriter, STREAM.name, "text", said.append))


def real(text, flags):
    return run("apertium-tagger", flags, f"{PAIR}.prob", stdin=text).stdout


@pytest.mark.needs("apertium-tagger", "apertium-spa-cat")
@pytest.mark.parametrize("flags", FLAGS)
def test_awkward_units_and_blanks_come_out_as_from_the_real_tagger(model, flags):
    assert tagged(AWKWARD, model, flags) == real(AWKWARD, flags)


@pytest.mark.needs("apertium-tagger", "apertium-spa-cat")
@pytest.mark.parametrize("flags", FLAGS)
def test_a_word_stays_unknown_when_a_grammar_appends_a_reading(model, flags):
    text = f"{LA_CASA} ^Xy/*Xy/Xy<np><ant>$"
    assert tagged(text, model, flags) == real(text, flags)


@pytest.mark.needs("apertium-tagger", "apertium-spa-cat")
def test_a_real_trace_gives_the_real_taggers_bytes_wherever_the_grammar_leaves_no_choice(model):
    text = "La casa de NiMo, DEL Amor [sic] y/o 3$. Lo echa de menos en http://a.es <b>ahora</b>. Dámelo.\n"
    analysed = run("lt-proc", "-w", f"{PAIR}.automorf.bin", stdin=run("apertium-destxt", stdin=text).stdout)
    plain, trace = (
        run("cg-proc", "-w", *flag, f"{PAIR}.rlx.bin", stdin=analysed.stdout).stdout for flag in ([], ["-t"])
    )
    ours, theirs = STREAM.split(tagged(trace, model, "-gm")), STREAM.split(real(plain, "-gm"))
    certain = [pair for pair in zip(ours, theirs, strict=True) if not pair[0].startswith("^=")]
    assert "¬" in trace
    assert len(certain) > 15
    assert [pair for pair in certain if pair[0] != pair[1]] == []


@pytest.mark.parametrize(
    ("flags", "text", "expected"),
    [
        ("-gfm", f"^la/{PRONOUN}<SELECT:1:n/v>/¬{ARTICLE}<SELECT:1:n/v>$", f"^la/{PRONOUN}$"),
        ("-g", f"^la/{PRONOUN}<fr:1><fSUBJ/H:2>/{ARTICLE}<<fc:9>>$", f"^{ARTICLE}$"),
        ("-gp", "^Xy/*XY<np><SUBSTITUTE:4>/¬Xy<n><REMOVE:5>$", "^Xy/*Xy$"),
        ("-g", "[^a/b<n>$]^a/b<n>$\0\0^a/b<n>$", "[^a/b<n>$]^b<n>$\0\0^b<n>$"),
        ("-gfm", "^a/a<n>/b<n>$", "^=a/a<n>/b<n>$"),
    ],
)
def test_our_tags_and_the_trace_go_and_the_taggers_faults_are_not_copied(model, flags, text, expected):
    assert tagged(text, model, flags) == expected


@pytest.mark.parametrize(
    "arguments", ["-z -p -g -m MODEL", "MODEL -gzmp", "--mark -g MODEL --show-superficial"]
)
def test_flags_come_in_any_order_joined_or_apart(model, arguments):
    words = [model if word == "MODEL" else word for word in arguments.split()]
    done = run("enrich-cohorts", *words, stdin=LA_CASA + "\0")
    assert done.stdout == f"^=la/{ARTICLE}$ ^casa/casa<n><f><sg>$\0"


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [("-p", "Add -g"), ("-g --format cohorts", "--select"), ("-g --tags fc", "-g writes no tags")],
)
def test_flags_that_do_not_go_together_are_refused(model, flags, remedy):
    assert re.search(remedy, run("enrich-cohorts", model, *flags.split(), status=1).stderr)


def test_cohorts_are_refused_with_the_flag_that_takes_them(model):
    done = run("enrich-cohorts", model, "-g", stdin='"<casa>"\n\t"casa" n f sg\n', status=1)
    assert (done.stdout, "use --select" in done.stderr) == ("", True)
