import pytest

from cgstream.errors import InputError
from cgstream.formats.vrt_columns import likely_columns
from cgstream.reading import read_document
from tests.cgstream.samples import forms, spelled
from tests.models import depgrams, model_of
from tests.support import write


@pytest.fixture
def read(tmp_path):
    """Read a text that has `¦` for tabs."""

    def read_text(text, columns="", name="a.vrt"):
        return read_document(write(tmp_path / name, text.replace("¦", "\t")), columns=columns.split())

    return read_text


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("<!-- #vrt positional-attributes: word lemma/ pos -->\n", ""),
        ("<!-- Positional attributes: word lemma pos -->\n", ""),
        ("Word¦Lemma¦POS\n", ""),
        ("", "word lemma pos"),
        ("word¦lemma¦pos\n", "word lemma pos"),
        ("<!-- #vrt positional-attributes: a b c -->\n", "word lemma pos"),
    ],
)
def test_a_comment_a_header_row_or_the_user_names_the_columns(read, header, columns):
    [token] = read(header + "<s>\ncats¦cat¦N\n</s>\n", columns, "corpus.txt").tokens
    assert (token.form, spelled(token.readings), token.line) == ("cats", ["cat|N"], 3 if header else 2)


def test_a_header_row_that_repeats_the_named_columns_is_no_word(read):
    assert forms(read("word¦pos\ncats¦N\n", "word pos")) == ["cats"]


def test_korp_columns_give_features_heads_and_the_first_lemma_of_a_set(read):
    text = "Hän¦01¦|hän|se|¦Pron¦NUM_Sg|CASE_Nom¦02¦nsubj¦|x|\nsyö¦02¦|¦V¦_¦0¦ROOT¦|\n"
    tokens = read(text, "word ref lemma pos msd dephead deprel lex").tokens
    assert [(*spelled(token.readings), token.id, token.head) for token in tokens] == [
        ("hän|Pron|NUM_Sg|CASE_Nom|@nsubj", 1, 2),
        ("syö|V|@ROOT", 2, 0),
    ]


def test_corpuseye_columns_give_secondary_tags_and_functions(read):
    [token] = read("cats¦cat¦Azo¦N¦N P NOM¦@SUBJ&gt; &lt;ACC\n", "word lex extra pos morph func").tokens
    assert spelled(token.readings) == ["cat|N|P|NOM|<Azo>|@SUBJ>|@<ACC"]


def test_entities_and_angle_brackets_are_words(read):
    assert forms(read("&amp;lt;¦X\n<¦X\n<b>¦X\n#¦X\n", "word pos")) == ["&lt; < <b> #"]


def test_sentence_markup_overrules_full_stops_and_other_markup_ends_nothing(read):
    text = '<text>\n<sentence id="1">\n<ne>\nSt¦N\n</ne>\n.¦P\nIves¦N\n</sentence>\n<sentence>\nGo¦V\n'
    assert forms(read(text, "word pos")) == ["St . Ives", "Go"]


def test_without_sentence_markup_a_full_stop_or_a_blank_row_ends_a_sentence(read):
    assert forms(read("<text>\nGo¦V\n.¦P\nStop¦V\n¦\nWait¦V\n", "word pos")) == ["Go .", "Stop", "Wait"]


def test_an_absurd_token_number_is_replaced(read):
    assert read(f"<s>\nGo¦V¦{'9' * 5000}\n", "word pos ref").tokens[0].id == 1


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("", r"A\.VRT:2: the columns .* have no names.*--columns"),
        ("word pos", r"A\.VRT:2: 3 columns, but 2 names"),
        ("word lemma pos msd", r"A\.VRT:2: 3 columns, but 4 names"),
        ("word lemma _", "include no word or no pos"),
        ("word lema pos", "unknown column 'lema'. Did you mean lemma"),
    ],
)
def test_columns_are_never_guessed(read, columns, message):
    with pytest.raises(InputError, match=message):
        read("<s>\ncats¦cat¦N\n", columns, "A.VRT")


SKETCH_ENGINE = '<doc id="1">\n<s>\nDogs¦NNS¦dog-n\nbark¦VVP¦bark-v\n<g/>\n.¦SENT¦.-x\n</s>\n</doc>\n'
TREETAGGER = "Dogs¦NNS¦dog\nbark¦VVP¦<unknown>\n.¦SENT¦.\n"


