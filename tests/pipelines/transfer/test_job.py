"""A harvest through Debian's analysers, from the user's file to the output of the filter."""

import gzip
import inspect
import os
import shlex
import signal
import subprocess
import sys
from dataclasses import asdict

import pytest

import cgharvest
from cgstream.errors import InputError
from cgstream.reading import parse_document, read_document
from harvest.options import Options
from tests.models import cohort, contents, depgrams, forms, visl
from tests.pipelines.transfer.samples import ENGLISH, SPANISH, TREEBANK, treebank
from tests.support import ENGLISH_GRAMMAR, ROOT, SCRIPTS, SHARED, run, wait_until, write

pytestmark = pytest.mark.needs("lt-proc", "apertium-eng-cat")

BNC_WORDS = {"NN2": "SUBST", "VVZ": "VERB", "PNP": "PRON", "AT0": "ART"}


def transfer(folder, corpus, analyser=(ENGLISH,), **options):
    path = write(folder / "corpus", corpus)
    summary = cgharvest.harvest(path, folder / "model", analyser=analyser, **{"jobs": 1} | options)
    return summary, cgharvest.Model(folder / "model")


def test_the_public_harvest_takes_all_that_the_plain_one_does():
    own = inspect.signature(cgharvest.harvest).parameters
    defaults = {name: own[name].default for name in asdict(Options())} | {"examples": 1}  # 50 with a parser
    assert defaults == asdict(Options())


@pytest.mark.needs("vislcg3", "cg-proc")
def test_a_treebank_gives_a_model_a_table_and_marked_cohorts_that_the_other_commands_use(tmp_path):
    write(tmp_path / "en.conllu", TREEBANK * 3 + "broken\n")
    command = ["cgharvest", "harvest", "en.conllu", "--out", "en", "--grammar", ENGLISH_GRAMMAR]
    command += ["--analyser", "apertium-destxt", "--analyser", shlex.join(ENGLISH)]
    said = run(*command, "--annotated", "marked.cg", cwd=tmp_path).stderr
    for part in ("en.conllu:61: skipped", "aligned    100.0% of the corpus's 45 words", "are automatic"):
        assert part in said
    model = cgharvest.Model(tmp_path / "en")
    assert [(s.path, s.format, s.tokens) for s in model.manifest.sources] == [("en.conllu", "conllu", 45)]
    assert {("plans", "n pl"): 3, ("costs", "vblex pres p3 sg"): 3}.items() <= forms(model).items()
    assert {("plan", "ACC", "see"), ("euro", "ACC", "cost")} <= depgrams(model)
    classes = set(model.rows("SELECT dep, head, classes FROM dep_classes WHERE head IN ('eat', 'cost')"))
    assert classes == {("teacher", "eat", "H"), ("she", "eat", "H"), ("apple", "eat", "nonH")}
    assert model.manifest.rows["weights"]
    enriched = run("enrich-cohorts", tmp_path / "en", stdin=run(*ENGLISH, stdin="eats\n").stdout).stdout
    assert "<fr:100>" in enriched
    assert "<fSUBJ" in enriched

    marked = tmp_path / "marked.cg"
    assert "automatic" in marked.read_text().partition("\n")[0]
    assert '\t"plan" n pl <Correct>\n\t"plan" vblex pres p3 sg\n' in marked.read_text()
    assert not read_document(marked).problems
    rules = write(tmp_path / "rules.cg3", 'DELIMITERS = "<.>" ;\nREMOVE:nouns (n) ;\n')
    assert "nouns" in run("cgharvest", "report", rules, "--input", marked, "--gold", marked).stdout
    cgharvest.harvest(marked, tmp_path / "plain")
    assert cgharvest.merge([tmp_path / "en", tmp_path / "plain"], tmp_path / "both").tokens == 90


