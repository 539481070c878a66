import re

import pytest

from cgstream.errors import InputError
from cgstream.reading import parse_document
from cgstream.tagsets.loading import DETECTED, load_tagset
from enrich.rules import RULE_SETS, SHARES, Target, write_rules
from tests.support import run, write

pytestmark = pytest.mark.needs("vislcg3", "cg-proc")


def rules(names, tagset="visl", share="fr", **options):
    return write_rules(Target(load_tagset(tagset), 1_000_000, share), names.split(), **options)


def cohort(*readings):
    return '"<w>"\n' + "".join(f'\t"w" {reading}\n' for reading in readings)


@pytest.fixture
def vislcg3(tmp_path):
    def apply(grammar, text):
        done = run("vislcg3", "-g", write(tmp_path / "rules.cg3", grammar), stdin=text)
        assert done.stderr == ""
        return parse_document(done.stdout).tokens

    return apply


@pytest.fixture
def cg_proc(tmp_path):
    def apply(grammar, text):
        run("cg-comp", write(tmp_path / "rules.cg3", grammar), tmp_path / "rules.bin")
        return run("cg-proc", tmp_path / "rules.bin", stdin=text).stdout

    return apply


def last_tags(token):
    return " ".join(reading.tags[-1] for reading in token.readings)


@pytest.mark.parametrize(
    ("name", "share", "readings", "kept"),
    [
        ("cull-1", "fr", ["<fr:70> <f:3000> A", "<fr:10> B", "<fr:9> C", "D"], "A B"),
        ("cull-1", "fr", ["<fr:100> <f:2000> A", "B"], "A B"),
        ("cull-1", "fr", ["<fr:69> <f:9000> A", "<fr:9> B"], "A B"),
        ("cull-1", "fe", ["<fe:90.5> A", "<fe:9.5> B"], "A"),
        ("cull-2", "fr", ["<fr:60> A", "<fr:25> B", "<fr:15> C"], "A B"),
        ("cull-2", "fc", ["<fc:59.9> A", "<fc:0.1> B"], "A B"),
        ("cull-3", "fr", ["<f:1> A", "<f:0> B", "C"], "A"),
        ("cull-3", "fc", ["<fc:50> A", "<fc:40> B", "<fc:10> <f:9> C"], "A B"),
        ("max", "fr", ["<fr:40> <b:9> A", "<fr:60> <b:1> B", "C"], "B"),
        ("max", "fr", ["<fr:100> <b:1> A", "<fr:100> <b:9> B"], "B"),
        ("max", "fr", ["A", "<b:1> B"], "B"),
        ("max", "fr", ["A", "B"], "A B"),
        ("max", "fc", ["<fr:90> <fc:49.9> A", "<fr:10> <fc:50.1> B"], "B"),
        ("min", "fr", ["<fr:70> A", "<fr:20> B", "<fr:10> C", "D"], "A B D"),
        ("min", "fr", ["<fr:100> A", "B"], "A B"),
    ],
)
def test_a_rule_set_keeps_the_readings_that_it_names(vislcg3, name, share, readings, kept):
    (token,) = vislcg3(rules(name, share=share), cohort(*readings))
    assert last_tags(token) == kept


@pytest.mark.parametrize("share", SHARES)
@pytest.mark.parametrize("tagset", DETECTED)
def test_all_rule_sets_compile_together_and_leave_untagged_text_alone(vislcg3, tagset, share):
    names = " ".join(name for name in RULE_SETS if name != "cleanup")
    (token,) = vislcg3(rules(names, tagset, share), cohort("N", "V"))
    assert [reading.tags for reading in token.readings] == [("N",), ("V",)]


def test_a_stage_ends_its_windows_at_sentence_ends(vislcg3):
    assert len(vislcg3(rules("max"), (cohort("N") + '"<$.>"\n') * 600)) == 1200


