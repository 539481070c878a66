"""The text that an analyser gets from each format, and how corpora are cut into blocks."""

import pytest

from harvest.read.sources import Corpus, find_sources
from pipelines.blocks.passages import cut_passages
from tests.models import cohort, visl
from tests.pipelines.transfer.samples import TREEBANK, strings, treebank, words_of
from tests.support import write

HELLO = "1\tHi\thi\tINTJ\t_\t_\t0\troot\t_\t{}\n2\t!\t!\tPUNCT\t_\t_\t1\tpunct\t_\t_\n"
BNC = """<bncDoc><s><w c5="VDB" hw="do" pos="VERB">Do</w><w c5="XX0" hw="not" pos="ADV">n't </w>
<w c5="VVG" hw="gon" pos="VERB">gon</w><w c5="TO0" hw="na" pos="PREP">na</w><c c5="PUN">.</c></s></bncDoc>"""


def texts_of(path, size=1 << 20, **reading):
    sources = find_sources([Corpus([path], **reading)])
    passages = [passage for block in cut_passages(sources.files, size) for passage in block]
    read = [words_of(passage.text, passage.format_name, sources.tagset_name()) for passage in passages]
    return [line for words in read for line in words.spelling.lines(words.sentence).splitlines()]


@pytest.mark.parametrize(
    ("corpus", "text"),
    [
        pytest.param(HELLO.format("SpaceAfter=No"), "Hi!", id="SpaceAfter"),
        pytest.param(HELLO.format("Gloss=x|SpaceAfter=No").replace("\n", "\r\n"), "Hi!", id="CRLF"),
        pytest.param("# text = Hi!\n" + HELLO.format("_"), "Hi!", id="only the comment has the spaces"),
        pytest.param("# text = Bye!\n" + HELLO.format("_"), "Hi !", id="a comment with other words"),
        pytest.param(
            treebank("1-2 del, de de ADP _ case 3, el el DET _ det 3, rey rey NOUN _ root 0"),
            "del rey",
            id="a multiword token",
        ),
        pytest.param(
            "# text = del rey!\n"
            + treebank(
                "1-2 del, de de ADP _ case 3, el el DET _ det 3, rey rey NOUN _ root 0, ! ! PUNCT _ punct 3"
            ),
            "del rey!",
            id="a multiword token, and spaces in the comment",
        ),
        pytest.param(
            "1-2" + "\t" * 9 + "\n" + HELLO.format("_"), "Hi!", id="a multiword token without a form"
        ),
        pytest.param(BNC, "Don't gonna.", id="BNC"),
        pytest.param(visl("Porto=Alegre x PROP 0, $. . PU 0"), "Porto Alegre.", id="VISL"),
        pytest.param(cohort("ad_hoc", "x A") + cohort("l'", "x D") + cohort("eau", "x N"), "ad hoc l'eau"),
        pytest.param("^del/de<pr>+el<det>$ ^rey/rey<n>$", "del rey", id="Apertium"),
        pytest.param(
            cohort("a", "a N") + "<STREAMCMD:IGNORE>\n" + cohort("b", "b N") + "<STREAMCMD:RESUME>\n",
            "a",
            id="ignored text",
        ),
    ],
)
def test_the_text_is_spelt_as_it_was_written(tmp_path, corpus, text):
    assert texts_of(write(tmp_path / "corpus", corpus)) == [text]


def test_clitics_in_vertical_text_lean_on_their_hosts(tmp_path):
    path = write(tmp_path / "a.vrt", "Jo\tNNP\n's\tVBZ\nca\tMD\nn't\tRB\nO'Hara\tNNP\n")
    assert texts_of(path, columns=["word", "pos"]) == ["Jo's can't O'Hara"]


@pytest.mark.parametrize(
    "corpus",
    [
        TREEBANK + "# text = Hi!\n" + HELLO.format("_") + "\n" + TREEBANK,
        visl(*["a a N 2, b b V 0, c c N 2"] * 9),
        (cohort("a", "a N") * 3 + cohort(".", ". CLB")) * 9,
        "^a/a<n>$ ^b/b<n>$^./.<sent>$ " * 9,
    ],
    ids=["conllu", "visl", "cohorts", "apertium"],
)
def test_no_cut_parts_a_sentence(tmp_path, corpus):
    path = write(tmp_path / "corpus", corpus)
    assert len(list(cut_passages(find_sources([Corpus([path])]).files, 40))) > 2
    whole = texts_of(path)
    for size in range(1, 200, 37):
        assert texts_of(path, size) == whole


def test_an_ambiguous_word_has_the_tags_that_its_readings_share():
    corpus = cohort("a", "a N Sg Nom", "a N Sg Gen") + cohort("b", "b N Sg", "b V Sg")
    assert strings(words_of(corpus, "cohorts", "giella").labels("tags")) == ["N Sg", ""]


def test_a_sentence_longer_than_a_window_is_cut_and_no_head_crosses_the_cut():
    words = words_of(treebank(", ".join(["a a X _ dep 500"] * 502)))
    assert words.sentence[498:].tolist() == [0, 0, 1, 1]
    assert words.head[498:].tolist() == [499, -1, -1, -1]
