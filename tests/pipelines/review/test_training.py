import pytest

import cgharvest
from cgstream.errors import InputError
from harvest.model.weights import read_weights
from pipelines.review.answer_file import Answer, read_answers
from pipelines.review.placing import Placed
from pipelines.review.training import Trainer
from tests.pipelines.review.texts import READINGS, SENTENCES, analysed, gold, pool_of
from tests.support import run, write

UNSEEN = ["later she saw the saw ."]


@pytest.fixture
def text(tmp_path):
    return write(tmp_path / "text.cg", analysed(SENTENCES))


@pytest.fixture
def review(base, text, tmp_path):
    def answer(*flags, right=None, status=0):
        right = write(tmp_path / "gold.cg", right or gold(SENTENCES))
        flags = ("--model", base, "--answers", tmp_path / "answers", "--answer-from", right, *flags)
        return run("cgharvest", "review", text, *flags, status=status)

    return answer


def test_answers_correct_the_model_and_survive_an_edit_of_the_text(base, text, review, tmp_path):
    assert "answers: 7 answers" in review().stderr
    write(text, analysed(["well then .", *SENTENCES[:-1]]))
    flags = ("--input", text, "--answers", tmp_path / "answers", "--model", base, "--out", tmp_path / "new")
    said = run("cgharvest", "train", *flags).stderr
    assert "learnt from 6 of 7 answers" in said
    assert "not used: 'saw' is not in" in said
    assert cgharvest.select(analysed(UNSEEN), base) != gold(UNSEEN)
    assert cgharvest.select(analysed(UNSEEN), tmp_path / "new") == gold(UNSEEN)


def test_none_counts_toward_the_limit_and_a_second_run_goes_on(review, tmp_path):
    right = gold(SENTENCES).replace('"fish" n sg', '"fish" n pl').replace('"fish" vblex inf', '"fish" adj')
    review("--limit", 2, right=right)
    first = list(read_answers(tmp_path / "answers").values())
    assert [answer.word for answer in first if answer.choice == "none"] == ["fish"]
    review("--limit", 5, right=right)
    both = list(read_answers(tmp_path / "answers").values())
    assert (both[:2], len(set(both))) == (first, 5)


@pytest.mark.needs("vislcg3")
def test_with_one_answer_the_grammar_and_the_counts_choose_as_before(base, text, review, tmp_path):
    grammar = write(tmp_path / "g.cg3", 'DELIMITERS = "<.>" ;\nSELECT (vblex) IF (-1 (prn)) ;\n')
    review("--limit", 1, "--grammar", grammar)
    cgharvest.train_on_answers(text, tmp_path / "answers", tmp_path / "new", model=base, grammar=grammar)
    trace = run("vislcg3", "--trace", "-g", grammar, stdin=analysed(SENTENCES)).stdout
    assert cgharvest.select(trace, tmp_path / "new") == cgharvest.select(trace, base)


def test_answers_correct_the_weights_of_a_model_and_keep_the_rest(base, text, tmp_path):
    taught = tmp_path / "taught"
    cgharvest.train(text, write(tmp_path / "gold", gold(SENTENCES)), taught, model=base)
    pool = pool_of(analysed(SENTENCES), base)
    trainer = Trainer(pool, taught, keep_weights=True)

    def weights(answers):
        return {tuple(row.values())[:3]: row["weight"] for row in trainer.learn(answers).table.to_pylist()}

    before = {tuple(row.values())[:3]: row["weight"] for row in read_weights(taught).to_pylist()}
    assert weights([]) == before
    after = weights([Placed(Answer("", "", "", ""), 1, pool.options(1)[0].key)])
    verb_after_she, about_fish = ("-1", "vblex", '"<she>"'), ("word", "n", '"<fish>"')
    assert after[verb_after_she] < before[verb_after_she]
    assert after[about_fish] == before[about_fish]


def test_gold_of_another_text_is_refused(review):
    assert "is another text" in review(right=gold(["one two three four ."]), status=1).stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gold(SENTENCES), "no cohort is ambiguous"),
        (analysed(["to fish ."], READINGS), "no answer fits"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*not used")
def test_answers_to_another_text_train_nothing(base, tmp_path, content, message):
    answers = write(tmp_path / "answers", 'saw\t"saw" n sg\tthe\t.\n')
    with pytest.raises(InputError, match=message):
        cgharvest.train_on_answers(write(tmp_path / "text", content), answers, tmp_path / "new", model=base)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [((), "one thing to learn from"), (("--answers", "a"), "Name the reviewed model")],
)
def test_train_says_which_flag_is_missing(flags, message):
    assert message in run("cgharvest", "train", "--input", "text", "--out", "new", *flags, status=1).stderr
