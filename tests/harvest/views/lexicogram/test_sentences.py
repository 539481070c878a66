import pytest

from harvest.views.lexicogram.sentences import Part, Sentence


@pytest.mark.parametrize(
    ("text", "written", "expected"),
    [
        ("Do n't go .", "Don't\t go\t.", "Don't go."),
        ("Quoi , toi ?", "Quoi\t, toi ?", "Quoi, toi ?"),
        ("Ja , so - so ( gut ) .", "Ja , so\t-\tso ( gut ) .", "Ja, so-so (gut)."),
        ("Vem de o mar", "Vem do\t mar", "Vem do mar"),
        ("Do n't ( ever ) go , it 's late !", None, "Don't (ever) go, it's late!"),
        ('Say " yes " , ¿ no ?', None, 'Say "yes", ¿no?'),
        ("l' eau de Porto=Rico", None, "l'eau de Porto\xa0Rico"),
        ("two forms", "three written forms", "two forms"),
    ],
)
def test_a_sentence_has_its_own_spacing_or_else_a_likely_one(text, written, expected):
    assert Sentence.parse(text, written).text(0, 1, None) == expected


def test_a_part_of_a_contraction_is_marked_alone_if_its_letters_are_there():
    parts = Sentence.parse("Do n't go", "Don't\t go").parts(2, 1, None)
    assert parts == [Part("Do"), Part("n't", "collocate"), Part(" "), Part("go", "lemma")]


def test_a_part_that_has_melted_in_marks_the_whole_contraction():
    parts = Sentence.parse("Juan da se lo", "Juan dáselo\t\t").parts(0, 3, None)
    assert parts == [Part("Juan", "lemma"), Part(" "), Part("dáselo", "collocate")]


def test_an_ellipsis_stands_apart_even_where_the_words_did_not():
    assert Sentence.parse("a b c d e", "a\tb\tc\td\te").text(1, 2, context=0) == "… bc …"
