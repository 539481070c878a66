"""<fe:> and <fc:>: what they say, and how the filter behaves while it holds words back for them."""

import re
import select
import subprocess
import warnings
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.limits import MAX_SIZE
from enrich.rewrite.formatters import percentages
from enrich.rewrite.stream import filter_stream
from enrich.tags.syntax.by_format import FILTERED_FORMATS
from enrich.text import enrich, enricher_for, strip
from tests.models import cohort, model_of
from tests.streams import STREAMS
from tests.support import SCRIPTS, run, write

CORPUS = [
    *["the/the/ART saw/saw/N_S broke/break/V_PR"] * 4,
    *["we/we/PERS saw/see/V_PR the/the/ART cat/cat/N_S"] * 6,
    *["we/we/PERS like/like/V_PR Bill/Bill/PROP"] * 3,
    *["we/we/PERS like/like/V_PR the/the/ART bill/bill/N_S"] * 3,
    *["we/we/PERS found/find/V_PR the/the/ART cats/cat/N_P"] * 3,
    *["up/up/ADV cat/cat/N_S", "at/at/ADV like/like/V_PR"] * 9,
    *(f"{stem}ing/{stem}/V_PCP1" for stem in ("sing", "ring", "bring", "go", "do", "eat")),
    *(f"{stem}ful/{stem}ful/ADJ" for stem in ("art", "use", "joy", "hope", "aw", "fit")),
]
STOP = cohort(".", ". PU")
THE, WE = cohort("the", "the ART"), cohort("we", "we PERS")
SAW = cohort("saw", "saw N S", "see V PR")


def apertium(cohorts):
    """The same cohorts as an Apertium stream."""

    def unit(match):
        readings = re.findall(r'\t"(.*)" (.*)', match[2])
        spelled = "".join(f"/{lemma}<{'><'.join(tags.split())}>" for lemma, tags in readings)
        return f"^{match[1]}{spelled}$ "

    return re.sub(r'"<(.*)>"\n((?:\t.*\n)*)', unit, cohorts)


def one_line(cohorts):
    return re.sub(r'\n\t"(.*)"', r" \t[\1]", re.sub(r'"<(.*)>"', r"\1", cohorts))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    def word(form, lemma, tags):
        return cohort(form, f"{lemma} {tags.replace('_', ' ')}")

    text = "".join("".join(word(*item.split("/")) for item in line.split()) + STOP for line in CORPUS)
    return model_of(tmp_path_factory.mktemp("probabilities"), text, tagset="visl").path


@pytest.fixture(scope="module")
def values(model):
    """The values of one tag in an enriched text, in order."""
    return lambda tag, text: [float(v) for v in re.findall(rf"<{tag}:(.*?)>", enrich(text, model, tags=tag))]


def outputs(model, chunks, format_name="cohorts", tags="fc"):
    said = []
    return filter_stream(chunks, enricher_for(model, tags, False, said.append), format_name, "", said.append)


def test_fe_follows_the_counts_of_a_form_wherever_it_stands(values):
    noun, verb = values("fe", THE + SAW)[1:]
    assert 30 < noun < 50
    assert noun + verb == pytest.approx(100)
    assert values("fe", WE + SAW)[1:] == [noun, verb]


def test_an_unseen_form_goes_by_its_lemma(values):
    assert values("fe", cohort("bills", "bill N P", "bill V PR"))[0] > 60
    assert values("fe", cohort("likes", "like N P", "like V PR"))[0] < 40


def test_an_unseen_lemma_goes_by_its_suffix(values):
    assert values("fe", cohort("zorking", "zork V PCP1", "zork ADJ"))[0] > 50
    assert values("fe", cohort("zorkful", "zork V PCP1", "zork ADJ"))[0] < 50


def test_an_unseen_word_goes_by_words_with_the_same_ambiguity(tmp_path):
    def noun_share(as_verbs):
        nouns = "".join(cohort(f"a{n}", f"a{n} N") * 9 for n in range(30))
        verbs = "".join(cohort(f"{as_verbs}{n}", f"b{n} V") for n in range(30))
        model = model_of(tmp_path, nouns + verbs, tagset="visl").path
        return float(re.search("<fe:(.*?)>", enrich(cohort("new", "new N", "new V"), model, tags="fe"))[1])

    assert noun_share(as_verbs="b") == 50
    assert noun_share(as_verbs="a") > 55


