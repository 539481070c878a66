import pytest

from cgstream.errors import InputError
from cgstream.formats import hfst
from cgstream.reading import parse_document
from tests.cgstream.samples import SAMPLES
from tests.models import forms, model_of
from tests.support import run

LOOKUP = "guolli\tguolli+N+Sg+Nom\t0.0\n\nxx\txx+?\tinf\n\n"


@pytest.mark.parametrize(
    "text",
    [
        LOOKUP,
        "guolli\tguolli+N+Sg+Nom\t0,000000\r\nguolli\tguolli+N+Sg+Gen\t1,5\r\n\r\n",
        "koira\t[WORD_ID=koira][UPOS=NOUN][NUM=SG]\t0.000000\n\n",
        "dogs\tdog<n><pl>\t0.000000\n",
        "dogs\tdog+N+Pl\n\nxx\txx\t+?\n\n",
    ],
)
def test_lookup_output_is_named_with_its_converter(text):
    with pytest.raises(InputError, match=r"HFST's lookup format.*cg-conv -f"):
        parse_document(text)


@pytest.mark.parametrize("text", [*SAMPLES.values(), "C++\t[C++] PROP +x\n\n", "a\tN+Sg\nb\tN+Pl\n\n", ""])
def test_other_text_is_not_lookup_output(text):
    assert not hfst.is_lookup(text)


@pytest.mark.needs("cg-conv")
def test_the_remedy_works(tmp_path):
    model = model_of(tmp_path, run("cg-conv", "-f", stdin=LOOKUP).stdout)
    assert (forms(model), model.manifest.totals["unknown"]) == ({("guolli", "N Sg Nom"): 1}, 1)


@pytest.mark.parametrize("tagset", [None, "apertium", "generic"])
@pytest.mark.parametrize("mark", ["?", "??", "?? <W:0.0>"])
def test_a_reading_of_question_marks_is_no_rival_and_alone_it_is_unknown(tmp_path, tagset, mark):
    text = f'"<hus>"\n\t"hus" N Sg Nom\n\t"hus" {mark}\n"<xx>"\n\t"xx" {mark}\n'
    model = model_of(tmp_path, text, tagset=tagset)
    totals = model.manifest.totals
    assert (forms(model), totals["ambiguous"], totals["unknown"]) == ({("hus", "N Sg Nom"): 1}, 0, 1)
