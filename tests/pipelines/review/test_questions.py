import pytest

from pipelines.review import questions
from pipelines.review.answer_file import Answer
from pipelines.review.placing import Placed
from pipelines.review.questions import Ranker
from pipelines.review.training import Trainer
from tests.pipelines.review.texts import SENTENCES, analysed, pool_of


def words(pool, ranking):
    return [pool.in_context(question.place)[1] for question in ranking.questions]


def test_a_repeated_sentence_is_asked_once(base):
    pool = pool_of(analysed(SENTENCES * 2), base)
    assert sorted(words(pool, Ranker(Trainer(pool, base)).rank([]))) == ["fish"] * 2 + ["saw"] * 5


@pytest.mark.parametrize(("futile", "other"), [("saw", "fish"), ("fish", "saw")])
def test_after_none_of_these_another_word_comes_first(base, futile, other):
    pool = pool_of(analysed(SENTENCES), base)
    place = next(at for at in pool.ambiguous if pool.in_context(at)[1] == futile)
    ranking = Ranker(Trainer(pool, base)).rank([Placed(Answer(futile, "none", "", ""), place, None)])
    assert words(pool, ranking)[0] == other


def test_an_answer_is_not_asked_again_and_changes_the_guess_for_its_like(base):
    pool = pool_of(analysed(SENTENCES), base)
    ranker, verb = Ranker(Trainer(pool, base)), pool.options(1)[1].key
    first, second, third = (at for at in pool.ambiguous if pool.in_context(at)[0].endswith("she"))
    assert dict(ranker.rank([]).questions)[third] != verb
    guesses = dict(
        ranker.rank([Placed(Answer("", "", "", ""), at, verb) for at in (first, second)]).questions
    )
    assert (first in guesses, guesses[third]) == (False, verb)


def test_a_long_text_is_scored_a_stretch_at_a_time_and_ends_with_the_same_list(base, monkeypatch):
    pool = pool_of(analysed(SENTENCES), base)
    at_once = Ranker(Trainer(pool, base)).rank([])
    monkeypatch.setattr(questions, "_STRETCH", 20)
    ranker = Ranker(Trainer(pool, base))
    rankings = [ranker.rank([]) for _ in range(3)]
    assert [ranking.is_whole for ranking in rankings] == [False, False, True]
    assert len(rankings[0].questions) < len(at_once.questions)
    assert rankings[-1] == at_once
