"""The array converter against the plain one."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgstream.columnar.bnc import convert_bnc
from cgstream.errors import InputError
from cgstream.formats import bnc
from cgstream.limits import MAX_SIZE

WORDS = [
    '<w c5="NN1-VVB" hw="cost" pos="SUBST">Cost </w>',
    '<w c5="NN1" hw="café" pos="SUBST">café</w>',
    '<w pos="VERB" c5="VVZ" hw="be">is</w> ',
    '<w hw="a" c5="AT0">a </w>\r\n  ',
    '<c c5="PUN">.</c>\n',
    "<w>x</w>",
]
MARKUP = [
    '<w c5="NP0" hw="a&amp;b" pos="SUBST">A&amp;B </w>',
    '<w c5="UNC" hw="" pos="UNC"/>',
    '<w c5="NN1" lemma="ad hoc">ad\xa0hoc</w>',
    '<w c5="NN1">a<hi>b</hi></w>',
    f'<w c5="NN1">a{WORDS[0]}b</w>',
    f'<mw c5="AV0">{WORDS[0]}{WORDS[1]}</mw>',
    f"<!-- {WORDS[0]} -->",
    f"<teiHeader>{WORDS[0]}</teiHeader>",
    f"<w><![CDATA[{WORDS[0]}]]></w>",
    '</s>\n<s n="2">',
    "<gap/>",
    "<unclear/>",
    f"<unclear>{WORDS[0]}</unclear>",
    "<w>--UNCLEARWORD </w>",
    "<?other 0?>",
    " ",
    "text",
]
BROKEN = ['<w c5="A" c5="B">a</w>', '<w c5="A">a</c>', "<w>a\x01</w>", "<w>&x;</w>", "</p>", "<w>a", "<"]


def outcome(texts):
    try:
        return b"".join(text.encode() if isinstance(text, str) else text for text in texts).decode()
    except InputError as error:
        return error.cause, error.line


def chunks(text, size=40):
    data = text.encode()
    return [data[start : start + size] for start in range(0, len(data), size)]


def some(*choices):
    return st.lists(st.one_of(*map(st.sampled_from, choices)), max_size=20).map("".join)


@settings(max_examples=150)
@given(
    start=some(WORDS, MARKUP),
    fault=st.sampled_from([""] * 9 + BROKEN),
    end=some(WORDS, MARKUP),
    size=st.sampled_from([1, 300, 9999]),
)
def test_xml_converts_as_it_does_word_by_word(start, fault, end, size):
    text = f'<bncDoc>\n<s n="1">{start}{fault}{end}</s></bncDoc>\n'
    assert outcome(convert_bnc(chunks(text), "a", size)) == outcome(bnc.to_conllu([text], "a"))


@pytest.mark.parametrize("text", [f"<s/>{WORDS[0] * 3}<!---->", f"{WORDS[0] * 3}<s/>", f"<s>{WORDS[0] * 3}"])
def test_words_outside_the_root_and_a_root_that_never_ends_are_refused(text):
    assert "not well-formed" in outcome(convert_bnc(chunks(text), "a"))[0]


def test_what_is_past_the_size_limit_is_refused():
    endless = chunks("x" * 6 * MAX_SIZE, MAX_SIZE)
    assert outcome(convert_bnc([b"<s><w>", *endless], "a", 1))[0].startswith("a word is longer")
