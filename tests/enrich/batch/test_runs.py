"""Units that arrive in bulk take another way through the filter, which must not show in the result."""

import gzip
import subprocess
import sys
import warnings
from contextlib import contextmanager

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.errors import InputError
from enrich.batch import runs
from enrich.rewrite import encoded, tagset_check
from enrich.rewrite.encoded import filter_bytes
from enrich.rewrite.stream import Filter
from enrich.tags.kinds import KINDS
from enrich.text import enrich, enricher_for
from harvest.model.index import FORM, LEMMA, Index
from harvest.model.index_columns import find_all
from tests.models import cohort, model_of, visl
from tests.streams import PLAIN_COHORTS, PLAIN_LEXICAL_UNITS, STREAMS
from tests.support import SCRIPTS, run

CATS = cohort("Cats", "cat N P", "cat V PR") + cohort("saw", "see V PR", "saw N S") + cohort("é", "é N S")
LONG = CATS * 15_000
TEXTS = {
    "cohorts": (CATS, st.one_of(PLAIN_COHORTS, STREAMS["cohorts"])),
    "apertium": (
        "^Cats/cat<N><P>/cat<V><PR>$ ^saw/see<V><PR>/saw<N><S>$[\n]^é/é<N><S>$ ",
        st.one_of(PLAIN_LEXICAL_UNITS, STREAMS["apertium"]),
    ),
}
LOCAL_KINDS = ",".join(kind for kind in KINDS if kind not in ("fe", "fc", "pp"))


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    trees = visl("cat cat <Azo> N S @SUBJ> 2, saw see V PR 0, é é N S 0, cats cat N P 0, saw saw N S 0") * 5
    shared = cohort("saw", "see V PR", "saw N S", "saw V PR") * 7 + cohort("cat", "cat N S", "cat N P") * 5
    return [model_of(folder, trees).path, model_of(folder, shared, ambiguous="split").path]


@contextmanager
def short_runs():
    """Let a few cohorts be a run, and count those that are taken."""
    taken, enrich_run = [], runs.RunEnricher.enrich

    def recorded(self, data):
        taken.append(result := enrich_run(self, data))
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encoded, "_LONG_RUN", 1)
        patch.setattr(encoded, "_LEAD", 0)
        patch.setattr(tagset_check, "_ENOUGH_TOKENS", 0)
        patch.setattr(runs, "_CACHE_SIZE", 200)
        patch.setattr(runs.RunEnricher, "enrich", recorded)
        yield taken


def filtered(chunks, model, tags=None, zeros=False, format_name="cohorts"):
    said = []
    stream = Filter(enricher_for(model, tags, zeros, said.append), format_name, "text", said.append)
    return b"".join(filter_bytes(chunks, "utf-8", stream)).decode(), said


@pytest.mark.parametrize("name", TEXTS)
@given(
    drawn=st.data(),
    size=st.integers(30, 600),
    tags=st.sampled_from([None, "fr", LOCAL_KINDS]),
    zeros=st.booleans(),
    which=st.integers(0, 1),
)
def test_runs_give_the_output_and_warnings_of_single_units(models, name, drawn, size, tags, zeros, which):
    lead, texts = TEXTS[name]
    data = (lead * 2 + drawn.draw(texts) * 2).encode()
    with short_runs() as taken:
        start = len(lead.encode())
        chunks = [data[:start], data[start : 2 * start]]
        chunks += [data[at : at + size] for at in range(2 * start, len(data), size)]
        output, said = filtered(chunks, models[which], tags, zeros, name)
        with warnings.catch_warnings(record=True, action="always") as caught:
            expected = enrich(data.decode(), models[which], tags=tags, zeros=zeros, format=name)
    assert any(taken)
    assert output == expected
    assert said == [str(warning.message) for warning in caught]


@pytest.mark.parametrize("source", ["file", "pipe", "gzip"])
def test_a_long_input_is_tagged_with_arrow_and_without_pandas(models, tmp_path, source):
    path = tmp_path / "long.cg"
    path.write_bytes(gzip.compress(LONG.encode() * 3) if source == "gzip" else LONG.encode() * 3)
    command = [sys.executable, "-v", SCRIPTS / "enrich-cohorts", models[0]]
    with path.open("rb") as file:
        given_input = {"input": file.read()} if source == "pipe" else {"stdin": file}
        done = subprocess.run(command, capture_output=True, check=True, **given_input)
    assert done.stdout.decode() == enrich(CATS, models[0]) * 45_000
    assert b"import 'pandas'" not in done.stderr
    if source != "pipe":  # whose writer may not get far enough ahead
        assert b"import 'pyarrow'" in done.stderr


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (b'"<caf\xe9>"\n', "text:240001: not valid UTF-8"),
        (b'"<a>"\n\t"a" ' + b"N " * 300_000 + b"\n", "text:240001: a line or cohort is longer"),
    ],
    ids=["encoding", "size"],
)
def test_an_error_in_a_run_has_its_line(models, fault, message):
    with pytest.raises(InputError, match=message):
        filtered([LONG.encode(), LONG.encode() + fault + CATS.encode() * 2], models[0])


def test_cohorts_after_ignore_stay_as_they_are_in_any_number(models):
    chunks = [LONG.encode(), b"<STREAMCMD:IGNORE>\n", CATS.encode() * 5000]
    with short_runs():
        assert filtered(chunks, models[0])[0].endswith("IGNORE>\n" + CATS * 5000)


def test_a_long_input_in_another_tagset_passes(models):
    text = cohort("cat", "cat n sg") * 60_000
    assert run("enrich-cohorts", models[0], stdin=gzip.compress(text.encode())).stdout == text.encode()


@pytest.mark.parametrize("kind", [FORM, LEMMA])
def test_many_keys_find_what_each_one_does(models, kind):
    index, keys = Index(models[0]), ["saw", "nothing", "cat", "é", "", "see"]
    found = find_all(index, kind, pa.array(keys)).to_pylist()
    assert found == [index.find(kind, key) for key in keys]
    assert sum(map(len, found)) >= 4


@pytest.mark.parametrize("part", ["bucket", "offset"])
def test_damage_is_refused_when_many_keys_are_looked_up(models, tmp_path, part):
    index = Index(models[0])
    data = bytearray(index.data)
    if part == "bucket":
        data[data.index(b"\nf\tcat\t") + 8] ^= 1
    else:
        data[index.directory + 6 : -24 : 12] = b"\x7f" * index.buckets
    (tmp_path / "index.bin").write_bytes(data)
    (tmp_path / "manifest.json").write_bytes((models[0] / "manifest.json").read_bytes())
    with pytest.raises(InputError, match=r"index\.bin has changed"):
        find_all(Index(tmp_path), FORM, pa.array(["cat"]))
