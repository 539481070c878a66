import shutil
from pathlib import Path

import pytest

from cgstream.errors import InputError
from harvest.build import harvest
from harvest.merging import merge
from harvest.model.queries import Model
from tests.models import conllu, contents, depgrams, model_of, visl
from tests.support import ROOT, run, write

RELEASED = ROOT / "tests/released"


def treebank(*lines):
    """CoNLL-U from lines written as `id form UPOS head relation misc`."""
    rows = (line.split() for line in lines)
    return "".join("{0}\t{1}\t{1}\t{2}\t_\t_\t{3}\t{4}\t_\t{5}\n".format(*row) for row in rows) + "\n"


DONT = treebank(
    "1-2 Don't _ _ _ _",
    "1 Do AUX 3 aux _",
    "2 n't PART 3 advmod _",
    "3 feed VERB 0 root _",
    "4 cats NOUN 3 obj Gloss=x|SpaceAfter=No",
    "5 ! PUNCT 3 punct _",
)
DASELO = treebank(
    "1 Juan PROPN 2 nsubj _",
    "2-4 dáselo _ _ _ SpaceAfter=No",
    "2 da VERB 0 root _",
    "3 se PRON 2 iobj _",
    "4 lo PRON 2 obj _",
    "5 . PUNCT 2 punct _",
)
GIELLA = (
    '"<Son>"\n\t"son" Pron @SUBJ> #1->2\n: \n"<borrá>"\n\t"borrat" V #2->0\n"<.>"\n\t"." CLB #3->2\n:\\n\n'
)
APERTIUM = "^Cats/cat<n><@SUBJ→><#1→2>$ ^purr/purr<vblex><#2→0>$^./.<sent><#3→2>$\n"


def written(model):
    return sorted(text for (text,) in model.rows("SELECT written FROM examples"))


def meals(*sizes):
    """A sentence of each size in which cats eat."""
    return conllu(
        *("cats cat NOUN nsubj 2, eat eat VERB root 0" + ", ! ! PUNCT punct 2" * (n - 2) for n in sizes)
    )


def sizes_cited(model):
    query = "SELECT text FROM concordance JOIN examples ON id = example WHERE (dep, head) = ('cat', 'eat')"
    return sorted(len(text.split()) for (text,) in model.rows(query))


@pytest.mark.parametrize(
    ("corpus", "expected"),
    [
        (DONT, "Don't\t feed cats\t!"),
        (DONT.replace("\n", "\r\n"), "Don't\t feed cats\t!"),
        (DONT.replace("1-2", "1-9"), "Do n't feed cats\t!"),
        (DASELO, "Juan dáselo\t\t\t."),
        (GIELLA, "Son borrá\t."),
        (GIELLA.replace(": \n", ""), None),
        (visl("Cats cat N @SUBJ> 2, purr purr V @FMV 0"), None),
    ],
)
def test_a_sentence_keeps_the_spacing_that_its_corpus_records(tmp_path, corpus, expected):
    assert written(model_of(tmp_path, corpus)) == [expected]


@pytest.mark.parametrize(("blank", "expected"), [(" ", "Cats purr\t."), ("\n", None)])
def test_an_apertium_stream_has_its_spacing_in_its_blanks(tmp_path, blank, expected):
    assert written(model_of(tmp_path, APERTIUM.replace(" ", blank))) == [expected]


def test_each_file_of_a_block_keeps_its_spacing(tmp_path):
    files = [write(tmp_path / f"{n}.conllu", text) for n, text in enumerate((DONT.strip(), DASELO))]
    run("cgharvest", "harvest", *files, "--out", tmp_path / "model")
    assert written(Model(tmp_path / "model")) == ["Don't\t feed cats\t!", "Juan dáselo\t\t\t."]


def test_of_two_spacings_the_same_one_is_kept_in_any_order(tmp_path):
    spaced = DONT.replace("SpaceAfter=No", "_")
    first, second = (model_of(tmp_path, text) for text in (DONT + spaced, spaced + DONT))
    merge([model_of(tmp_path, spaced), model_of(tmp_path, DONT)], tmp_path / "merged")
    assert contents(first) == contents(second) == contents(tmp_path / "merged")


@pytest.mark.parametrize(("limit", "sizes"), [(1, []), (2, [12, 17]), (3, [3, 12, 17]), (9, [3, 12, 17, 30])])
def test_the_concordance_has_the_best_distinct_sentences(tmp_path, limit, sizes):
    assert sizes_cited(model_of(tmp_path, meals(30, 12, 3, 12, 17), examples=limit)) == sizes