def test_a_corrected_table_changes_the_choice_and_is_left_as_it_is(tmp_path):
    summary, model = transfer(tmp_path, TREEBANK)
    before, table = contents(model.path), summary.table.read_text()
    row = "NOUN Number=Plur\tn pl\tplans\t1\t100\t\n"
    assert row in table
    edited = table.replace(row, row.replace("n pl", "vblex pres p3 sg")) + "NOUN\tnuon\n"
    summary, model = transfer(tmp_path, TREEBANK, correspondence=write(summary.table, edited))
    assert set(contents(model.path)["forms"]) - set(before["forms"]) == {
        ("plans", "plan", "vblex", "vblex pres p3 sg", 1, 0)
    }
    assert summary.table.read_text() == edited
    assert summary.table_problems == [
        (edited.count("\n"), "the analyser gave no tag 'nuon'. Check its spelling.")
    ]


@pytest.mark.needs("apertium-spa-cat")
def test_contractions_and_clitics_keep_their_depgrams(tmp_path):
    corpus = treebank(
        "1-2 Comerlo, Comer comer VERB _ root 0, lo él PRON _ obj 1, 3-4 del, de de ADP _ case 5, "
        "el el DET _ det 5, plato plato NOUN _ obl 1",
        "Comimos comer VERB _ root 0, lo lo PRON _ obj 1, a/b x X _ dep 1, [ [ PUNCT _ punct 1",
    )
    table = write(tmp_path / "table.tsv", "PRON\tprn\n")
    _, model = transfer(tmp_path, corpus, [SPANISH], ambiguous="first", correspondence=table)
    assert forms(model)["del", "det def m sg + pr"] == 1
    assert ("plato", "PRP-de", "comer") in depgrams(model)


def test_depgrams_keep_pronouns_particles_and_the_words_that_the_analyser_lacks(tmp_path):
    corpus = treebank(
        "He he PRON _ nsubj 2, took take VERB _ root 0, hats hat NOUN _ obj 2, off off ADP _ compound:prt 2",
        "They they PRON _ nsubj 2, looked look VERB _ root 0, for for ADP _ case 4, maps map NOUN _ obl 2",
        "Quokkas quokka NOUN _ nsubj 2, took take VERB _ root 0, off off ADP _ compound:prt 2",
    )
    table = write(tmp_path / "table.tsv", "PRON\tprn\nNOUN\tn\nVERB\tpast\n")
    _, model = transfer(tmp_path, corpus, correspondence=table)
    assert set(model.rows("SELECT dep, relation, head, dep_count, head_count FROM depgrams")) == {
        ("he", "SUBJ", "take# off", 1, 2),
        ("hat", "ACC", "take# off", 1, 2),
        ("quokka", "SUBJ", "take# off", 1, 2),
        ("they", "SUBJ", "look# for", 1, 1),
        ("map", "ACC", "look# for", 1, 1),
    }
    assert list(model.rows("SELECT dep, classes FROM dep_classes")) == [("he", "H")]
    assert ("prpers", 2) in model.rows("SELECT lemma, count FROM lemmas")
    assert "quokkas" not in {form for form, _ in forms(model)}


@pytest.mark.needs("vislcg3", "cg-proc")
def test_the_model_learns_to_overrule_a_grammar_that_removes_right_readings(tmp_path):
    rules = write(tmp_path / "rules.cg3", 'DELIMITERS = "<.>" ;\nREMOVE (n pl) ;\n')
    _, model = transfer(
        tmp_path, TREEBANK * 9, grammar=rules, correspondence=write(tmp_path / "t", "NOUN\tn\n")
    )
    trace = (
        '"<sees>"\n\t"see" vblex pres p3 sg\n"<plans>"\n\t"plan" vblex pres p3 sg\n;\t"plan" n pl REMOVE:2\n'
    )
    (_, plans) = parse_document(model.select(trace)).tokens
    assert [reading.tags[:2] for reading in plans.readings] == [("n", "pl")]