def test_included_rules_can_stand_in_sections_that_repeat(vislcg3, tmp_path):
    write(tmp_path / "ours.cg3", rules("human min", include=True))
    grammar = 'DELIMITERS = "<.>" ;\nSECTION\nINCLUDE ours.cg3 ;\nSECTION\nINCLUDE ours.cg3 ;\n'
    (token,) = vislcg3(grammar, cohort("<fr:70> <fSUBJ/H:90> V", "<fr:20> N", "<fr:10> ADJ", "ADV"))
    assert [reading.tags for reading in token.readings] == [
        ("<fr:70>", "<fSUBJ/H:90>", "<vH>", "V"),
        ("ADV",),
    ]


def marks(token):
    return [" ".join(tag for tag in r.tags if re.fullmatch("<[^:]+>", tag)) for r in token.readings]


@pytest.mark.parametrize(("tagset", "verb"), [("visl", "V"), ("apertium", "vblex"), ("ud", "VERB")])
def test_each_verb_reading_is_marked_by_its_own_shares(vislcg3, tagset, verb):
    expected = {
        "<fSUBJ/H:71> <fACC/H:0>": "<vH> <+ACC-non-hum>",
        "<fSUBJ/H:19> <fACC/H:71>": "<vN> <+ACC-hum>",
        "<fSUBJ/H:31> <fSUBJ/org:21>": "<vH>",
        "<fSUBJ/H:70> <fACC/H:20>": "",
    }
    (token,) = vislcg3(rules("human", tagset), cohort(*(f"{tags} {verb} @FMV" for tags in expected)))
    assert marks(token) == list(expected.values())


@pytest.mark.parametrize(
    ("words", "mark"),
    [
        (["<fpre/H:71> ADJ @>N", "ADJ", "N"], "<jh>"),
        (["<fpost/H:71> ADJ @N<"], "<jh>"),
        (["<fpre/H:71> ADJ", "N"], "<jh>"),
        (["N", "<fpost/H:71> ADJ @amod"], "<jh>"),
        (["<fpre/H:70> ADJ @>N", "N"], ""),
        (["N", "<fpre/H:71> ADJ @N<", "N"], ""),
        (["N", "<fpre/H:71> ADJ"], ""),
    ],
)
def test_an_adjective_is_marked_by_the_share_for_its_side(vislcg3, words, mark):
    tokens = vislcg3(rules("human"), "".join(map(cohort, words)))
    assert "".join(marks(token)[0] for token in tokens) == mark


@pytest.mark.parametrize(
    ("first", "last", "kept", "head"),
    [
        (["N @SUBJ>", "N @>N"], "<S:43> N", "@>N", 2),
        (["N @SUBJ>", "N @>N"], "<S:2> N", "@SUBJ> @>N", None),
        (["N @SUBJ>", "N @>N"], "N", "@SUBJ>", None),
        (["N"], "<S:43> N", "N", 2),
        (["N", "V"], "<S:43> N", "N V", None),
        (["N @<DAT"], "<S:43> N", "@<DAT", None),
        (["N #1->0"], "<S:43> N #2->0", "N", 0),
    ],
)
def test_a_noun_attaches_to_one_that_ends_many_compounds(vislcg3, first, last, kept, head):
    token, _ = vislcg3(rules("compounds"), cohort(*first) + cohort(last))
    assert {tag for r in token.readings for tag in r.tags} - {"N"} == set(kept.split()) - {"N"}
    assert token.head == head


def test_cg_proc_compares_the_tags_and_leaves_none_behind(cg_proc):
    text = (
        r"^a/a<n><f><fr:9><f:1><b:2><S:3>/a<vblex><fr:91><f:5><b:1><fe:0.5><fSUBJ\/H:90><fACC\/H:0>$ "
        r"^b/b<n><f><b:1><fv\/vt:87>/c<n><S><b:2><S:7>$ ^del/del<n><fr:1>/de<pr>+el<det><fr:99>$"
    )
    grammar = rules("prelude human max cleanup", "apertium")
    assert cg_proc(grammar, text) == "^a/a<vblex>$ ^b/c<n><S>$ ^del/de<pr>+el<det>$"


