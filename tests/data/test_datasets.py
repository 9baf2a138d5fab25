import pytest

import tsedu
from tsedu.bundle import bundled


def test_the_catalogue_lists_every_file_with_its_source_and_terms():
    table = tsedu.catalogue()
    assert set(table.index) == {path.stem for path in bundled("datasets").glob("*.csv")}
    assert (table[["title", "source", "terms"]] != "").all(axis=None)
    for name in table.index:
        assert list(tsedu.load(name).columns) == list(tsedu.about(name).entry["columns"])


def test_myanmar_differs_from_the_printed_data_in_the_one_corrected_cell():
    printed = tsedu.papers.printed("myanmar", "data").pivot(
        index="month", columns="series", values="printed"
    )
    gaps = tsedu.load("myanmar_transport").to_numpy() - printed.to_numpy()
    assert gaps[gaps != 0].tolist() == [-3] and "280" in repr(tsedu.about("myanmar_transport"))


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(tsedu.DataError, match="Did you mean 'myanmar_transport'"):
        tsedu.load("myanmar_transprt")
