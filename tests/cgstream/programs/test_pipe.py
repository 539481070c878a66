"""An analyser's output has to cover its input, whatever its exit status."""

import pytest

from cgstream.errors import InputError
from cgstream.formats.registry import APERTIUM, COHORTS
from cgstream.programs.coverage import check_coverage
from cgstream.programs.engine import ENGINES
from cgstream.programs.pipe import parse_pipe
from cgstream.programs.process import run_command
from tests.models import conllu
from tests.support import APERTIUM as PAIRS
from tests.support import ROOT, write

ANALYSER = f"lt-proc -w {PAIRS}/apertium-eng-cat/eng-cat.automorf.bin"
TEXT = (ROOT / "data/tutorial/test.txt").read_text("utf-8")
needs_analyser = pytest.mark.needs("lt-proc", "cg-conv", "apertium-eng-cat")


def analyse(text, *steps):
    return parse_pipe([ANALYSER, *steps], "--analyser").analyse(text)


@needs_analyser
@pytest.mark.parametrize("steps", [[], ["cg-conv -a"]])
def test_a_bare_lt_proc_analyses_words_between_reserved_signs(steps):
    text = "cats and/or dogs [sic] ^cost$ <b>5</b> \\ a@b.org {x} naïve Straße 北京 in front\n"
    its_format, output = analyse(text, *steps)
    forms = {token.form for unit in its_format.split(output) if (token := its_format.parse(unit).token)}
    assert {"cats", "or", "sic", "cost", "in front"} <= forms


@needs_analyser
@pytest.mark.parametrize("steps", [[], ["cg-conv -a"]], ids=["units", "cohorts"])
@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("head -n 10", "stopped early, in the line"),
        ("head -c -200", "stopped early, in the line"),
        ("tail -n +9", r"left out \d+% of the text, first in the line"),
        ("sed 0~5d", "left out"),
        ("sed 0~5p", r"repeated \d+% of the text"),
    ],
)
def test_a_step_that_loses_or_repeats_text_is_named(steps, step, message):
    with pytest.raises(InputError, match=rf"^lt-proc .*\| {step.split()[0]}: {message}"):
        analyse(TEXT, *steps, step)


def test_the_error_quotes_the_line_at_which_the_output_ends():
    with pytest.raises(InputError, match=r"stopped early, in the line 'Dogs bark\.'"):
        check_coverage("Cats purr.\nDogs bark.\nOwls hoot.\n", "^Cats/a<n>$ ^purr/a<v>$", "apertium", "x")


@pytest.mark.parametrize(
    ("format_name", "output"),
    [
        ("visl", "<s>\nGosto [gostar] V\nde [de] PRP\no [o] DET\nRio=Grande [Rio=Grande] PROP\n$.\n"),
        ("cohorts", '"<gosto>"\n\t"x" V\n: \n"<do>"\n\t"x" P\n;\t"y" N\n"<Rio Grande>"\n\t"x" N\n:\\n\n'),
        (
            "conllu",
            "# text = Gosto do Rio Grande.\n" + conllu("Gosto x X a 0, do x X a 1, RioGrande x X a 1"),
        ),
    ],
)
def test_another_spelling_or_tokenisation_still_covers_the_text(format_name, output):
    check_coverage("<p>Gosto do Rio Grande.</p>\n", output, format_name, "x")
    with pytest.raises(InputError, match="stopped early"):
        check_coverage("Gosto do Rio Grande.\nMuito mesmo.\n", output, format_name, "x")


def test_a_pipe_knows_the_files_that_its_commands_read(tmp_path):
    names = ["a.bin", "b c.bin", "d.bin", "g.cg3", "sets/lists.cg3"]
    for name in names:
        write(tmp_path / name, "INCLUDE sets/lists.cg3 ;" if name == "g.cg3" else "")
    steps = ["x a.bin missing", "x '--fst=b c.bin'", "sh -c 'x d.bin|vislcg3 -g g.cg3'"]
    assert parse_pipe(steps, "--analyser", tmp_path).data_files() == [tmp_path / name for name in names]


@pytest.mark.needs("vislcg3", "cg-proc", "cg-comp")
@pytest.mark.parametrize(
    ("its_format", "text", "command"),
    [
        (COHORTS, '"<a>"\n\t"a" n\n\t"a" v\n"<b>"\n\t"b" x\n', ["vislcg3", "--trace", "-g"]),
        (APERTIUM, "^a/a<n>/a<v>$ ^b/b<x>$\n", ["cg-proc", "-t"]),
    ],
)
def test_the_engine_gives_what_cg3_gives_also_if_the_last_cohort_goes(tmp_path, its_format, text, command):
    source, grammar = write(tmp_path / "g.cg3", "SELECT (n) ;\nREMCOHORT (x) ;\n"), tmp_path / "g.bin"
    run_command(["cg-comp", source, grammar])
    assert ENGINES[its_format].run(grammar, text, trace=True) == run_command([*command, grammar], text)


@pytest.mark.needs("vislcg3")
def test_an_engine_that_stops_early_is_an_error(tmp_path):
    with pytest.raises(InputError, match="vislcg3: part of the input did not come back"):
        ENGINES[COHORTS].run(write(tmp_path / "g.cg3", "SELECT (n) ;"), '"<a>"\n\t"a" n\n<STREAMCMD:EXIT>\n')
