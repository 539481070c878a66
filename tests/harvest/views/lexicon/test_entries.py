"""From guesses to proposed entries."""

import pytest

from cgstream.reading import parse_document
from cgstream.tagsets.loading import load_tagset
from harvest.views.lexicon.entries import ProposedEntry, propose_entries
from tests.models import cohort
from tests.support import run, write


def guessed(form, **weights):
    """A cohort with guesses given as lemma_pos=weight."""
    return cohort(form, *(f"{name.replace('_', ' ')} <fGUESS/affix:{n}>" for name, n in weights.items()))


def entries(*cohorts, **options):
    return propose_entries(parse_document("".join(cohorts)).tokens, load_tagset("apertium"), **options)


def test_entries_rank_by_distinct_forms_and_not_by_tokens():
    text = guessed("blog", blog_n=100) * 9 + guessed("tuitea", tuitear_vblex=100)
    assert entries(text, guessed("tuiteó", tuitear_vblex=100), cohort("casa", "casa n")) == [
        ProposedEntry("tuitear", "vblex", 2, 2, 100, "", "tuitea vblex; tuiteó vblex"),
        ProposedEntry("blog", "n", 1, 9, 100, "", "blog n"),
    ]


def test_a_close_rival_flags_an_entry():
    text = guessed("tuitea", tuitea_n=60, tuitear_vblex=40)
    assert entries(text) == [ProposedEntry("tuitea", "n", 1, 1, 60, "or tuitear vblex", "tuitea n")]
    assert entries(text, min_confidence=60)[0].doubt == ""


def test_another_form_of_the_rival_decides_for_it():
    (entry,) = entries(guessed("tuitea", tuitea_n=60, tuitear_vblex=40), guessed("tuiteó", tuitear_vblex=100))
    assert (entry.lemma, entry.forms, entry.doubt) == ("tuitear", 2, "")


def test_an_unlikely_sole_survivor_is_flagged():
    (entry,) = entries(guessed("tuitear", tuitear_n=5))
    assert (entry.confidence, entry.doubt) == (21, "other guesses were removed")


def test_context_statistics_outweigh_the_table():
    noun, verb = "x n <fGUESS/affix:60> <fe:50> <fc:0>", "x vblex <fGUESS/affix:40> <fe:50> <fc:100>"
    assert [(entry.pos, entry.confidence) for entry in entries(cohort("x", noun, verb))] == [("vblex", 100)]


def test_a_word_is_doubtful_until_it_is_seen_in_lower_case():
    assert entries(guessed("Blog", blog_n=100))[0].doubt == "always capitalized"
    assert entries(guessed("Blog", blog_n=100), guessed("blog", blog_n=100))[0].doubt == ""


@pytest.mark.needs("vislcg3")
def test_a_grammar_chooses_between_the_filter_and_the_command(tmp_path):
    table = write(tmp_path / "a.tsv", "*a\t*a\tn f sg\t2\n*a\t*ar\tvblex pri p3 sg\t1\n")
    grammar = write(tmp_path / "g.cg3", "SELECT (vblex) IF (-1 (prn)) ;")
    text = cohort("ella", "él prn") + '"<tuitea>"\n\t"*tuitea"\n'
    text = run("enrich-cohorts", "--affixes", table, stdin=text).stdout
    text = run("vislcg3", "-g", grammar, stdin=text).stdout
    assert run("cgharvest", "lexicon", "entries", "-", "--min-confidence", 70, stdin=text).stdout == (
        "lemma\tpos\tforms\ttokens\tconfidence\tdoubt\tevidence\n"
        "tuitear\tvblex\t1\t1\t71\t\ttuitea vblex pri p3 sg\n"
    )


def test_text_without_guesses_draws_a_warning():
    assert "--affixes" in run("cgharvest", "lexicon", "entries", "-", stdin=cohort("a", "a pr")).stderr


def test_an_option_of_another_table_is_refused():
    done = run("cgharvest", "lexicon", "affixes", "model", "--min-confidence", 5, status=1)
    assert "--min-confidence has no effect on affixes" in done.stderr
