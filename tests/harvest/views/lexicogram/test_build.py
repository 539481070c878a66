from math import log2

import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from harvest.model.queries import Model
from harvest.views.lexicogram.build import Lexicogram
from harvest.views.lexicogram.wording import class_name
from tests.harvest.views.corpus import alone, collocates, column, model_of, objects
from tests.support import SHARED


def test_objects_come_with_scores_class_shares_and_examples(model):
    found = column(Lexicogram(model, "EAT"), "ACC")
    apple, mouse = found["collocates"]
    assert (found["count"], found["classed"], found["classes"]) == (10, 10, {"fruit": 59, "A": 41})
    assert found["class_counts"] == {"fruit": 8, "A": 2}
    assert (mouse["lemma"], mouse["count"], mouse["score"]) == ("mouse", 2, 7)
    assert apple == {
        "lemma": "apple",
        "pos": "NOUN",
        "count": 8,
        "score": 8.5,
        "log_dice": pytest.approx(14 + log2(2 * 8 / (10 + 16))),
        "text": "eat apple",
        "example": "eat apple",
        "lemma_at": 0,
        "collocate_at": 1,
    }


def test_a_rare_collocate_leads_by_score_and_a_common_one_by_count_or_log_dice(model):
    firsts = {
        sort: collocates(Lexicogram(model, "see", top=2, min_count=1, sort=sort, similar=0), "ACC")
        for sort in ("score", "logDice", "count")
    }
    assert firsts == {"score": ["comet", "star"], "logDice": ["sky", "sun"], "count": ["sky", "sun"]}


def test_log_dice_prefers_the_collocate_that_no_other_verb_takes(tmp_path):
    model = model_of(tmp_path, objects("take", {"it": 5, "care": 4}) + objects("see", {"it": 40}))
    orders = [
        collocates(Lexicogram(model, "take", top=1, sort=sort), "ACC") for sort in ("log_dice", "count")
    ]
    assert orders == [["care"], ["it"]]


def test_an_unknown_order_is_refused(model):
    with pytest.raises(InputError, match="Choose from score, log_dice, count"):
        Lexicogram(model, "eat", sort="size")


def test_class_codes_are_spelt_out(model):
    assert Lexicogram(model, "eat").to_dict()["class_names"] == {"fruit": "fruit", "A": "animal"}


def test_a_model_without_sentences_has_collocates_without_examples(tmp_path):
    made = Lexicogram(model_of(tmp_path, objects("eat", {"apple": 2}), examples=0), "eat")
    assert column(made, "ACC")["collocates"][0]["text"] is None
    assert "█  apple\n" in made.to_text()
    assert "<blockquote" not in made.to_html()


def test_a_dependent_has_its_heads_as_collocates(model):
    found = column(Lexicogram(model, "mouse"), "ACC", "dependent")["collocates"]
    assert [(each["lemma"], each["lemma_at"]) for each in found] == [("chase", 1), ("eat", 1)]


def test_an_adjective_has_the_classes_of_its_nouns(model):
    assert column(Lexicogram(model, "red"), "pre", "dependent")["classes"] == {"fruit": 100}
    assert column(Lexicogram(model, "plum"), "pre")["classes"] == {}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["comet", "star", "moon", "sun", "sky"]),
        ({"top": 2}, ["comet", "star"]),
        ({"top": 1, "min_count": 3}, ["moon"]),
        ({"top": 1, "min_count": 5}, ["sky"]),
        ({"min_score": 7.5}, ["comet", "star", "moon"]),
    ],
)
def test_thresholds_apply_before_the_list_is_cut(model, options, expected):
    assert collocates(Lexicogram(model, "see", similar=0, **options), "ACC") == expected


def test_a_common_lemma_takes_the_count_threshold_of_the_model(model):
    limits = [Lexicogram(model, lemma, similar=0).to_dict()["thresholds"] for lemma in ("sky", "sun")]
    assert [each["min_count"] for each in limits] == [2, 1]


def test_each_part_of_speech_has_an_entry(model):
    def entries(**options):
        return [(e["pos"], e["count"]) for e in Lexicogram(model, "peel", **options).to_dict()["entries"]]

    assert entries() == [("VERB", 8), ("NOUN", 2)]
    assert entries(pos="noun") == [("NOUN", 2)]


def test_proper_nouns_are_looked_up_as_one(model):
    assert collocates(Lexicogram(model, "PROP"), "ACC", "dependent") == ["meet"]


def test_rare_prepositions_are_named_and_can_be_asked_for(model):
    (entry,) = Lexicogram(model, "go").to_dict()["entries"]
    assert [each["relation"] for each in entry["columns"]] == [f"PRP-p{n:02}" for n in range(12, 2, -1)]
    assert entry["omitted"] == ["PRP-p01", "PRP-p02"]
    (entry,) = Lexicogram(model, "go", relations=["PRP-p02"]).to_dict()["entries"]
    assert [each["relation"] for each in entry["columns"]] == ["PRP-p02"]