@pytest.mark.needs("vislcg3", "cg-proc")
@pytest.mark.parametrize("analyser", [[ENGLISH], [ENGLISH, "cg-conv -a"]], ids=["apertium", "cohorts"])
def test_what_the_grammar_chooses_in_the_sample_holds_for_the_whole_corpus(tmp_path, monkeypatch, analyser):
    monkeypatch.setattr("pipelines.transfer.sampling._WORDS", 20)
    corpus = treebank("Rain rain NOUN _ nsubj 2, was be VERB _ root 0") * 100
    for removed, kept in (("p1", "p3"), ("p3", "p1")):
        rules = write(tmp_path / "rules.cg3", f'DELIMITERS = "<.>" ;\nREMOVE ({removed}) ;\n')
        _, model = transfer(tmp_path, corpus, analyser, grammar=rules)
        assert model.rows("SELECT tags, count FROM forms WHERE form = 'was'") == [
            (f"vbser past {kept} sg", 100)
        ]


def test_examples_keep_their_source_and_spelling_and_a_repeated_sentence_can_count_once(tmp_path):
    quoted = treebank(
        'She she PRON _ nsubj 2, eats eat VERB _ root 0, " " PUNCT _ punct 4, figs fig NOUN _ obj 2'
    )
    quoted = quoted.replace("punct\t_\t_", "punct\t_\tSpaceAfter=No")
    write(tmp_path / "corpus/a.conllu", TREEBANK)
    write(tmp_path / "corpus/b.conllu", f"# source = diary.txt\n{quoted}{TREEBANK}")
    summary = cgharvest.harvest(
        tmp_path / "corpus", tmp_path / "model", analyser=[ENGLISH], jobs=1, dedupe=True
    )
    assert [source.tokens for source in summary.manifest.sources] == [15, 3]
    query = """
        SELECT dep, count, written, source FROM depgrams JOIN examples ON id = example
        WHERE dep IN ('fig', 'banana')
    """
    assert set(cgharvest.Model(tmp_path / "model").rows(query)) == {
        ("fig", 1, 'She eats "\tfigs', "diary.txt"),
        ("banana", 1, "She eats bananas", str(tmp_path / "corpus/a.conllu")),
    }


def test_files_in_different_formats_are_transferred_together_even_if_a_block_has_only_signs(tmp_path):
    write(tmp_path / "corpus/a.conllu", TREEBANK)
    write(tmp_path / "corpus/b.cg", cohort("bananas", "banana NOUN Number=Plur"))
    write(tmp_path / "corpus/c.conllu", treebank("§ § SYM _ root 0"))
    summary = cgharvest.harvest(tmp_path / "corpus", tmp_path / "model", analyser=[ENGLISH], jobs=1)
    assert [source.tokens for source in summary.manifest.sources] == [15, 1, 0]
    assert forms(cgharvest.Model(tmp_path / "model"))["bananas", "n pl"] == 2


@pytest.mark.needs("cg-conv", "vislcg3")
def test_visl_classes_and_passives_come_along_through_an_analyser_that_writes_cohorts(tmp_path):
    corpus = visl(
        "Teachers x <Hprof> N P @SUBJ> 2, ate x <mv> V IMPF @FS-STA 0, apples x N P @<ACC 2",
        "Poems x <sem-r> N P @SUBJ> 2, were x <aux> V IMPF @FS-STA 0, written x <mv> V PCP2 PAS @ICL-AUX< 2",
    )
    grammar = write(tmp_path / "rules.cg3", 'DELIMITERS = "<.>" ;\nADD (@x) (n) ;\n')
    classes = write(tmp_path / "classes.tsv", "apple\tfruit\n")
    _, model = transfer(tmp_path, corpus, [ENGLISH, "cg-conv -a"], grammar=grammar, classes=classes)
    assert set(model.rows("SELECT dep, relation, head, classes FROM dep_classes")) == {
        ("teacher", "SUBJ", "eat", "H"),
        ("apple", "ACC", "eat", "fruit"),
        ("poem", "ACC", "write", "sem"),
    }