@pytest.mark.parametrize(
    ("text", "name", "columns"),
    [
        (SKETCH_ENGINE, "a.vert", "word,pos,lempos"),
        (SKETCH_ENGINE, "a.txt", "word,pos,lempos"),
        (TREETAGGER, "a.txt", "word,pos,lemma"),
        ("Dogs¦dog¦NNS¦x y\nbark¦bark¦VVP¦x y\n.¦.¦SENT¦x y\n", "a.vrt", "word,lemma,pos,_"),
        ("1¦Dogs¦dog¦NNS¦2\n2¦bark¦bark¦VVP¦0\n3¦.¦.¦SENT¦2\n", "a.tsv", "id,word,lemma,pos,head"),
    ],
)
def test_the_error_for_nameless_columns_shows_names_that_work(read, text, name, columns):
    with pytest.raises(InputError, match=f"vertical.* --columns {columns}$"):
        read(text, name=name)
    tokens = read(text, columns.replace(",", " "), name).tokens
    assert [spelled(token.readings) for token in tokens] == [["dog|NNS"], ["bark|VVP"], [".|SENT"]]


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ("owls owls owl NOUN Number=Plur", "word,_,lemma,pos,feats"),
        ("Owls owls owl NOUN Number=Plur, at at at ADP _, Oslo oslo Oslo PROPN _", "word,_,lemma,pos,feats"),
        ("1 Owls owl NNS O 2 nsubj, 2 hunt hunt VBP O 0 ROOT", "id,word,lemma,pos,_,head,deprel"),
        ("Owls NNS 2 nsubj, hunt VBP 0 root", "word,pos,head,deprel"),
        ("Owls NNS B-NP O, hunt VBP B-VP O", "word,pos,_,_"),
        ("4001 77001 Owls owl nn2, 4001 77002 hunt hunt vv0", "_,_,word,lemma,pos"),
        (
            "Hän 1 hän Pron NUM_Sg|CASE_Nom 2 nsubj, söi 2 syödä V PRS_Sg3|TENSE_Prt 0 ROOT",
            "word,id,lemma,pos,feats,head,deprel",
        ),
    ],
)
def test_the_suggestion_is_right_for_the_common_layouts(rows, columns):
    text = rows.replace(", ", "\n").replace(" ", "\t") + "\n"
    assert ",".join(likely_columns(text)) == columns


def test_the_columns_suggested_for_corenlp_give_dep_grams(tmp_path):
    text = "1\tOwls\towl\tNNS\tO\t2\tnsubj\n2\thunt\thunt\tVBP\tO\t0\tROOT\n"
    assert depgrams(model_of(tmp_path, text, columns=likely_columns(text))) == {("owl", "SUBJ", "hunt")}


def test_content_overrules_the_suffix(read):
    assert forms(read('"<cats>"\n¦"cat" N\n')) == forms(read("1¦cats¦cat¦N¦_¦_¦0¦root¦_¦_\n")) == ["cats"]


def test_columns_are_refused_with_another_format(tmp_path):
    with pytest.raises(InputError, match="--columns names the columns of vertical text, not of conllu"):
        read_document(write(tmp_path / "a", "cats\tN\n"), "conllu", columns=["word", "pos"])


def test_a_later_header_names_other_columns(tmp_path):
    model = model_of(tmp_path, "word\tlemma\tpos\ncats\tcat\tN\npos\tword\tlemma\nN\tcats\tcat\n")
    assert model.rows("SELECT form, lemma, tags, count FROM forms") == [("cats", "cat", "N", 2)]


def test_a_lempos_that_is_named_lemma_loses_its_suffix_but_a_lemma_keeps_its_hyphen(read):
    assert read(SKETCH_ENGINE, "word tag lemma").tokens[0].readings[0].lemma == "dog"
    assert read("Plan-B¦NN¦plan-b\n" + TREETAGGER, "word tag lemma").tokens[0].readings[0].lemma == "plan-b"


@pytest.mark.parametrize("lemma", ["<unknown>", "&lt;unknown&gt;", "@card@", "@ord@"])
def test_the_form_stands_in_for_a_lemma_that_treetagger_lacks(tmp_path, lemma):
    model = model_of(tmp_path, f"zorp\tVVP\t{lemma}\n", columns=["word", "pos", "lemma"])
    assert model.rows("SELECT lemma FROM lemmas") == [("zorp",)]
