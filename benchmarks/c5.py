"""Write a treebank with Penn tags as the BNC would have it: XML with C5 tags, and no trees."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from xml.sax.saxutils import escape, quoteattr

from pipelines.parsing.parsers.interface import ConlluRow


def _pairs(text: str) -> dict[str, str]:
    return {tag: value for pair in text.split() for tag, _, value in [pair.partition("=")]}


_BY_TAG = _pairs("""
    NN=NN1 NNS=NN2 NNP=NP0 NNPS=NP0 JJ=AJ0 JJR=AJC JJS=AJS AFX=AJ0 RB=AV0 RBR=AV0 RBS=AV0 WRB=AVQ RP=AVP
    PRP=PNP PRP$=DPS WP=PNQ WP$=DTQ WDT=DTQ EX=EX0 DT=DT0 PDT=DT0 CD=CRD LS=CRD IN=PRP TO=TO0 CC=CJC
    MD=VM0 POS=POS UH=ITJ -LRB-=PUL -RRB-=PUR ``=PUQ ''=PUQ
""")
_BY_LEMMA = _pairs("the=AT0 a=AT0 every=AT0 not=XX0 of=PRF")
_VERB_LETTERS = _pairs("be=B do=D have=H")
_VERB_ENDINGS = _pairs("VB=I VBP=B VBZ=Z VBD=D VBG=G VBN=N")
_UNITS = _pairs("case=PRP mark=CJS cc=CJC")  # by the function of the unit
# The BNC's simplified part of speech, by the start of the C5 tag.
_SIMPLIFIED = _pairs("""
    N=SUBST V=VERB AJ=ADJ CRD=ADJ DT0=ADJ AV=ADV XX0=ADV AT0=ART CJ=CONJ ITJ=INTERJ PR=PREP TO0=PREP
    PN=PRON DPS=PRON DTQ=PRON EX0=PRON
""")


def c5_tag(word: ConlluRow) -> str:
    """Map a word's Penn tag to C5. The word class of UD decides where Penn has one tag for two."""
    lemma = word.lemma.lower()
    if word.xpos in _VERB_ENDINGS:
        return "V" + _VERB_LETTERS.get(lemma, "V") + _VERB_ENDINGS[word.xpos]
    if lemma == "that" and word.xpos in ("IN", "WDT"):
        return "CJT"
    if word.upos == "SCONJ":
        return "CJS"
    if word.upos == "PRON" and word.xpos == "NN":
        return "PNI"
    if "Reflex=Yes" in word.feats:
        return "PNX"
    return _BY_LEMMA.get(lemma) or _BY_TAG.get(word.xpos, "PUN" if word.upos == "PUNCT" else "UNC")


def simplified(c5: str) -> str:
    return next((pos for start, pos in _SIMPLIFIED.items() if c5.startswith(start)), "UNC")


def as_bnc(sentences: Iterable[Sequence[ConlluRow]]) -> Iterator[str]:
    """Yield the lines of a BNC document."""
    yield "<bncDoc>\n"
    for number, words in enumerate(sentences, 1):
        yield f'<s n="{number}">{"".join(_elements(words))}</s>\n'
    yield "</bncDoc>\n"


def _elements(words: Sequence[ConlluRow]) -> list[str]:
    """Spell a sentence. The fixed expressions of UD, such as `of course`, become multiword units."""
    elements = [_element(word) for word in words]
    for start, first in enumerate(words):
        rest = list(takewhile(lambda word: word.deprel == "fixed", words[start + 1 :]))
        if rest and first.deprel != "fixed":
            elements[start] = f'<mw c5="{_UNITS.get(first.deprel, "AV0")}">{elements[start]}'
            elements[start + len(rest)] += "</mw>"
    return elements


def _element(word: ConlluRow) -> str:
    c5 = c5_tag(word)
    text = escape(word.form) + " " * word.has_space_after
    if c5.startswith("PU"):
        return f'<c c5="{c5}">{text}</c>'
    return f'<w c5="{c5}" hw={quoteattr(word.lemma.lower())} pos="{simplified(c5)}">{text}</w>'