def test_more_or_fewer_examples_change_no_other_table(tmp_path):
    none, one, many = (contents(model_of(tmp_path, meals(30, 12, 3), examples=n).path) for n in (0, 1, 5))
    assert [len(tables.pop("examples")) for tables in (none, one, many)] == [0, 1, 3]
    assert [len(tables.pop("concordance")) for tables in (none, one, many)] == [0, 0, 3]
    assert none == one == many


def test_blocks_and_merging_give_the_same_concordance(tmp_path):
    first, second = meals(*range(3, 40, 2)) + DONT, meals(*range(2, 40, 3)) + DASELO
    whole = model_of(tmp_path, first + second, examples=4)
    merge([model_of(tmp_path, text, examples=4) for text in (second, first)], tmp_path / "merged")
    in_blocks = model_of(tmp_path, first + second, examples=4, block_size="1K")
    assert contents(whole) == contents(in_blocks) == contents(tmp_path / "merged")


def test_a_model_with_one_example_adds_it_to_a_concordance(tmp_path):
    merge(
        [model_of(tmp_path, meals(12, 17)), model_of(tmp_path, meals(3, 30), examples=3)], tmp_path / "both"
    )
    assert sizes_cited(Model(tmp_path / "both")) == [3, 12, 30]


def test_a_released_model_has_no_concordance_and_merges_with_one_that_has(tmp_path):
    old = Model(shutil.copytree(RELEASED / "format-1", tmp_path / "old"))
    assert (old.rows("FROM concordance"), old.rows("SELECT DISTINCT written FROM examples")) == (
        [],
        [(None,)],
    )
    new = model_of(tmp_path, visl("Dogs dog N @SUBJ> 2, bark bark V @FMV 0"), examples=5)
    merge([old, new], tmp_path / "both")
    lines = "SELECT dep, relation, head FROM concordance JOIN examples ON id = example"
    assert set(Model(tmp_path / "both").rows(lines)) == depgrams(old) | {("dog", "SUBJ", "bark")}


def test_the_command_takes_the_number_and_refuses_a_negative_one(tmp_path):
    run(
        "cgharvest",
        "harvest",
        write(tmp_path / "a.conllu", meals(3, 4)),
        "--examples",
        2,
        "--out",
        tmp_path / "m",
    )
    assert sizes_cited(Model(tmp_path / "m")) == [3, 4]
    with pytest.raises(InputError, match="--examples is -1"):
        model_of(tmp_path, meals(3), examples=-1)


def test_a_whole_sentence_of_plain_words_is_kept_before_a_fragment_or_one_with_figures(tmp_path):
    def sentence(subject, *rest):
        words = "".join(f", {form} {form} X dep 2" for form in rest)
        return f"{subject} cat NOUN nsubj 2, eat eat VERB root 0" + ", well well X dep 2" * 7 + words

    ranked = [("Cats", "now", "."), ("Cats", "24/7", "."), ("Cats", "now", "and"), ("cats", "NOW", "and")]
    model = model_of(tmp_path, conllu(*(sentence(*words) for words in ranked[::-1])), examples=3)
    texts = [text.split() for (text,) in model.rows("SELECT text FROM examples ORDER BY id")]
    assert [(words[0], *words[-2:]) for words in texts] == ranked[:3]


def sources(model):
    return dict(Model(model).rows("SELECT split_part(text, ' ', 1), source FROM examples"))


def test_an_example_names_its_file_or_the_source_that_a_comment_gives(tmp_path):
    named = "# source = emma.txt\r\n# sent_id = 1\n" + DASELO
    files = [write(tmp_path / name, text) for name, text in (("a's", DONT), ("b", named + meals(3)))]
    harvest(files, tmp_path / "model", jobs=1)
    assert sources(tmp_path / "model") == {"Do": str(files[0]), "Juan": "emma.txt", "cats": str(files[1])}


def test_a_merge_names_the_source_that_a_model_of_one_file_leaves_to_its_manifest(tmp_path):
    new = model_of(tmp_path, visl("Dogs dog N @SUBJ> 2, bark bark V @FMV 0"))
    assert sources(new) == {"Dogs": None}
    merge([RELEASED / "format-1", new], tmp_path / "both")
    found = sources(tmp_path / "both")
    assert (found["Dogs"], Path(found["Ann"]).name) == (new.manifest.sources[0].path, "corpus.visl")
