"""One short text in every format, and plain views of what a reader makes of a text."""

from cgstream.folding import fold
from cgstream.reading import parse_document
from cgstream.tagsets.loading import detect_tagset

SAMPLES = {
    "visl": (
        "<s id=1>\nJosé \t[José] PROP S @SUBJ> #1->2\nvê \t[ver] V PR @FMV #2->0\n$. [.] PU #3->2\n</s>\n"
        "<s id=2>\nVê \t[ver] V IMP @FMV #1->0\n</s>\n"
    ),
    "cohorts": (
        '"<José>"\n\t"José" PROP S @SUBJ> #1->2\n"<vê>"\n\t"ver" V PR @FMV #2->0\n"<.>"\n\t"." PU #3->2\n\n'
        '"<Vê>"\n\t"ver" V IMP @FMV #1->0\n'
    ),
    "apertium": (
        "^José/José<PROP><S><@SUBJ→><#1→2>$ ^vê/ver<V><PR><@FMV><#2→0>$^./.<PU><#3→2>$[\n]\n"
        "^Vê/ver<V><IMP><@FMV><#1→0>$\n"
    ),
    "conllu": (
        "# text = José vê.\n1\tJosé\tJosé\tPROP\t_\tS\t2\tnsubj\t_\t_\n2\tvê\tver\tV\t_\tPR\t0\troot\t_\t_\n"
        "3\t.\t.\tPU\t_\t_\t2\tpunct\t_\t_\n\n1\tVê\tver\tV\t_\tIMP\t0\troot\t_\t_\n"
    ),
    "vrt": (
        "<!-- #vrt positional-attributes: word lemma pos msd -->\n<sentence>\nJosé\tJosé\tPROP\tS\n"
        "vê\tver\tV\tPR\n.\t.\tPU\t_\n</sentence>\n<sentence>\nVê\tver\tV\tIMP\n</sentence>\n"
    ),
    "bnc": (
        '<bncDoc>\n<s n="1"><w c5="NP0" hw="josé" pos="SUBST">José </w><w c5="VVZ" hw="ver" pos="VERB">vê</w>'
        '<c c5="PUN">.</c></s>\n<s n="2"><w c5="VVB" hw="ver" pos="VERB">Vê</w></s>\n</bncDoc>\n'
    ),
}


def only_token(text, format_name):
    """The one token of a text that has no malformed line."""
    document = parse_document(text, format_name)
    assert document.problems == []
    [token] = document.tokens
    return token


def spelled(readings):
    """Each reading as `lemma|tag|tag`, with its sub-readings after ` + `."""
    return [" + ".join("|".join((part.lemma, *part.tags)) for part in (r, *r.subs)) for r in readings]


def forms(document):
    """Each sentence as its wordforms."""
    return [" ".join(token.form for token in sentence) for sentence in document.sentences]


def problem_lines(document):
    return [problem.line for problem in document.problems]


def keys(document):
    """What a harvest would count, sentence by sentence."""
    tagset = detect_tagset(document.tokens)
    return [
        [(fold(t.form), fold(r.lemma), tagset.analyse(r).tags) for t in sentence for r in t.readings]
        for sentence in document.sentences
    ]
