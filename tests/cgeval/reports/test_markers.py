import random
import re
from collections import Counter

import pytest

from cgeval.levels import Level
from tests.cgeval.samples import evaluate_and_mark


def marked(gold, test):
    return evaluate_and_mark(gold, test)[1]


def test_the_papers_example_18_comes_out():
    gold = "\n" * 473 + "Slavonic [Slavonic] <ling> N S NOM @P<\n"
    test = "Slavonic [Slavonic] <ling> N S NOM @N<PRED @P<"
    assert marked(gold, test + "\n") == test + "  *S474(1/1:@P<)\n"


@pytest.mark.parametrize(
    "expected",
    [
        "saw [see] V IMPF @FMV #1->0  *B1(saw) *P1(N) *M1(S) *S1(0/1:@NPHR)\r\n",
        "saw [saw] N S @NPHR #1->2  *D1(0)\nit [it] PERS #2->0  *T_extra2\n",
        '"<saw>"\n\t"saw" N S  *P1(1/1:N)\n\t"saw" V S\ntext\n',
        "^saw/saw<N><P>$  *M1(S) [$]\n",
        "1\tsaw\tsaw\tN\t_\tP\t0\tNPHR\t_\t_  *M1(S)\n",
    ],
)
def test_markers_follow_the_tags_in_every_format(expected):
    test = re.sub(r" +\*\w+(\(\S*\))?", "", expected)
    assert marked("saw [saw] N S @NPHR #1->0\n", test) == expected


def test_a_lost_stretch_gives_the_lines_where_the_files_agree_again():
    gold = "".join(f"{word} [{word}] N\n" for word in "abcd")
    assert marked(gold, "a [a] N\nd [d] N\n") == "a [a] N\nd [d] N  *T_missing2(4/2)\n"


def edit(kind, n, line):
    """Two gold lines from line `n`, what an edit makes of them from test line `line`, and its markers."""
    first, second = f"a{n}z [a{n}z] N S @P<", f"b{n}z [b{n}z] N S @P<"
    test, markers = {
        "lemma": ([first.replace("[a", "[x"), second], f"*B{n}(a{n}z)"),
        "pos": ([first.replace(" N ", " V "), second], f"*P{n}(N)"),
        "morphology": ([first.replace(" S ", " P "), second], f"*M{n}(S)"),
        "function": ([first.replace("@P<", "@>N"), second], f"*S{n}(0/1:@P<)"),
        "split": (["a [a] ART", first[1:], second], f"*T_mismatch{n}({n + 1}/{line + 2})"),
        "fused": ([f"a{n}z={second}"], f"*T_mismatch{n}({n + 2}/{line + 1})"),
        "dropped": ([second], f"*T_missing{n}"),
        "added": (["um [um] IN @X", first, second], f"*T_extra{n}"),
    }[kind]
    return [first, second], test, markers


@pytest.mark.parametrize("seed", range(3))
def test_seeded_edits_give_exactly_their_counts_and_markers(seed):
    kinds = ["lemma", "pos", "morphology", "function", "split", "fused", "dropped", "added"]
    chosen = random.Random(seed).choices(kinds, k=200)
    gold, test, expected = [], [], []
    for kind in chosen:
        ours, theirs, markers = edit(kind, len(gold) + 1, len(test) + 1)
        gold += ours
        test += theirs
        expected += [f"{theirs[0]}  {markers}", *theirs[1:]]

    evaluation, text = evaluate_and_mark("\n".join(gold), "\n".join(test))
    assert text.split("\n") == expected
    edits = Counter(chosen)
    tokens = len(gold) - edits["fused"]
    for level in kinds[:4]:
        score = evaluation.scores[Level(level)]
        assert score.wanted == tokens
        assert score.given == tokens - edits["dropped"] + edits["added"]
        assert score.found == score.right == tokens - edits["dropped"] - edits[level]
