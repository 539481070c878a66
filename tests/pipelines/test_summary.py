"""What the summary of a model warns of, and when it keeps quiet."""

import pytest
from typer.testing import CliRunner

from cgstream.reading import parse_document
from cgstream.tagsets.loading import choose_tagset
from harvest.build import harvest
from pipelines.cli import app
from pipelines.summary import describe
from tests.models import cohort, conllu, depgrams, model_of
from tests.support import SHARED, write

TALBANKEN = conllu("Hundar hund NOUN SS 2, äter äta VERB ROOT 0, mat mat NOUN OO 2", "Vi vi PRON SS 0")
GIELLA = cohort("lea", "leat V Ind", "lea Pcle") + cohort("mun", "mun Pron Sg1") + cohort("ja", "ja CC")


def summary(folder, text, **options):
    model = model_of(folder, text, **options)
    return describe(model.path, model.manifest)


def test_unknown_functions_are_named_commonest_first_with_a_remedy_that_works(tmp_path):
    said = summary(tmp_path, TALBANKEN)
    assert "75% are unknown to the tagset and give no dep-grams: @SS (2), @OO (1). Map them" in said
    assert "no dependencies" not in said
    mine = write(tmp_path / "a.toml", "extends = 'ud'\n[functions]\nsubject = ['@SS']\nnone = ['@OO']\n")
    model = model_of(tmp_path, TALBANKEN, tagset=mine)
    assert depgrams(model) == {("hund", "SUBJ", "äta")}
    assert "[functions]" not in describe(model.path, model.manifest)


def test_unknown_functions_are_named_even_if_others_give_dep_grams(tmp_path):
    assert "@SS (2)" in summary(tmp_path, TALBANKEN.replace("OO", "obj"))


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (
            TALBANKEN,
            {"tagset": "apertium"},
            "apertium knows the part of speech of 0% of the words. Pass --tagset ud",
        ),
        (GIELLA, {"tagset": "visl", "ambiguous": "split"}, "Pass --tagset giella"),
        (cohort("a", "a Sb sg"), {"tagset": "visl"}, "0% of the words. Check --tagset"),
        ("Dogs\tNNS\nbark\tVVP\n", {"columns": ["word", "pos"]}, "Pass --tagset penn"),
    ],
)
def test_a_tagset_that_does_not_fit_is_named_with_one_that_does(tmp_path, text, options, warning):
    assert warning in summary(tmp_path, text, **options)


def test_the_generic_tagset_fits_tags_that_no_other_knows(tmp_path):
    assert "--tagset" not in summary(tmp_path, cohort("a", "a Sb sg"))


@pytest.mark.parametrize(("name", "warnings"), [("ud", 1), ("giella", 0), (None, 0)])
def test_a_named_tagset_is_held_against_a_sample(name, warnings):
    said = []
    assert choose_tagset(name, parse_document(GIELLA).tokens, said.append).name == (name or "giella")
    assert len(said) == warnings


@pytest.mark.needs("shared")
@pytest.mark.parametrize("name", ["north-sami/parsed.cg", "english-ewt/dev.conllu.gz", "kazakh/traced.cg"])
def test_real_corpora_get_no_warning(tmp_path, name):
    said = describe(tmp_path / "model", harvest(SHARED / "corpora" / name, tmp_path / "model").manifest)
    assert ("--tagset" in said, "\n  lemmas" in said) == (False, False)


def test_without_heads_unknown_functions_cost_nothing(tmp_path):
    assert "@SS" not in summary(tmp_path, cohort("vi", "vi PRON @SS"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (conllu("Dogs _ NOUN nsubj 2, bark _ VERB root 0, . . PUNCT punct 2"), {}),
        ("# global.columns = FORM UPOS\nDogs\tNOUN\n", {}),
        ("Dogs\tNOUN\n", {"columns": ["word", "pos"]}),
    ],
)
def test_where_forms_serve_as_lemmas_the_summary_says_so(tmp_path, text, options):
    model = model_of(tmp_path, text, **options)
    assert ("dogs",) in model.rows("SELECT lemma FROM lemmas")
    assert "so wordforms serve as lemmas" in describe(model.path, model.manifest)


def test_only_the_file_without_lemmas_is_named(tmp_path):
    paths = [write(tmp_path / lemma, conllu(f"go {lemma} VERB root 0")) for lemma in ("go", "_")]
    said = describe(tmp_path / "model", harvest(paths, tmp_path / "model").manifest)
    assert f"no lemmas in {paths[1]}, so" in said


def test_the_summary_suggests_dedupe_and_then_says_what_was_left_out(tmp_path):
    corpus = write(tmp_path / "a.conllu", conllu("Best best ADJ amod 2, wishes wish NOUN root 0") * 4)
    command = ["harvest", str(corpus), "--out", str(tmp_path / "model"), "--jobs", "1"]
    assert "75% of the tokens are in repeated sentences. --dedupe" in CliRunner().invoke(app, command).stderr
    said = CliRunner().invoke(app, [*command, "--dedupe"]).stderr
    assert "left out: 3 of the sentences, with 6 tokens" in said
    assert "tokens     2 in 1 sentence" in said
