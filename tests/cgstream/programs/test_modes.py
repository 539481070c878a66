import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from cgstream.programs.modes import read_mode
from cgstream.programs.modes_syntax import format_pipe, parse_pipe, quote, values
from tests.support import APERTIUM, run, write


@pytest.fixture
def mode_of(tmp_path):
    return lambda text: read_mode(write(tmp_path / "my.mode", text))


def rewritten(mode, trace=True):
    return mode.with_tagger(Path("/bin/enrich-cohorts"), Path("/m"), trace=trace).strip()


@pytest.mark.needs("apertium-eng-cat")
def test_an_installed_pair_gives_its_analyser_grammar_and_tagger():
    mode, pair = read_mode("eng-cat"), APERTIUM / "apertium-eng-cat/eng-cat"
    assert mode.analyser == [["lt-proc", "-w", f"{pair}.automorf.bin"]]
    assert mode.grammar_command(trace=True) == ["cg-proc", "-w", "-t", f"{pair}.rlx.bin"]
    assert mode.tagger == ["apertium-tagger", "-p", "-g", "-x", f"{pair}.prob"]
    with pytest.raises(InputError, match=r"neither a file nor an installed mode.*Did you mean eng-cat\?"):
        read_mode("eng-kat")


def test_only_a_grammar_just_before_the_tagger_is_apart_from_the_analyser(mode_of):
    mode = mode_of("hfst-proc a | cg-proc 'b c' | cg-proc -w d | apertium-tagger -g $2 e | cg-proc f")
    assert (mode.analyser, mode.grammar) == ([["hfst-proc", "a"], ["cg-proc", "b c"]], Path("d"))
    mode = mode_of("lt-proc a | cg-proc b | lsx-proc c | apertium-tagger -g e")
    assert (len(mode.analyser), mode.grammar) == (3, None)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("cg-proc -w 'g' | apertium-tagger -gx p | x $1 'y'", "cg-proc -w -t 'g' | OURS /m | x $1 'y'"),
        ("apertium-tagger -p -g $2 p | cg-proc -n -1 h", "OURS -p $2 /m | cg-proc -n -1 h"),
        ("apertium-tagger --tagger --unigram=2 --first -u 2 p", "OURS -f /m"),
        ("cg-proc -w1n g | apertium-pretransfer", "cg-proc -w -t g | OURS /m | apertium-pretransfer"),
        ("cg-proc -1 g | cg-proc -n h", "cg-proc -t g | OURS -p /m | cg-proc -n h"),
        ("cg-proc g", "cg-proc -t g | OURS -p /m"),
        ("cg-proc -t g | /old/enrich-cohorts -g $2 /old/model", "cg-proc -t g | OURS $2 /m"),
    ],
)
def test_our_tagger_takes_the_place_and_the_output_flags_of_the_old(mode_of, before, after):
    after = after.replace("OURS", "/bin/enrich-cohorts -g")
    assert rewritten(mode_of(f"lt-proc 'a' | {before}")) == f"lt-proc 'a' | {after}"


def test_comments_and_line_breaks_are_read_and_left_out(mode_of):
    mode = mode_of(
        '\ufeff#!/bin/sh\r\n\n  lt-proc \\\n"a b" |  # first\n  cg-proc -t g\\ h|\napertium-tagger -g p\n\n'
    )
    assert (mode.analyser, mode.grammar) == ([["lt-proc", "a b"]], Path("g h"))
    assert rewritten(mode, trace=False) == 'lt-proc "a b" | cg-proc g\\ h | /bin/enrich-cohorts -g /m'


@pytest.mark.parametrize(
    "text",
    [
        "a; b",
        "a && b",
        "a || b",
        "a > b",
        "a $(b)",
        'a "`b`"',
        "a $HOME/b",
        "a ~/b",
        "a *.bin",
        "X=1 a",
        "a 'b",
        "a |",
        "| a",
        "a\nb",
        "# nothing",
    ],
)
def test_what_is_not_a_plain_pipe_is_refused_with_its_line(mode_of, text):
    with pytest.raises(InputError, match=r"my\.mode:[23]: .*plain pipe"):
        mode_of(f"\n{text}")


@given(st.binary(max_size=12).map(os.fsdecode) | st.text("a '\"\\$|#\né", max_size=8))
def test_a_quoted_value_reads_back(value):
    stage = [quote(value, is_program=True), quote(value)]
    assert values(parse_pipe(format_pipe([[quote("x"), *stage]]), "mode")[0]) == ["x", value, value]


@pytest.mark.needs("apertium")
def test_any_path_reaches_its_program_through_apertium(tmp_path):
    odd = ["a b", "it's $(true) $1", "a|b", "a\nb", "x -z", "my.automorf.bin", "ü"]
    program = write(tmp_path / "my bin/show", '#!/bin/sh\ncat >/dev/null; printf "<%s>" "$@"')
    program.chmod(0o755)
    stage = [quote(str(program), is_program=True), *map(quote, odd)]
    write(tmp_path / "modes/odd.mode", format_pipe([stage]))
    shown = run("apertium", "-d", tmp_path, "-z", "-f", "none", "odd").stdout
    assert shown == "".join(f"<{value}>" for value in ["-z", *odd])
