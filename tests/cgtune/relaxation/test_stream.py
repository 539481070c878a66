import pytest

from cgstream.errors import InputError
from cgtune.grammar.files import parse_grammar
from cgtune.relaxation.labelling import Constraints
from cgtune.relaxation.rules import soften
from cgtune.relaxation.stream import relax_stream
from enrich.text import strip

THE, SAW, NOUN = '"<the>"\n\t"the" DET\n', '"<saw>"\n\t"saw" N\n\t"see" V\n', '"<saw>"\n\t"saw" N\n'
STOP = '"<.>"\n\t"." PU\n'
AWKWARD = (
    '\ufeff<p>\r\n"<saw>" static\r\n  "saw"\tN  <fr:3> #1->0 \r\n: text\r\n  "see" V\r\n    "re" PREF\r\n'
    ';  "so" X REMOVE:1\r\n"<x>"\r\n"<y>"\r\n\t"*y"\r\n'
    f"<STREAMCMD:IGNORE>\n{SAW}<STREAMCMD:RESUME>\n"
    '"<z>"\n\t"z" N @A @B'
)


def relaxed(source, chunks, best=True):
    grammar = parse_grammar(source)
    return relax_stream(chunks, Constraints(soften(grammar).rules), grammar, best=best)


def relax(source, text, best=True):
    return "".join(relaxed(source, [text], best))


def test_weights_are_percentages_after_the_lemma():
    assert relax("REMOVE (V) ;", SAW, best=False) == '"<saw>"\n\t"saw" <fw:100> N\n\t"see" <fw:0> V\n'


def test_each_of_several_functions_has_its_own_weight():
    text = relax("REMOVE (X) ;", '"<a>"\n\t"a" N @>N @N<\n\t"a" V @V\n', best=False)
    assert text == '"<a>"\n\t"a" <fw:67> <fw/›N:33> <fw/N‹:33> N @>N @N<\n\t"a" <fw:33> V @V\n'


@pytest.mark.parametrize("text", [AWKWARD, r"[x]^a\/b/a<n><@x><@y>/b<v>+c<prn># d$ ^u/*u$" + "\0\n"])
def test_weights_replace_old_ones_and_strip_away(text):
    weighted = relax("REMOVE (V) ;", text, best=False)
    assert weighted.count("<fw:") == (3 if text is AWKWARD else 2)
    assert relax("REMOVE (V) ;", weighted, best=False) == weighted
    assert strip(weighted) == strip(text)
    assert weighted.count("<fr:3>") == text.count("<fr:3>")


def test_the_best_loses_only_its_rivals_bytes():
    expected = AWKWARD.replace('  "see" V\r\n    "re" PREF\r\n', "").replace(" @A", "")
    assert relax("REMOVE (V) OR (@A) ;", AWKWARD) == expected


def test_ties_stay():
    assert relax("REMOVE (X) ;", AWKWARD) == AWKWARD


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("SELECT (prn)", r"^a\/b/b<v>+c<prn># d$ "),
        ("SELECT (@y)", r"^a\/b/a\/b<n><fS/H:3><@y>$ "),
        ("SELECT (adv)", r"^a\/b/e<adv>$ "),
    ],
)
def test_apertium_units_keep_their_best(rule, expected):
    assert relax(f"{rule} ;", r"^a\/b/a\/b<n><fS/H:3><@x><@y>/b<v>+c<prn># d/e<adv>$ ") == expected


@pytest.mark.parametrize(
    ("header", "between", "is_one_window"),
    [
        ('DELIMITERS = "<!>" ;', STOP + "</s>\n", True),
        ("DELIMITERS = PU ;", STOP, False),
        ("DELIMITERS = PU ;", "<STREAMCMD:FLUSH>\n", False),
        ("", STOP, False),
        ("", "</s>\n", False),
        ('DELIMITERS = "<!>" ; SOFT-DELIMITERS = PU ;', STOP * 298, True),
        ('DELIMITERS = "<!>" ; SOFT-DELIMITERS = PU ;', STOP * 299, False),
        ('DELIMITERS = "<!>" ;', STOP * 499, False),
    ],
    ids=range(8),
)
def test_a_scan_stays_in_its_window(header, between, is_one_window):
    text = relax(f"{header} REMOVE (V) (*-1 (DET)) ;", THE + between + SAW)
    assert text == THE + between + (NOUN if is_one_window else SAW)


@pytest.mark.parametrize(
    "request_text", [SAW + "<STREAMCMD:FLUSH>\n", SAW + "<STREAMCMD:FLUSH> \r\n", "^saw/saw<N>/see<V>$\0"]
)
def test_a_flush_is_answered_before_more_is_read(request_text):
    chunks = iter([request_text, "unread"])
    assert "see" not in next(relaxed("REMOVE (V) ;", chunks))
    assert next(chunks) == "unread"


def test_a_long_stream_comes_out_in_batches():
    first, *rest = relaxed("REMOVE (V) ;", [(SAW + STOP) * 7000])
    assert rest
    assert first + "".join(rest) == (NOUN + STOP) * 7000


@pytest.mark.parametrize("text", ["", "\n"])
def test_blank_input_passes(text):
    assert relax("REMOVE (V) ;", text) == text


@pytest.mark.parametrize(("text", "message"), [("Words.\n", "no cohorts"), ("a [a] N\n", "format visl")])
def test_other_input_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        relax("REMOVE (V) ;", text)


def test_a_malformed_line_passes_with_a_warning():
    with pytest.warns(UserWarning, match="^stdin:4:"):
        assert relax("REMOVE (V) ;", SAW + '\tRE "do" V\n') == NOUN + '\tRE "do" V\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [1, 8, 1000])
def test_line_ends_stay_as_they_are_wherever_the_stream_is_cut(end, size):
    text = (THE + SAW + STOP).replace("\n", end)
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert "".join(relaxed("REMOVE (V) (-1 (DET)) ;", chunks)) == (THE + NOUN + STOP).replace("\n", end)


@pytest.mark.parametrize(
    ("text", "lost"), [("<STREAMCMD:FLUSH>\n" + SAW, '\t"see" V\n'), ("\0^saw/saw<N>/see<V>$", "/see<V>")]
)
def test_a_stream_may_start_with_a_flush(text, lost):
    assert relax("REMOVE (V) ;", text) == text.replace(lost, "")