def test_a_relation_that_is_asked_for_shows_its_single_tokens(model):
    assert collocates(Lexicogram(model, "go", relations="PRP-p01"), "PRP-p01") == ["town"]


def test_a_very_long_sentence_is_cut_to_the_words_around_the_pair(model):
    (rope,) = column(Lexicogram(model, "stretch"), "ACC")["collocates"]
    forms = rope["example"].split(" ")
    assert (forms[rope["lemma_at"]], forms[rope["collocate_at"]]) == ("stretch", "rope")
    assert (len(forms), forms[:2], forms[25:28], forms[-2:]) == (
        53,
        ["…", "w88"],
        ["w112", "…", "w188"],
        ["w212", "…"],
    )


def test_a_difference_sorts_collocates_by_their_share_of_each_lemma(model):
    def sides(first, second):
        rows = column(Lexicogram(model, first, versus=second), "ACC")["collocates"]
        return [(r["lemma"], r["side"], *(r[k] and r[k]["count"] for k in ("first", "second"))) for r in rows]

    assert sides("eat", "peel") == [
        ("mouse", "first", 2, None),
        ("apple", "both", 8, 4),
        ("onion", "second", None, 4),
    ]
    assert sides("eat", "chase") == [("apple", "both", 8, 4), ("mouse", "second", 2, 6)]
    assert sides("chase", "eat") == [("mouse", "first", 6, 2), ("apple", "both", 4, 8)]


def test_similarity_is_the_dice_overlap_of_two_or_more_weighted_contexts(model):
    eat = [11.5, 8]
    chase = [10 + log2(count**2 / (10 * total)) / 2 + log2(count) for count, total in ((4, 16), (6, 8))]
    dice = 2 * sum(map(min, eat, chase)) / sum(eat + chase)
    assert Lexicogram(model, "eat").to_dict()["entries"][0]["similar"] == [
        {"lemma": "chase", "similarity": pytest.approx(dice, abs=1e-6), "shared": ["apple", "mouse"]}
    ]


@pytest.mark.parametrize(
    ("lemma", "options", "message"),
    [
        ("aple", {}, "Did you mean 'apple'"),
        ("'; DROP TABLE forms; --", {}, "is not in the model"),
        ("caf\udce9", {}, "is not in the model"),
        ("", {}, "is not in the model"),
        ("ate", {}, "is a wordform of 'dine', which is in no dep-gram"),
        ("Rome", {}, "look up PROP"),
        ("p03", {}, "A preposition is part of a relation"),
        ("dine", {}, "no dep-gram has 'dine' as VERB"),
        ("eat", {"pos": "ADJ"}, "'eat' is VERB"),
        ("eat", {"versus": "apple"}, "no part of speech in common: 'eat' is VERB; 'apple' is NOUN"),
        ("eat", {"versus": "Eat"}, "compared with itself"),
        ("eat", {"relations": ["OBJ"]}, "Choose from ACC"),
        ("eat", {"top": 0}, "--top is 0"),
        ("eat", {"min_score": float("nan")}, "--min-score is nan"),
        ("eat", {"min_count": -1}, "--min-count is -1"),
        ("eat", {"min_count": 10**50}, "Give a count"),
        ("eat", {"similar": -1}, "--similar is -1"),
    ],
)
def test_a_refusal_says_why(model, lemma, options, message):
    with pytest.raises(InputError, match=message):
        Lexicogram(model, lemma, **options)


def test_a_model_without_dependencies_says_so(tmp_path):
    with pytest.raises(InputError, match="the model has no dep-grams"):
        Lexicogram(model_of(tmp_path, alone({"apple": 3})), "apple")


def test_a_page_does_not_grow_with_the_number_of_collocates(tmp_path):
    many = model_of(tmp_path, objects("have", {f"noun{n}": 1 + n % 3 for n in range(900)}))
    assert Lexicogram(many, "have", top=7, min_count=1).to_html().count("<summary>") == 7


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    ("corpus", "expected"),
    [
        ("english-ewt/train.conllu.gz", {"take": "care", "answer": "question"}),
        ("portuguese-bosque/bosque.visl", {"tomar": "decisão", "resolver": "problema"}),
        ("north-sami/parsed.cg", {"lohkat": "girji", "oažžut": "veahkki"}),
    ],
)
def test_real_corpora_give_the_objects_of_a_dictionary_and_classes_with_names(tmp_path, corpus, expected):
    harvest(SHARED / "corpora" / corpus, tmp_path / "model", jobs=1)
    stored = Model(tmp_path / "model")
    codes = {code for (code,) in stored.rows("SELECT DISTINCT class FROM slots")}
    assert codes
    assert [code for code in codes if not class_name(code).islower()] == []
    for verb, noun in expected.items():
        assert noun in collocates(Lexicogram(stored, verb, top=3, similar=0), "ACC")
