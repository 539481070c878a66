import pytest

from cgeval.gold import GoldStandard
from cgstream.reading import parse_document, read_document
from cgtune.relaxation.corpus import read_ngrams
from tests.cgeval.commands import call
from tests.support import ROOT, SHARED, SPANISH_GRAMMAR, run, write

SAMPLE = ROOT / "data/corpora/sample/sample.visl"
SAW = '"<sågen>"\n\t"såg" N\n\t"se" V\n'


def relax(*arguments, **options):
    return call("cgharvest", "relax", *arguments, **options)


def test_skipped_rules_are_counted_and_listed(tmp_path):
    grammar = write(tmp_path / "g.cg3", "REMOVE (V) ;\nSELECT (N)\n  (p (V)) ;\n")
    done = run("cgharvest", "relax", "-g", grammar, "--best", stdin=SAW.encode("utf-16"))
    assert done.stdout == '"<sågen>"\n\t"såg" N\n'.encode("utf-16")
    assert done.stderr.startswith("Using 1 of 2 rules. Left out for the position p (1).")
    assert relax("-g", grammar, "--list-skipped").stdout == "g.cg3:2: the position p: SELECT (N) (p (V)) ;\n"


def test_a_corpus_in_another_tagset_draws_a_warning(tmp_path):
    done = relax("--train-on", write(tmp_path / "c.txt", "^a/a<det>$ ^b/b<n>$\n"), stdin=SAW)
    assert "are not counted in the corpus" in done.stderr
    assert done.stdout.count("<fw:50>") == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "no grammar. Name one with --grammar, or give --train-on."),
        (("--train-on", "c.cg", "--report", "r.tsv"), "no grammar. Name one with --grammar."),
        (("--model", "c.cg"), "For annotated text, use --train-on"),
        (("--model", ".", "--train-on", "c.cg"), "Give either"),
        (("--train-on", "-"), "stdin carries the cohorts"),
        (("--train-on", "c.cg", "--ngrams", "2,4"), "unknown n-gram order '4'"),
        (("--train-on", "c.cg"), "c.cg: no two unambiguous words in a row"),
    ],
)
def test_unusable_arguments_are_refused(arguments, message, tmp_path):
    write(tmp_path / "c.cg", SAW)
    assert message in relax(*arguments, stdin=SAW, status=1, cwd=tmp_path).stderr


@pytest.mark.needs("vislcg3")
def test_the_rule_report_silences_a_bad_rule(tmp_path):
    grammar = write(tmp_path / "g.cg3", "SELECT (V) ;\n")
    files = (
        "--input",
        write(tmp_path / "a.cg", SAW),
        "--gold",
        write(tmp_path / "b.cg", '"<sågen>"\n\t"såg" N\n'),
    )
    report = write(tmp_path / "r.tsv", call("cgharvest", "report", grammar, *files, "--tsv").stdout)
    assert relax("-g", grammar, "--report", report, "--select", stdin=SAW).stdout == SAW


@pytest.mark.needs("vislcg3")
def test_our_noun_phrase_grammar_is_soft_and_cg3_reads_the_weights(tmp_path):
    words = {"the": "DET PronType=Art", "stone": "NOUN", "wall": "NOUN", ".": "PUNCT"}
    text = "".join(f'"<{word}>"\n\t"{word}" {tags}\n' for word, tags in words.items())
    ambiguous = run("vislcg3", "-g", ROOT / "data/grammars/noun-phrase-tags.cg3", stdin=text).stdout
    done = relax("-g", ROOT / "data/grammars/noun-phrases.cg3", stdin=ambiguous)
    choice = write(tmp_path / "g.cg3", "SELECT (@>N <fw/›N>90>) OR (@NH <fw/NH>90>) ;")
    tokens = parse_document(run("vislcg3", "-g", choice, stdin=done.stdout).stdout).tokens
    functions = [[tag for tag in token.readings[0].tags if tag[0] == "@"] for token in tokens]
    assert (functions, done.stderr) == ([["@>N"], ["@>N"], ["@NH"], []], "")


@pytest.mark.needs("shared", "vislcg3", "apertium-spa-cat")
def test_rules_and_ngrams_together_beat_each_alone_in_spanish():
    data = SHARED / "gold/spanish"
    offered = data / "test.ambiguous.cg"
    gold = GoldStandard(read_document(data / "test.gold.cg").tokens, read_document(offered).tokens)
    rules, ngrams = ("-g", SPANISH_GRAMMAR), ("--train-on", data / "train.gold.cg", "--ngrams", "2,3")
    *alone, both = (
        gold.score(parse_document(relax(*model, "--select", stdin=offered.read_text("utf-8")).stdout).tokens)
        for model in (rules, ngrams, rules + ngrams)
    )
    assert both.accuracy > max(score.accuracy for score in alone)


@pytest.fixture(scope="module")
def sample_model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("relax") / "model"
    call("cgharvest", "harvest", SAMPLE, "--out", folder, "--jobs", "1")
    return folder


def test_a_model_has_the_words_and_bigrams_of_its_corpus(sample_model):
    (stored, _), (learned, _) = read_ngrams(sample_model), read_ngrams(SAMPLE)
    assert stored.counts == {ngram: count for ngram, count in learned.counts.items() if len(ngram) < 3}
    text = (ROOT / "data/examples/sentence.cg").read_text("utf-8")
    from_corpus = relax("--train-on", SAMPLE, "--ngrams", "1,2", stdin=text).stdout
    for flag in ("--model", "--train-on"):
        assert relax(flag, sample_model, stdin=text).stdout == from_corpus != text


def test_what_a_model_cannot_give_is_refused(sample_model):
    assert "holds no trigrams" in relax("--train-on", sample_model, "--ngrams", "2,3", status=1).stderr
    assert "its own tagset" in relax("--train-on", sample_model, "--tagset", "ud", status=1).stderr
    assert "not a model" in relax("--train-on", sample_model.parent, status=1).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("-g", "g.cg3", "--ngrams", "2"), "--ngrams has no effect without --train-on"),
        (("-g", "g.cg3", "--tagset", "ud"), "--tagset has no effect without --train-on"),
        (("-g", "g.cg3", "--list-skipped", "--select"), "--select has no effect with --list-skipped"),
        (("--train-on", SAMPLE, "--rule-weight", 9), "--rule-weight has no effect without --grammar"),
    ],
)
def test_a_flag_that_has_no_effect_says_so(tmp_path, flags, message):
    write(tmp_path / "g.cg3", "REMOVE (V) ;\n")
    stderr = relax(*flags, stdin=SAW, cwd=tmp_path).stderr
    assert message in stderr
    assert stderr.count("no effect") == 1
