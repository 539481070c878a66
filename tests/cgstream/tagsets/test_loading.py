import json
import re
import zipfile
from collections import Counter

import pytest

from cgstream.errors import InputError
from cgstream.reading import parse_document
from cgstream.tagsets.loading import SHIPPED, detect_tagset, load_tagset, misfit
from cgstream.tagsets.tagset import Role, Tagset, WordClass
from cgstream.tokens import Reading
from tests.support import ROOT, write


@pytest.mark.parametrize(
    ("tags", "name"),
    [
        ("N M S", "visl"),
        ("N Sg Nom", "giella"),
        ("n m sg", "apertium"),
        ("NOUN Number=Sing", "ud"),
        ("SUBST NN1", "bnc"),
        ("Sb sg", "generic"),
    ],
)
def test_the_tagset_is_detected_from_the_tags(tags, name):
    assert detect_tagset(parse_document(f"a [a] {tags}\n").tokens).name == name


@pytest.mark.parametrize("name", SHIPPED)
def test_a_definition_survives_being_stored_as_json(name):
    tagset = load_tagset(name)
    reading = Reading("a", ("<Hprof>", "N", "Sem/Hum", "@nsubj:pass"))
    assert Tagset(json.loads(json.dumps(tagset.definition))).analyse(reading) == tagset.analyse(reading)


def test_the_example_in_the_manual_does_what_it_says(tmp_path):
    manual = (ROOT / "docs/reference/formats.md").read_text(encoding="utf-8")
    tagset = load_tagset(write(tmp_path / "mine.toml", re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]))
    analysis = tagset.analyse(Reading("lærer", ("Sb", "sg", "Style/old", "Class/person", "@Subj")))
    assert (tagset.name, analysis.tags, analysis.classes) == ("mine", "Sb sg", ("H",))
    assert (analysis.word_class, analysis.role) == (WordClass.NOUN, Role.SUBJECT)


def test_a_file_extends_another_beside_it_and_inherits_the_rest(tmp_path):
    write(tmp_path / "sets/base.toml", "extends = 'visl'\n[key]\nignore = ['X']\n")
    tagset = load_tagset(write(tmp_path / "sets/top.toml", "extends = 'base.toml'\n[key]\nignore = ['Y']\n"))
    assert tagset.analyse(Reading("a", ("V", "X", "Y", "PAS", "PR"))).tags == "V PR"


def test_own_entries_outrank_inherited_ones(tmp_path):
    text = (
        "extends = 'ud'\nword_classes.noun = ['PRON']\nfunctions = {conjunct = ['@obl:x'], subject = ['@S']}"
    )
    tagset = load_tagset(write(tmp_path / "a.toml", text))
    analysis = tagset.analyse(Reading("a", ("PRON", "@obl:x")))
    assert (analysis.word_class, analysis.role) == (WordClass.NOUN, Role.CONJUNCT)
    assert tagset.analyse(Reading("a", ("PRON", "@nsubj:pass"))).role is Role.PASSIVE_SUBJECT


def test_entries_match_however_they_were_typed(tmp_path):
    text = "[word_classes]\r\npreposition = ['Pre\u0301p ']\r\n[classes]\r\nhuman_pronouns = ['Sie']\r\n"
    tagset = load_tagset(write(tmp_path / "a.toml", text.encode("utf-16")))
    assert tagset.analyse(Reading("a", ("Prép",))).word_class is WordClass.PREPOSITION
    assert "sie" in tagset.human_pronouns


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the tagset is empty"),
        ("extends = 'vils'", "unknown tagset 'vils'. Choose from visl"),
        ("extends = 'a.toml'", "extends itself"),
        ("[word_classes]\nnouns = ['N']", "Did you mean word_classes.noun"),
        ("[key]\nextends = 'visl'", "unknown key 'key.extends'"),
        ("key = ['N']", "key must be a table"),
        ("[key]\npos = 'N'", "key.pos must be a list of strings"),
        ("[key]\nignore = ['*']", "not a plain regular expression"),
        ("[classes]\ntags = ['a)(b']", "not a plain regular expression"),
        ("[classes]\ntags = ['(?P<c>a)', '(?P<c>b)']", "not a plain regular expression"),
        ("[key]\nignore = ['a{99999999999}']", "not a plain regular expression"),
    ],
)
def test_a_mistake_in_a_tagset_is_an_error_that_names_the_file(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.toml: .*{message}"):
        load_tagset(write(tmp_path / "a.toml", text))


def test_a_tagset_file_may_lie_in_an_archive_and_name_its_folding(tmp_path):
    with zipfile.ZipFile(tmp_path / "kit.zip", "w") as archive:
        archive.writestr("mine.toml", "extends = 'apertium'\n[key]\nfolding = 'turkic'\n")
        archive.writestr("typo.toml", "[key]\nfolding = 'turkish'\n")
    assert load_tagset(tmp_path / "kit.zip/mine.toml").fold("Işık") == "ışık"
    with pytest.raises(InputError, match=r"unknown key\.folding 'turkish'.*Did you mean turkic"):
        load_tagset(tmp_path / "kit.zip/typo.toml")


def test_a_part_of_speech_with_thousands_of_values_draws_a_warning():
    words = Counter(f"owl{number}" for number in range(2000))
    assert "has 2,000 values, so its column probably holds words" in misfit(load_tagset("generic"), words)
    assert misfit(load_tagset("generic"), Counter(list(words)[:200])) is None
