"""Reading and learning affix tables."""

import pytest

from cgstream.errors import InputError
from cgstream.formats.affixes import Affix, read_affixes
from enrich.rewrite.guessing import Guesser
from harvest.views.lexicon.learning import learn_affixes
from tests.models import cohort, model_of
from tests.support import run, write


@pytest.mark.parametrize(
    "content",
    [
        "*ones\t*ón\tn pl\t2\n",
        "Form;Lemma;Tags;Weight\r\n'-ones;'-ón;n  pl;2.0\r\n",
        "*ones\t*ón\tn pl\t2E+00\ta remark\n",
        "# nouns\n-ONES,-o\u0301n,<n><pl>,2\n",
        "*ones\t*ón\tn pl\t2".encode("utf-16"),
    ],
)
def test_a_table_may_be_typed_in_many_ways(tmp_path, content):
    assert read_affixes(write(tmp_path / "a.tsv", content)) == [Affix("*ones", "*ón", "n pl", 2)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("*s\t*", "no tags"),
        ("*s\t*\t75", "not a part of speech"),
        ("s\t*\tn", "'s' is not letters around"),
        ("*s\t*a*\tn", "not letters around"),
        ("*s\t*$\tn", "not letters around"),
        ('*s\t*\tn "x"', "not a part of speech"),
        ("*s\t*\t@SUBJ", "not a part of speech"),
        ("*s\t*\t\t3", "no tags"),
        ("*s\t*\tn\t0", "weight"),
        ("*s\t*\tn\tmany", "weight"),
        ("*s\t*\tn\tnan", "weight"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"a.tsv:2: .*{cause}"):
        read_affixes(write(tmp_path / "a.tsv", f"*\t*\tn sg\n{row}\n"))


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = "".join(
        [
            *(cohort(f"{s}aremos", f"{s}ar vblex fti p1 pl") for s in ("compr", "cant", "habl", "mir")),
            *(cohort(f"{s}ciones", f"{s}ción n f pl") for s in ("na", "ac", "esta", "rela")),
            *(cohort(f"{s}s", f"{s} n m pl") for s in ("libro", "gato", "coche", "perro", "padre")),
            *(cohort(name, f"{name} np ant") for name in ("Ana", "Luis")),
            *(cohort(f"{s}os", f"{s}e det m pl") for s in ("est", "es")),
            cohort("quepo", "querer vblex pri p1 sg") * 50,
        ]
    )
    return model_of(tmp_path_factory.mktemp("affixes"), text)


@pytest.mark.parametrize(
    ("form", "lemma", "tags"),
    [
        ("bailaremos", "bailar", "vblex fti p1 pl"),
        ("canciones", "canción", "n f pl"),
        ("toros", "toro", "n m pl"),
        ("Pedro", "Pedro", "np ant"),
    ],
)
def test_learned_endings_lemmatize_new_words(model, form, lemma, tags):
    (best, _), *_ = Guesser(learn_affixes(model), model.tagset).guesses(form)
    assert (best.lemma, " ".join(best.tags)) == (lemma, tags)


def test_closed_classes_and_irregular_forms_teach_nothing(model):
    assert {affix.tags for affix in learn_affixes(model)} == {"vblex fti p1 pl", "n f pl", "n m pl", "np ant"}


def test_the_printed_table_reads_back(model, tmp_path):
    table = write(tmp_path / "a.tsv", run("cgharvest", "lexicon", "affixes", model.path).stdout)
    assert read_affixes(table) == learn_affixes(model)


def test_a_model_without_open_classes_is_refused(tmp_path):
    with pytest.raises(InputError, match="inflect alike"):
        learn_affixes(model_of(tmp_path, cohort("de", "de pr")))
