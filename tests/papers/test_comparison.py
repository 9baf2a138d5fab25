import numpy as np
import pandas as pd
import pytest

from tsedu import DataError, compare


def test_cells_are_matched_by_label_and_blanks_skipped():
    found = compare({"a": 1.0, "b": 2.0, "c": np.nan}, {"b": 2.3, "z": 9, "a": 1.04}, 0.05)
    assert (found.matches, found.cells, found.misses.index.tolist()) == (1, 2, ["b"])


def test_tables_relative_tolerances_and_a_value_that_could_not_be_recomputed():
    printed = pd.DataFrame({"x": [100.0, 200.0], "y": [1.0, 2.0]})
    assert compare(printed, printed + 1, 0.01, relative=True).verdict == "2 of 4 agree within 1%"
    assert compare([1.0], [np.nan], 5).matches == 0


def test_mismatches_are_explained():
    with pytest.raises(DataError, match="2 printed values and 1"):
        compare([1, 2], [1], 0.1)
    with pytest.raises(DataError, match="Nothing was recomputed for b"):
        compare({"a": 1, "b": 2}, {"a": 1}, 0.1)
