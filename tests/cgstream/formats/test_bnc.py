import pytest

from cgstream.errors import InputError
from cgstream.formats import bnc
from cgstream.limits import MAX_SIZE
from cgstream.reading import read_document
from cgstream.tagsets.loading import detect_tagset
from tests.cgstream.samples import forms, spelled
from tests.models import model_of
from tests.support import write

DOCUMENT = """<bncDoc xml:id="X00">
<teiHeader><title>A <w c5="NN1" hw="title" pos="SUBST">title</w></title></teiHeader>
<wtext><head><s n="1"><w c5="NN1-VVB" hw="cost" pos="SUBST">Cost </w><pb n="2"/></s></head>
<p><s n="2"><mw c5="AV0">
<w c5="PRF" hw="of" pos="PREP">Of </w><w c5="NN1" hw="course" pos="SUBST">course</w></mw>
<c c5="PUN">! </c><hi><w c5="NP0" hw="a&amp;b" pos="SUBST">A&amp;B</w></hi><gap/><w c5="UNC" hw="" pos="UNC"/>
<w c5="NN1" hw="café" pos="SUBST">caf&#233; </w></s></p></wtext>
</bncDoc>
"""


@pytest.fixture
def document(tmp_path):
    return read_document(write(tmp_path / "X00.xml", DOCUMENT))


def test_the_header_is_skipped_and_a_full_stop_ends_no_sentence(document):
    assert forms(document) == ["Cost", "Of course ! A&B", "café"]


def test_the_words_of_a_multiword_are_marked(document):
    assert [spelled(token.readings) for token in document.tokens[1:4]] == [
        ["of|PREP|PRF|<mw-AV0>"],
        ["course|SUBST|NN1|<mw>"],
        ["!|STOP|PUN"],
    ]


def test_a_portmanteau_tag_counts_as_its_first_half(document):
    [reading] = document.tokens[0].readings
    tagset = detect_tagset(document.tokens)
    assert (tagset.name, tagset.analyse(reading).tags, reading.tags[-1]) == ("bnc", "SUBST NN1", "<VVB>")


def test_the_declared_encoding_is_used(tmp_path, document):
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + DOCUMENT
    assert read_document(write(tmp_path / "a.xml", text.encode("latin-1"))).tokens == document.tokens


def test_words_come_out_before_the_document_ends():
    assert "\tCost\t" in next(bnc.to_conllu(iter([DOCUMENT[: DOCUMENT.index("<p>")]]), "a.xml"))


def test_chunk_size_does_not_matter():
    assert "".join(bnc.to_conllu(list(DOCUMENT), "a.xml")) == "".join(bnc.to_conllu([DOCUMENT], "a.xml"))


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY x SYSTEM "other.txt">]', '[<!ENTITY x "word">]', 'SYSTEM "other.dtd"']
)
def test_entities_are_refused_and_no_other_file_is_read(tmp_path, doctype):
    write(tmp_path / "other.txt", "word")
    write(tmp_path / "other.dtd", '<!ENTITY x "word">')
    path = write(tmp_path / "a.xml", f"<!DOCTYPE bncDoc {doctype}>\n" + DOCUMENT.replace("Cost", "&x;"))
    with pytest.raises(InputError, match=r"a\.xml:\d: the entity 'x' is not expanded"):
        read_document(path)


def test_a_truncated_document_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"a\.xml:4: not well-formed XML"):
        read_document(write(tmp_path / "a.xml", DOCUMENT[: DOCUMENT.index("<mw")]))


@pytest.mark.parametrize(("old", "what"), [("Cost", "a word"), ("X00", "an XML tag")])
def test_an_endless_word_or_tag_is_refused(tmp_path, old, what):
    with pytest.raises(InputError, match=f"{what} is longer than the limit"):
        read_document(write(tmp_path / "a.xml", DOCUMENT.replace(old, "x" * 2 * MAX_SIZE)))


def test_a_word_that_no_space_follows_says_so():
    text = "<s><w>do</w><w>n't </w><w>go</w> <mw><w>on</w></mw></s>"
    lines = "".join(bnc.to_conllu(list(text), "a.xml")).split("\n")[:4]
    assert [line.endswith("\tSpaceAfter=No") for line in lines] == [True, False, False, True]


def noun(word):
    return f'<w c5="NN1" hw="{word}" pos="SUBST">{word} </w>'


@pytest.mark.parametrize(
    ("between", "is_parted"),
    [
        ('<gap desc="name"/>', True),
        ("<gap><desc>a table</desc></gap>", True),
        ("<unclear/>", True),
        ('<unclear><w pos="FU" lemma="--unclearword" class="UNC">--UNCLEARWORD</w></unclear>', True),
        ('<pb n="2"/>', False),
    ],
)
def test_omitted_text_parts_its_neighbours(tmp_path, between, is_parted):
    model = model_of(tmp_path, f"<bncDoc><s>{noun('doctor')}{between}{noun('pill')}</s></bncDoc>")
    assert model.tokens == 2
    assert model.rows("FROM compounds") == ([] if is_parted else [("doctor", "pill", 1)])


def test_an_utterance_of_bnc2014_is_a_sentence_and_words_that_were_guessed_count(tmp_path):
    owls = '<w pos="NN2" lemma="owl" class="SUBST">owls</w>'
    mark = '<w pos="YQUE" lemma="PUNC" class="STOP">?</w>'
    text = f'<text><u who="S1">{owls}<unclear>{owls}</unclear>{mark}</u>\n<u who="S2">{owls}</u></text>'
    document = read_document(write(tmp_path / "S23A.xml", text))
    assert forms(document) == ["owls owls ?", "owls"]
    assert [spelled(token.readings) for token in document.tokens[1:3]] == [["owl|SUBST|NN2"], ["?|STOP|YQUE"]]
    assert detect_tagset(document.tokens).name == "bnc"


@pytest.mark.parametrize("start", ["<bncDoc id=A00>\n", '<s n="1">'])
def test_the_sgml_edition_is_refused_by_name(tmp_path, start):
    with pytest.raises(InputError, match=r"A00:1: .*SGML edition\. Download its XML edition"):
        read_document(write(tmp_path / "A00", start + "<w NN1>owl<c PUN>.\n"))
