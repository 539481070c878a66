"""A parser that a CG writer might have: a small analyser, and vislcg3 with a dependency grammar."""

import sys

from tests.support import write

# It logs what it reads, and takes `ice cream` for one word.
ANALYSER = r"""import re, sys
text = sys.stdin.read()
open("log", "a").write(text)
for form in re.findall(r"ice cream|\w+|\S", text):
    pos = "PU" if not form[0].isalnum() else "V PR" if form in ("eat", "chase") else "N P NOM"
    print(f'"<{form}>"\n\t"{form.lower().removesuffix("s")}" {pos}')
"""
GRAMMAR = """DELIMITERS = "<.>" ;
MAP (@SUBJ>) (N) (*1 (V)) ;
MAP (@<ACC) (N) (*-1 (V)) ;
MAP (@FS-STA) (V) ;
SETPARENT (@SUBJ>) TO (*1 (V)) ;
SETPARENT (@<ACC) TO (*-1 (V)) ;
SETPARENT (V) TO (@0 (*)) ;
"""
TAGGER = [sys.executable, "-S", "-X", "utf8", "analyser.py"]
PARSER = [TAGGER, ["vislcg3", "-g", "trees.cg3"]]


def install_parser(folder):
    write(folder / "analyser.py", ANALYSER)
    write(folder / "trees.cg3", "INCLUDE rules.cg3 ;\n")
    write(folder / "rules.cg3", GRAMMAR)
    write(folder / "log", "")


def bnc(*sentences):
    """BNC XML from sentences written as `form_lemma_C5 …`."""
    classes = {"NN": "SUBST", "VV": "VERB", "PN": "PRON", "AT": "ART", "AJ": "ADJ"}

    def word(form, lemma, c5):
        if c5 == "PUN":
            return f'<c c5="PUN">{form}</c>'
        return f'<w c5="{c5}" hw="{lemma}" pos="{classes[c5[:2]]}">{form} </w>'

    lines = ("<s>" + "".join(word(*each.split("_")) for each in s.split()) + "</s>\n" for s in sentences)
    return f"<bncDoc>{''.join(lines)}</bncDoc>"
