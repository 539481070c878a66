import pytest

from pipelines.review.answer_file import Answer
from pipelines.review.placing import place_answers
from tests.pipelines.review.texts import READINGS, SENTENCES, analysed, pool_of

SAW = Answer("saw", '"see" vblex past', "she", "the old boat near the harbour .", True, ('"saw" n sg',))
OTHERS = SENTENCES[1:]


def place(base, sentences, saw=READINGS["saw"], answer=SAW):
    pool = pool_of(analysed(sentences, READINGS | {"saw": saw}), base)
    placed, lost = place_answers({7: answer}, pool)
    return lost[0].cause if lost else (" ".join(pool.in_context(placed[0].place)), placed[0].right)


@pytest.mark.parametrize(
    "sentence",
    [
        SENTENCES[0],
        "She saw the old boat near the harbour .",
        "she saw the old ship near the harbour .",
        "then she saw the very old boat near the harbour .",
        "she saw the old_boat near the har bour .",
        "she saw the old boat near the harbour too .",
    ],
)
def test_an_answer_finds_its_word_in_a_changed_text(base, sentence):
    found, right = place(base, [*OTHERS, *["she saw the old man ."] * 20, sentence, *OTHERS])
    assert (found, right) == (sentence.replace("_", " "), ("see", "past vblex"))


@pytest.mark.parametrize(
    ("sentences", "cause"),
    [
        (OTHERS, "'saw' is not in text among the same words"),
        (["the fish ."], "'saw' is not in text"),
        (["she left the old saw near the harbour ."], "'saw' is not in text among the same words"),
        (
            [SENTENCES[0].replace("old", each) for each in ("red", "big")],
            "'saw' fits several places in text equally well",
        ),
    ],
)
def test_an_answer_whose_word_is_gone_takes_no_other(base, sentences, cause):
    assert place(base, sentences) == cause


def test_each_of_two_uses_side_by_side_keeps_its_own_answer(base):
    pool = pool_of(analysed(["saw saw saw ."]), base)
    answers = {at: Answer("saw", "skip", *pool.in_context(at)[::2]) for at in range(3)}
    assert [each.place for each in place_answers(answers, pool)[0]] == [0, 1, 2]


@pytest.mark.parametrize(
    ("saw", "right"),
    [
        (("See past vblex", "saw n sg", "see vblex pp"), ("see", "past vblex")),
        (("saw n sg", "see vblex tv past"), ("see", "past tv vblex")),
        (("saw n sg", "see vblex pret"), ("see", "pret vblex")),
    ],
)
def test_an_answer_finds_its_reading_after_the_analyser_has_changed(base, saw, right):
    assert place(base, SENTENCES, saw)[1] == right


@pytest.mark.parametrize("saw", [("saw n sg", "see vblex pp"), ("see vblex past p1", "see vblex past p3")])
def test_a_rejected_reading_or_one_of_two_new_ones_is_not_taken_for_the_chosen(base, saw):
    answer = SAW._replace(rejected=('"saw" n sg', '"see" vblex pp'))
    assert "no longer has the reading" in place(base, SENTENCES, saw, answer)


def test_none_of_these_holds_until_a_new_reading_comes(base):
    answer = SAW._replace(choice="none", rejected=('"saw" n sg', '"see" vblex past'))
    assert place(base, SENTENCES, answer=answer)[1] is None
    assert "has a new reading" in place(base, SENTENCES, (*READINGS["saw"], "saw vblex inf"), answer)