@pytest.mark.needs("make")
def test_make_harvest_turns_bnc_xml_into_a_model_that_the_filter_uses(tmp_path):
    def sentence(text):
        words = (word.split("_") for word in text.split())
        tagged = (
            f'<w c5="{c5}" hw="{w.removesuffix("s")}" pos="{BNC_WORDS[c5]}">{w} </w>' for w, c5 in words
        )
        return f"<s>{''.join(tagged)}</s>\n"

    texts = ["she_PNP eats_VVZ the_AT0 apples_NN2", "she_PNP writes_VVZ poems_NN2", "the_AT0 costs_NN2"]
    write(tmp_path / "data/corpora/bnc/A/A00.xml", f"<bncDoc>{''.join(map(sentence, texts * 2))}</bncDoc>")
    (tmp_path / "data/eng.bin").symlink_to(ENGLISH[-1])
    write(tmp_path / "data/corpora.toml", "[bnc]\ntransfer = true\nanalyser = ['lt-proc', 'eng.bin']\n")
    make = ["make", "-f", ROOT / "Makefile", "-C", tmp_path, f"BIN={SCRIPTS}", "READY=data", "-o", "data"]
    run(*make, "harvest", "CORPUS=bnc")
    analysed = run(*ENGLISH, stdin="costs\n").stdout
    done = run("enrich-cohorts", tmp_path / "data/models/bnc", "--tags", "fr", stdin=analysed)
    assert (done.stdout, done.stderr) == ("^costs/cost<n><pl><fr:100>/cost<vblex><pres><p3><sg>$\n", "")


@pytest.mark.parametrize(
    ("corpus", "options", "message"),
    [
        (treebank("собака x NOUN _ root 0, лает x VERB _ dep 1"), {}, "lt-proc: the analyser knows only 0%"),
        (TREEBANK, {"analyser": [["sed", "s/[a-z]*/table/g"], ENGLISH]}, "words align with the analyser's"),
        (treebank("§ § SYM _ root 0"), {}, "no word has tags from both the corpus and the analyser"),
        (TREEBANK, {"analyser": "cat"}, "cat: wrote no cohorts or Apertium units, but 'Teachers ate"),
        (TREEBANK, {"analyser": "no-such-analyser x"}, "no-such-analyser: not found"),
        (TREEBANK, {"analyser": "lt-proc x | cg-conv"}, "Give each step its own --analyser"),
        (TREEBANK, {"analyser": "false", "min_count": -1}, "--min-count is -1"),
        (TREEBANK, {"tagset": "ud"}, "Name the corpus's tagset with --corpus-tagset"),
        (TREEBANK, {"annotated": "corpus"}, "is an input, and would be overwritten"),
        (TREEBANK, {"analyser": None, "grammar": "x"}, "--grammar is for a harvest through an analyser"),
    ],
    ids=range(10),
)
def test_what_cannot_work_gets_an_error_and_no_model(tmp_path, monkeypatch, corpus, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        transfer(tmp_path, corpus, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["corpus"]


@pytest.mark.needs("shared")
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_run_on_two_cores_resumes_to_the_model_of_a_run_on_one(tmp_path):
    with gzip.open(SHARED / "corpora/english-ewt/dev.conllu.gz", "rt", encoding="utf-8") as file:
        corpus = file.read(20_000).rpartition("\n\n")[0]
    whole, model = transfer(tmp_path, corpus, block_size="5K")
    assert whole.resolved > 0.8 * whole.cohorts

    command = [
        SCRIPTS / "cgharvest",
        "harvest",
        tmp_path / "corpus",
        "--out",
        tmp_path / "two",
        "--jobs",
        "2",
    ]
    command += ["--analyser", shlex.join(ENGLISH), "--block-size", "5K"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: len(list(tmp_path.glob(".two.work/blocks/" + "[0-9a-f]" * 32))) > 1)
        os.kill(process.pid, signal.SIGKILL)
    assert not (tmp_path / "two").exists()
    assert "blocks from an earlier run" in run(*command).stderr
    assert contents(tmp_path / "two") == contents(model.path)
    assert (tmp_path / "two.correspondence.tsv").read_text() == whole.table.read_text()
