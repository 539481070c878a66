import pytest

from cgstream.errors import InputError
from pipelines.review.answer_file import Answer, open_answers, read_answers
from tests.support import write

SAW = Answer("saw", '"see" vblex past', "# she", 'the " boat " .', True, ('"saw" n sg',))
FISH = Answer("ψάρι", "none", "", "")
# As the first releases wrote it, without quoting.
LINE = 'saw\t"see" vblex past\t# she\tthe " boat " .\tagreed\t"saw" n sg\n'


def test_an_answer_is_one_line_and_reads_back(tmp_path):
    with open_answers(tmp_path / "answers") as file:
        file.add(SAW)
        file.add(FISH)
    assert read_answers(file.path) == {1: SAW, 2: FISH}
    assert [path.name for path in tmp_path.iterdir()] == ["answers"]


@pytest.mark.parametrize(
    "content",
    [
        LINE.replace("\n", "\r\n"),
        LINE.strip(),
        LINE.encode("utf-16"),
        LINE.encode("utf-8-sig"),
        f"# checked twice\n\n{LINE}",
        'saw\t"""see"" vblex past"\t# she\t"the "" boat "" ."\tagreed\t"""saw"" n sg"\t\t\n',
        'saw,"""see"" vblex past",# she,"the "" boat "" .",agreed,"""saw"" n sg",a remark\n',
        '"saw";"""see"" vblex past";"# she";"the "" boat "" .";"agreed";"""saw"" n sg"\n',
        "Answer;Word;Notes;After;Before;Model;Rejected\n"
        '"""see"" vblex past";saw;odd;"the "" boat "" .";# she;agreed;"""saw"" n sg"\n',
    ],
)
def test_a_file_that_an_editor_has_saved_is_read_and_added_to(tmp_path, content):
    with open_answers(write(tmp_path / "answers", content)) as file:
        file.add(FISH)
    assert list(read_answers(file.path).values()) == [SAW, FISH]


def test_undo_leaves_what_the_user_has_added_since(tmp_path):
    with open_answers(tmp_path / "answers") as file:
        file.add(SAW)
        write(file.path, f"{LINE}# mine\nψάρι\tNone\n")
        file.replace([SAW])
    assert file.path.read_text("utf-8") == "# mine\nψάρι\tNone\n"


def test_a_link_to_the_file_stays_a_link(tmp_path):
    (tmp_path / "link").symlink_to(write(tmp_path / "answers", ""))
    with open_answers(tmp_path / "link") as file:
        file.add(SAW)
    assert read_answers(tmp_path / "answers") == {1: SAW}


def test_a_cell_that_was_quoted_for_its_comma_is_unquoted(tmp_path):
    path = write(tmp_path / "answers", 'saw\t"""see"" vblex past"\t"I ,"\t.\n')
    assert read_answers(str(path)) == {1: Answer("saw", '"see" vblex past', "I ,", ".")}


def test_words_that_look_like_formulas_stay_text_and_read_back(tmp_path):
    odd = Answer("=", "none", "+ 1", "@ home")
    with open_answers(tmp_path / "answers") as file:
        file.add(odd)
    assert file.path.read_text().startswith("'=\tnone\t'+ 1\t'@ home")
    assert read_answers(file.path) == {1: odd}


@pytest.mark.parametrize(
    ("line", "message"),
    [('"<saw>"', "is not a row"), ("saw\tsee vblex", "is no answer"), ("<<<<<<< HEAD", "merge conflict")],
)
def test_another_kind_of_file_is_refused_and_left_alone(tmp_path, line, message):
    path = write(tmp_path / "answers", LINE + line)
    with pytest.raises(InputError, match=f"answers:2: .*{message}"), open_answers(path):
        pass
    assert path.read_text() == LINE + line


def test_two_reviews_cannot_share_a_file(tmp_path):
    path = tmp_path / "answers"
    with open_answers(path), pytest.raises(InputError, match="another review"), open_answers(path):
        pass


def test_a_file_in_a_legacy_encoding_is_to_be_saved_anew(tmp_path):
    with pytest.raises(InputError, match=r"answers\.tsv:2: not valid UTF-8\. Save the file as UTF-8"):
        read_answers(write(tmp_path / "answers.tsv", (LINE + "café\tnone\n").encode("cp1252")))
