"""The explorers of chapter V give the right numbers, on the thesis's series and on others."""

import numpy as np
import pandas as pd
import pytest
from sweeping import run_code, sweep

import tsedu
from tsedu import widgets
from tsedu.papers import myanmar

GAS = tsedu.load("uk_gas")["gas"].iloc[-40:]
UNDATED = np.random.default_rng(0).normal(size=40).cumsum()


@pytest.mark.parametrize("data", [GAS, UNDATED], ids=["quarterly", "undated"])
@pytest.mark.parametrize("name", ["typo", "forecast_table", "forecast_race"])
def test_they_run_on_a_students_own_series(name, data):
    assert sweep(getattr(widgets, f"{name}_explorer")(data), count=2) == []


def test_the_typo_game_can_be_won():
    explorer = widgets.typo_explorer()
    assert "0 of 24 agree" in explorer.readout
    for differencing in [(0, 0), (1, 0), (0, 1), (1, 1)]:
        explorer.set(at=75, factor=3.6, differencing=differencing)
        assert str(explorer.result.date) == "1995-04" and "24 of 24 agree" in explorer.readout


def test_a_large_typo_pulls_r1_of_the_differences_to_minus_a_half():
    explorer = widgets.typo_explorer(100 + UNDATED).set(factor=10.0)
    assert tsedu.acf(explorer.result.w, 1)[1] == pytest.approx(-0.5, abs=0.005)


@pytest.mark.parametrize(
    "series, value", [("air freight", 0.0), ("air passengers", 0.53), ("water freight", 0.0)]
)
def test_the_printed_forecasts_can_be_matched(series, value):
    explorer = widgets.forecast_table_explorer().set(series=series, value=value, constant=False)
    assert explorer.result.gaps.abs().median() < 0.5


def test_choosing_a_series_restores_its_printed_model():
    explorer = widgets.forecast_table_explorer().set(series="air passengers")
    process = explorer.result.fit.process
    assert (process.phi, process.constant) == ((-0.53,), pytest.approx(-0.1509))
    assert explorer.result.case.printed.equals(myanmar.chapter5_table("5.2"))


def test_the_race_scores_forecasts_made_without_the_future():
    rail = tsedu.load("myanmar_transport")["rail_freight_kton"]
    race = widgets.forecast_race_explorer().result
    assert race.origin == pd.Period("1994-12")
    assert race.forecasts["seasonal naive"].tolist() == pytest.approx(rail["1994"].tolist())
    assert race.forecasts.index.equals(rail["1995"].index)
    # The reference MASE values for 1995, on their scale of 21.65.
    assert (race.errors.iloc[-1] / 21.65).tolist() == pytest.approx([4.307, 1.089], abs=0.001)


def test_a_series_too_short_to_race_is_explained():
    with pytest.raises(tsedu.DataError, match="longer series"):
        widgets.forecast_race_explorer(GAS.iloc[:14])


def test_the_code_for_a_mistyped_week_runs():
    weekly = pd.Series(UNDATED, pd.period_range("2020-01-06", periods=40, freq="W"))
    run_code(widgets.typo_explorer(weekly, period=1))


def test_a_series_too_short_to_race_is_told_what_would_work():
    short = tsedu.load("airline_passengers")["passengers"].iloc[:30]
    with pytest.raises(tsedu.DataError, match="period=1"):
        widgets.forecast_race_explorer(short)
    assert "naive" in widgets.forecast_race_explorer(short, period=1).readout
