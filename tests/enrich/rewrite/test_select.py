"""`enrich-cohorts --select`: one reading for each cohort, and nothing else changed."""

import re
import select as polling
import shlex
import subprocess
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.formats.registry import FORMATS
from enrich.text import enrich, select
from tests.models import cohort, model_of
from tests.streams import STREAMS
from tests.support import APERTIUM, SCRIPTS, run, write

SAW = cohort("saw", "saw n sg", "see vblex past")
SEE = cohort("saw", "see vblex past")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = (SEE + cohort(".", ". sent")) * 9 + cohort("del", "el det def") + '\t\t"de" pr\n'
    return model_of(tmp_path_factory.mktemp("select"), text, tagset="apertium").path


@pytest.mark.parametrize(
    ("text", "chosen"),
    [
        (SAW, SEE),
        (SAW.replace("\n", "\r\n") + "<p>\r\n", SEE.replace("\n", "\r\n") + "<p>\r\n"),
        (SEE + '\t"saw" n sg', SEE),
        ('"<saw>" <x:1>\n\t"see" <fr:9> <W:0.5> <mv> vblex past @V SELECT:3:a:b ID:2 #1->0\n',
         '"<saw>" <x:1>\n\t"see" <mv> vblex past @V ID:2 #1->0\n'),
        ('"<saw>"\n\t"saw" n sg\ntext\n;\t"see" vblex past REMOVE:1\n', '"<saw>"\n\t"saw" n sg\ntext\n'),
        (SEE + '; "<gone>"\n;\t"gone" adj REMCOHORT:2\n; a remark\n', SEE + "; a remark\n"),
        ('"<del>"\n\t"del" n\n\t"el" det def\n\t\t"de" pr SELECT:1\n;\t"x" n\n;\t\t"y" pr\n',
         '"<del>"\n\t"el" det def\n\t\t"de" pr\n'),
        (cohort("saw", "see vblex past @A", "see vblex past @B"), cohort("saw", "see vblex past @A")),
        (cohort("{0}", "{a} n sg", "{b} n sg"), cohort("{0}", "{a} n sg")),
        ('"<x>"\n\t"*x"\n"<y>"\n', '"<x>"\n\t"*x"\n"<y>"\n'),
        (cohort("saw", *(f"s{n} n sg" for n in range(200)), "see vblex past"), SEE),
        ("[<b>]^saw/saw<n><sg>/see<vblex><past><fc:9><fSUBJ\\/H:2>$ [a/b]",
         "[<b>]^saw/see<vblex><past>$ [a/b]"),
        ("^saw/¬see<vblex><past><REMOVE:1:a>/saw<n><sg><SELECT:2>$", "^saw/saw<n><sg>$"),
        ("^del/del<n>/de<pr><SELECT:1>+el<det><def>/¬a<pr>+b<n>$", "^del/de<pr>+el<det><def>$"),
        ("^saw off/see<vblex><past># off/¬saw off<n><sg>$", "^saw off/see<vblex><past># off$"),
        ("^a\\/b/a\\/b<vblex><past>/c\\$<n><sg>$ ^x/*x$", "^a\\/b/a\\/b<vblex><past>$ ^x/*x$"),
    ],
)  # fmt: skip
def test_the_likeliest_reading_stays_without_numbers_or_trace(model, text, chosen):
    assert select(text, model) == chosen


@pytest.mark.parametrize("name", ["cohorts", "apertium"])
@given(data=st.data())
def test_it_is_the_first_reading_with_the_highest_fc(model, name, data):
    def tokens(text):
        units = (FORMATS[name].parse(unit) for unit in FORMATS[name].split(text.replace("\0", "\n")))
        return [unit.token for unit in units if unit.token]

    def fc(reading):
        return max((float(tag[4:-1]) for tag in reading.tags if tag.startswith("<fc:")), default=-1)

    text = data.draw(STREAMS[name])
    with warnings.catch_warnings(action="ignore"):
        enriched, chosen = enrich(text, model, tags="fc", format=name), select(text, model, format=name)
    for before, after in zip(tokens(enriched), tokens(chosen), strict=True):
        if "<fc:" in enriched and before.readings and "IGNORE" not in text:
            assert [reading.lemma for reading in after.readings] == [max(before.readings, key=fc).lemma]
            assert not after.removed


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        (SAW + "<STREAMCMD:FLUSH>\n", SEE + "<STREAMCMD:FLUSH>\n"),
        ("^saw/saw<n><sg>/see<vblex><past>$\0", "^saw/see<vblex><past>$\0"),
    ],
)
def test_a_flush_is_answered_while_stdin_stays_open(model, asked, answer):
    command = [SCRIPTS / "enrich-cohorts", model, "--select"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for _ in range(2):
            process.stdin.write(asked.encode())
            assert polling.select([process.stdout], [], [], 60)[0]
            assert process.stdout.read(4096) == answer.encode()


def test_other_tags_draw_a_warning_and_still_get_one_reading(model):
    with pytest.warns(UserWarning, match="blind.*--analyser"):
        assert select(cohort("saw", "saw N S", "see V IMPF") * 9, model).count("\t") == 9


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [(["--tags", "fc"], SAW, "writes no tags"), ([], "saw \t[see] V IMPF\n", "cg-conv")],
)
def test_what_cannot_be_selected_is_refused(model, flags, text, message):
    assert message in run("enrich-cohorts", model, "--select", *flags, stdin=text, status=1).stderr


@pytest.mark.needs("apertium", "apertium-spa-cat")
def test_it_takes_the_taggers_place_in_a_mode_that_translates(tmp_path):
    analyser = APERTIUM / "apertium-spa-cat/spa-cat.automorf.bin"
    mode = (APERTIUM / "modes/spa-cat.mode").read_text().replace("cg-proc -w", "cg-proc -w -t")

    def translate(reading):
        corpus = run("lt-proc", analyser, stdin="Llegó ayer .\n").stdout + f"^sal/{reading}$\n" * 9
        ours = shlex.join(map(str, [SCRIPTS / "enrich-cohorts", model_of(tmp_path, corpus).path, "-g"]))
        changed, count = re.subn(r"apertium-tagger [^|]*", f"{ours} ", mode)
        assert count == 1
        write(tmp_path / "modes/ours.mode", changed)
        return [
            run("apertium", *flag, "-d", tmp_path, "ours", stdin="Llegó ayer. Sal").stdout
            for flag in ([], ["-z"])
        ]

    assert translate("sal<n><f><sg>") == ["Va arribar ahir. Sal"] * 2
    assert translate("salir<vblex><imp><p2><sg>") == ["Va arribar ahir. Surt"] * 2