def test_a_capital_suggests_a_name_except_at_the_start_of_a_sentence(values):
    upper, lower = (cohort(form, "Bill PROP", "bill N S") for form in ("Bill", "bill"))
    assert values("fe", WE + upper)[1] > 80
    assert values("fe", WE + lower)[1] < 20
    assert values("fe", upper) == values("fe", lower) == values("fe", WE + STOP + upper)[2:]


@pytest.mark.parametrize("tag", ["fe", "fc"])
def test_readings_that_differ_only_in_lemma_are_told_apart(values, tag):
    assert values(tag, cohort("found", "found V PR", "find V PR"))[1] > 80
    assert values(tag, cohort("finds", "found V PR", "find V PR"))[1] > 70


@pytest.mark.parametrize("tag", ["fe", "fc"])
def test_readings_that_differ_only_in_function_get_one_value(values, tag):
    noun, verb = values(tag, SAW)
    assert values(tag, cohort("saw", "saw N S @SUBJ>", "see V PR", "saw N S @<ACC")) == [noun, verb, noun]


@pytest.mark.parametrize("tag", ["fe", "fc"])
def test_an_only_reading_is_certain_and_an_unknown_word_gets_no_tag(model, tag):
    unknown = '"<xyz>"\n\t"*xyz"\n'
    assert enrich(THE + unknown, model, tags=tag) == THE.replace(" ART", f" <{tag}:100> ART") + unknown


def test_fc_follows_the_tags_on_both_sides(values):
    assert values("fc", THE + SAW + cohort("broke", "break V PR"))[1] > 90
    assert values("fc", WE + SAW + THE)[2] > 90
    assert values("fc", SAW + THE)[1] > values("fc", SAW + cohort("broke", "break V PR"))[1] + 50


def test_fc_tells_apart_neighbours_with_the_same_tags(values):
    new = cohort("zork", "zork N S", "zork V PR")
    assert values("fc", cohort("up", "up ADV") + new)[1] > values("fc", cohort("at", "at ADV") + new)[1] + 20


@pytest.mark.parametrize("end", [STOP, "</s>\n", "\n", "<STREAMCMD:FLUSH>\n", "\0"])
def test_context_ends_with_the_sentence(values, end):
    assert values("fc", THE + end + SAW)[-2:] == values("fc", SAW) != values("fc", THE + SAW)[-2:]


def test_token_numbers_that_run_on_overrule_a_full_stop(values):
    def after(last):
        return values("fc", f"the [the] ART #1->0\n$. #2->0\nsaw [saw] N S [see] V PR #{last}->0\n")[1:]

    assert after(1) == values("fc", SAW) != after(3)


def test_text_between_cohorts_does_not_cut_the_context(values):
    assert values("fc", f"{WE}: text\n{SAW}{{0}}\n{SAW}") == values("fc", WE + SAW + SAW)


@pytest.mark.parametrize("convert", [apertium, one_line])
def test_every_format_gets_the_same_values(values, convert):
    text = THE + SAW + SAW + STOP + WE + SAW
    assert values("fc", convert(text)) == values("fc", text)
    assert len(values("fc", text)) == 9


@pytest.mark.filterwarnings("ignore:.*has no data")
def test_the_papers_tags_stay_as_they_are_and_come_first(model):
    text = THE + SAW + STOP
    both = enrich(text, model, tags="fr,f,b,S,rel,fe,fc")
    assert re.subn(r" <fe:\S+> <fc:\S+>(?= [A-Z])", "", both) == (enrich(text, model), 4)


@pytest.mark.parametrize(
    ("shares", "spelled"),
    [
        ([1.0], ["100"]),
        ([0.6432, 0.3568], ["64.3", "35.7"]),
        ([0.5, 0.5], ["50", "50"]),
        ([0.5002, 0.4998], ["50.02", "49.98"]),
        ([0.4, 0.4, 0.2], ["40", "40", "20"]),
        ([0.5 + 1e-15, 0.5 - 1e-15], ["50", "50"]),
        ([1 - 4e-7, 3e-7, 1e-7], ["99.99996", "0.00003", "0.00001"]),
    ],
)
def test_decimals_are_added_only_to_break_a_false_tie(shares, spelled):
    assert percentages(shares) == spelled


