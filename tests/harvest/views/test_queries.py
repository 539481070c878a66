import json
import os
import tempfile

import pytest

from cgstream.errors import InputError
from harvest.model.queries import Model
from harvest.views.export import export_model
from pipelines.commands.views.sql import sql
from tests.support import ROOT, run

MODEL = ROOT / "tests/released/format-1"
# Its 150 MB of distinct strings do not fit in the memory that the tests allow.
LARGE = "SELECT count(*) AS n FROM (SELECT DISTINCT repeat('x', 300) || range FROM range(500000))"
SMALL_MEMORY = "SET threads = 1; SET memory_limit = '80MB'"


def test_a_query_too_large_for_memory_spills_to_disk_and_leaves_nothing_there(tmp_path):
    query = f"SET threads = 1; {LARGE}"
    done = run(
        "cgharvest", "sql", MODEL, query, "--memory", "80M", env=os.environ | {"TMPDIR": str(tmp_path)}
    )
    assert (done.stdout, list(tmp_path.iterdir())) == ("n\n500000\n", [])


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ("max_temp_directory_size = '1MB'", f"needs more room in {tempfile.gettempdir()}"),
        ("temp_directory = ''", "Allow more memory"),
    ],
)
def test_a_query_that_cannot_spill_says_what_it_lacks(setting, remedy):
    with pytest.raises(InputError, match=remedy):
        Model(MODEL).rows(f"{SMALL_MEMORY}; SET {setting}; {LARGE}")


@pytest.mark.parametrize("rows", [0, 1, 3])
def test_json_is_printed_row_by_row_as_one_list(capsys, rows):
    sql(MODEL, f"SELECT range AS n, [range] AS list FROM range({rows})", as_json=True)
    assert (
        capsys.readouterr().out == json.dumps([{"n": n, "list": [n]} for n in range(rows)], indent=1) + "\n"
    )


def test_a_string_serves_as_the_path_of_an_export(tmp_path):
    export_model(Model(str(MODEL)), str(tmp_path / "compounds.tsv"), table="compounds")
    assert (tmp_path / "compounds.tsv").read_text() == "first\tlast\tcount\nstone\tsaw\t1\n"
