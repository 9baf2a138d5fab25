from pathlib import Path

import pandas as pd
import pytest

import tsedu
from tsedu.papers import rubber
from tsedu.papers.rubber import recomputed

WORLD_BANK = Path(__file__).parents[3] / "shared" / "outside" / "rubber_monthly.csv"


def test_only_two_printed_cells_are_wrong():
    misses = {
        (entry.table, str(label))
        for entry in recomputed.ENTRIES[1:]
        if entry.comparison
        for label in entry.comparison().misses.index
    }
    assert misses == {("Table 1", "(Period('1982-06', 'M'), 'upper')"), ("Table 1", "1982-07")}


@pytest.mark.parametrize("method", ["css", "ml"])
def test_table_1_does_not_depend_on_the_start(method):
    table = rubber.forecasts()
    table.loc["1982-06", "upper"] = 284.75
    ours = tsedu.apply_arima(rubber.model().y, rubber.process(), "sqrt", method).forecast(12)
    gaps = (ours - table).abs().max()
    assert gaps["forecast"] <= 0.01 and gaps[["lower", "upper"]].max() <= 0.1


def test_figure_8_draws_every_price_on_the_side_that_we_compute():
    found = recomputed.one_step_sides()
    assert found.matches == found.cells > 30


@pytest.mark.parametrize("grade", ["RSS1", "RSS2"])
def test_equation_17_is_not_the_tabulated_statistic(grade):
    last = recomputed.chi_square(grade, "box-pierce", 143).table.iloc[-1]
    assert last["gap"] < -3
    assert any(f"{last['recomputed']:.2f}" in entry.note for entry in recomputed.ENTRIES)


def test_no_change_beats_the_paper():
    known = rubber.forecasts().dropna()
    rivals = {"paper": known, "no change": tsedu.naive(rubber.model().y).forecast(8)}
    assert tsedu.accuracy(known["actual"], rivals)["MAPE"].round(2).tolist() == [1.11, 1.02]


def test_49_prices_prefer_a_random_walk():
    y = rubber.model().y
    large, walk = (tsedu.fit_arima(y, order, transform="sqrt") for order in [(2, 1, 2), (0, 1, 0)])
    assert large.on_boundary and walk.aicc < large.aicc


def test_unknown_grades_and_figures_are_explained():
    with pytest.raises(tsedu.DataError, match="RSS2"):
        rubber.process("RSS3")
    with pytest.raises(tsedu.DataError, match="6, 7, 10, 11"):
        rubber.correlations(5)


@pytest.mark.skipif(
    not WORLD_BANK.exists(), reason="the World Bank's rubber prices are not shipped"
)
def test_a_complete_series_comes_within_a_standard_error_of_equation_15():
    y = pd.read_csv(WORLD_BANK, index_col="month")["sen_per_kg_derived"].iloc[:144]
    fit = tsedu.fit_arima(y, (2, 1, 2), transform="sqrt")
    assert ((fit.params - rubber.model().params).abs() < fit.stderr).all()