@given(st.lists(st.floats(0, 1), min_size=1, max_size=6))
def test_spelled_values_are_plain_numbers_in_the_order_of_their_shares(shares):
    spelled = percentages(shares)
    assert all(re.fullmatch(r"[0-9]+(\.[0-9]{0,5}[1-9])?", value) for value in spelled)
    for (a, first), (b, second) in product(zip(shares, spelled, strict=True), repeat=2):
        assert a - b < 2e-8 or float(first) > float(second)


@pytest.mark.needs("vislcg3")
def test_vislcg3_selects_by_fc(model, tmp_path):
    enriched = enrich(WE + SAW + THE + SAW + STOP, model, tags="fc")
    output = run("vislcg3", "-g", write(tmp_path / "max.cg3", "SELECT (<fc=MAX>) ;"), stdin=enriched).stdout
    assert re.findall(r'\t"(\w+)"', output) == ["we", "see", "the", "saw"]


@pytest.mark.parametrize("format_name", FILTERED_FORMATS)
@given(data=st.data(), tags=st.sampled_from(["fe", "fc", "fr,b,fe,fc"]), size=st.integers(1, 200))
def test_strip_undoes_enrich_and_twice_is_once_however_the_text_arrives(model, format_name, data, tags, size):
    text = data.draw(STREAMS[format_name])
    if format_name == "apertium":  # in the model's tags
        text = text.replace("<n>", "<N>").replace("<sg>", "<S>").replace("<pl>", "<P>")
        text = text.replace("<vblex><past>", "<V><PR>").replace("<pr>", "<ADV>").replace("<det>", "<ART>")
    enriched = "".join(outputs(model, [text], format_name, tags))
    with warnings.catch_warnings(action="ignore"):
        assert strip(enriched, format=format_name) == text
    assert "".join(outputs(model, [enriched], format_name, tags)) == enriched
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert "".join(outputs(model, chunks, format_name, tags)) == enriched


@pytest.mark.parametrize(
    "request_",
    [
        THE + SAW + "<STREAMCMD:FLUSH>\n",
        one_line(THE + SAW) + "<STREAMCMD:FLUSH>\n",
        apertium(THE + SAW) + "\0",
    ],
    ids=["cohorts", "visl", "apertium"],
)
def test_a_flush_after_an_ambiguous_word_is_answered_while_stdin_stays_open(model, request_):
    expected = enrich(request_, model, tags="fc").encode()
    assert expected.count(b"<fc:") == 3
    command = [SCRIPTS / "enrich-cohorts", model, "--tags", "fc"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for _ in range(2):
            process.stdin.write(request_.encode())
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.read(4096) == expected


def test_an_endless_run_of_ambiguous_cohorts_comes_out_as_it_goes_in(model):
    pieces = list(outputs(model, [SAW * 100] * 30))
    assert max(piece.count('"<saw>"') for piece in pieces) <= 500
    found = list(map(float, re.findall("<fc:(.*?)>", "".join(pieces))))
    assert [a + b for a, b in zip(found[::2], found[1::2], strict=True)] == pytest.approx([100] * 3000)


def test_endless_text_after_an_ambiguous_word_is_not_held(model):
    chunks = [one_line(SAW), *["# " + "x" * 50_000 + "\n"] * 40]
    assert max(map(len, outputs(model, chunks, "visl"))) < 2 * MAX_SIZE


def test_old_tags_do_not_move_the_cut_in_an_overlong_run(model):
    enriched = enrich((SAW + "x" * 4000 + "\n") * 300, model, tags="fr,f,b,fe,fc")
    assert enrich(enriched, model, tags="fr,f,b,fe,fc") == enriched


def test_cohorts_with_thousands_of_readings_get_their_values_out_of_context(values):
    text = cohort("saw", "saw N S", *(f"saw{n} V PR" for n in range(2000))) * 3
    assert values("fc", text) == values("fe", text)
    first, *others = values("fc", text)[:2001]
    assert first > max(others)


def test_a_model_of_nothing_but_ambiguous_words_gives_even_odds(tmp_path):
    model = model_of(tmp_path, SAW * 3, tagset="visl").path
    assert enrich(SAW * 2, model, tags="fe,fc").count("<fe:50> <fc:50>") == 4