@pytest.mark.parametrize("order", ["LTR", "RTL"])
@pytest.mark.parametrize("parts", [1, 2, 3, 4])
def test_cleanup_reaches_sub_readings(cg_proc, order, parts):
    grammar = f"SUBREADINGS = {order} ;\n" + rules("prelude cleanup", "apertium")
    clean = "^w/" + "+".join(["a<n>"] * parts) + "$"
    assert cg_proc(grammar, clean.replace("<n>", r"<n><fr:1><fACC\/H:2>")) == clean


def test_a_users_tags_stay_tags_in_the_rules(vislcg3, tmp_path):
    classes = "[word_classes]\nverb = ['V(t);#']\nnoun = ['N']\nadjective = ['A']\n"
    (token,) = vislcg3(rules("human", write(tmp_path / "own.toml", classes)), cohort("<fSUBJ/H:0> V(t);#"))
    assert token.readings[0].tags == ("<fSUBJ/H:0>", "<vN>", "V(t);#")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["compound"], "Did you mean compounds?"),
        (["max", "visl", "b"], "Choose from fr, fe, fc"),
        (["human", "generic"], "has no verb tag"),
        (["prelude compounds cleanup"], "Use vislcg3"),
    ],
)
def test_rules_that_could_not_work_are_refused(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        rules(*arguments)


@pytest.mark.parametrize("heads", [("", ""), (" #1->2", " #2->0")], ids=["next", "parent"])
@pytest.mark.parametrize(
    ("noun", "verb", "by_verb", "in_the_end"),
    [
        ("<fCLASS/H:100>", "<fACC/H:80>", "@<ACC", "@<ACC"),
        ("<fCLASS/H:100>", "<+ACC-hum>", "@<ACC", "@<ACC"),
        ("<fCLASS/H:50>", "<fACC/H:50>", "both", "@SUBJ>"),
        ("<fCLASS/H:0>", "<fACC/H:80>", "@SUBJ>", "@SUBJ>"),
        ("<fCLASS/H:0>", "<fSUBJ/H:80> <fACC/H:80>", "both", "@<ACC"),
        ("<fCLASS/H:0>", "<fSUBJ/H:10>", "@SUBJ>", "@SUBJ>"),
        ("<fCLASS/H:0>", "<fSUBJ/H:10> <fACC/H:10>", "both", "@<ACC"),
        ("", "<fSUBJ/H:10>", "both", "both"),
    ],
)
def test_classes_choose_between_subject_and_object(vislcg3, heads, noun, verb, by_verb, in_the_end):
    text = cohort(*(f"{noun} N {function}{heads[0]}" for function in ("@SUBJ>", "@<ACC")))
    text += cohort(f"{verb} V{heads[1]}")
    for names, expected in (("arguments", by_verb), ("arguments animacy", in_the_end)):
        kept = {
            tag
            for reading in vislcg3(rules(names), text)[0].readings
            for tag in reading.tags
            if tag[0] == "@"
        }
        assert kept == ({"@SUBJ>", "@<ACC"} if expected == "both" else {expected})


@pytest.mark.parametrize("order", [1, -1])
def test_a_verb_beyond_the_next_one_does_not_count(vislcg3, order):
    noun = cohort("<fCLASS/H:100> N @SUBJ>", "<fCLASS/H:100> N @<ACC")
    words = [cohort("ADV"), noun, cohort("<fACC/H:0> V"), cohort("<fACC/H:80> V")][::order]
    tokens = vislcg3(rules("arguments animacy"), "".join(words))[::order]
    assert last_tags(tokens[1]) == "@SUBJ>"


@pytest.mark.parametrize(("share", "kept"), [(51, "@<ADVL"), (50, "@N<")])
def test_attachment_follows_the_larger_share(vislcg3, share, kept):
    text = cohort(
        *(f"<fPP/V:{share}> <fPP/N:{100 - share}> PRP {function}" for function in ("@N<", "@<ADVL"))
    )
    assert last_tags(vislcg3(rules("attachment"), text)[0]) == kept
