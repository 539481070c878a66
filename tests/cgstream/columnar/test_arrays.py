"""Ids and groups, against plain Python."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgstream.columnar.arrays import Groups, labels_of, renumber


@pytest.mark.parametrize("size", [4, 1 << 30, 1 << 62], ids=["by table", "with rows packed in", "by argsort"])
@given(data=st.data())
def test_codes_of_any_size_are_renumbered_in_order(size, data):
    codes = 2 * data.draw(st.lists(st.integers(0, size - 1), min_size=1))
    ids, kept = renumber(np.array(codes), size)
    assert kept.tolist() == sorted(set(codes))
    assert kept[ids].tolist() == codes


def test_rows_are_grouped_by_more_columns_than_one_number_can_hold():
    rows = [tuple(str(row % prime) for prime in (997, 991, 983) * 3) for row in [*range(2000), 5, 5, 7]]
    groups = Groups({str(n): labels_of(column) for n, column in enumerate(zip(*rows, strict=True))})
    found = [tuple(row.values()) for row in groups.table(count=groups.sum()).to_pylist()]
    assert {row[:-1]: row[-1] for row in found} == Counter(rows)
