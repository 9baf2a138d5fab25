import numpy as np
import pandas as pd
import pytest

import tsedu

AIRLINE = tsedu.load("airline_passengers")["passengers"]


def series_steadied_by(power):
    """Blocks at many levels, with a constant spread on the Box-Cox scale of ``power``."""
    levels = tsedu.transform(np.geomspace(100, 1000, 80), power).to_numpy()
    noise = np.random.default_rng(0).normal(0, 2 * 100 ** (power - 1), (80, 12))
    return tsedu.untransform((levels[:, None] + noise).ravel(), power)


@pytest.mark.parametrize(("power", "name"), [(0, "log"), (0.5, "sqrt"), (1, None)])
def test_both_methods_recover_a_known_power(power, name):
    y = series_steadied_by(power)
    found = tsedu.range_mean(y)
    assert found.power == pytest.approx(power, abs=0.1) and found.suggestion == name
    assert tsedu.suggest_power(y) == pytest.approx(power, abs=0.1)
    assert tsedu.range_mean(y, power).slope == pytest.approx(0, abs=0.1)


def test_guerrero_agrees_with_statsmodels():
    oracle = pytest.importorskip("statsmodels.base.transform").BoxCox()
    expected = oracle.transform_boxcox(AIRLINE.to_numpy(), method="guerrero", window_length=12)[1]
    assert tsedu.suggest_power(AIRLINE) == pytest.approx(expected, abs=0.006)


def test_slope_and_margin_are_those_of_a_regression_on_yearly_figures():
    from scipy import stats

    years = AIRLINE.groupby(AIRLINE.index.year)
    line = stats.linregress(np.log(years.mean()), np.log(years.max() - years.min()))
    found = tsedu.range_mean(AIRLINE)
    assert found.slope == pytest.approx(line.slope)
    assert found.margin == pytest.approx(stats.t.ppf(0.975, 10) * line.stderr)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_units_do_not_matter(unit):
    assert tsedu.suggest_power(AIRLINE * unit) == tsedu.suggest_power(AIRLINE)
    assert tsedu.range_mean(AIRLINE * unit).power == pytest.approx(tsedu.range_mean(AIRLINE).power)


def test_spare_values_and_flat_blocks_are_reported():
    y = AIRLINE.iloc[10:].astype(float)
    y["1955"] = 280.0
    said = repr(tsedu.range_mean(y))
    assert "1949-11, 1949-12" in said and "1955-01" in said


def test_a_few_gaps_are_allowed():
    y = AIRLINE.drop(pd.Period("1955-04"))
    assert tsedu.suggest_power(y) == pytest.approx(tsedu.suggest_power(AIRLINE), abs=0.05)


def test_a_level_that_never_moves_is_left_alone():
    assert tsedu.suggest_power([1, 2, 3] * 8, block=3) == 1
    with pytest.raises(tsedu.DataError, match="same mean"):
        tsedu.range_mean([1, 2, 3] * 8, block=3)


@pytest.mark.parametrize("method", [tsedu.range_mean, tsedu.suggest_power])
@pytest.mark.parametrize(
    ("y", "why"),
    [
        (AIRLINE - 104, "1949-11"),
        ([5.0] * 40, "constant"),
        ([1, 2, 3, 4], "longer series"),
        (AIRLINE.mask(AIRLINE.index.year == 1953), "1953-01"),
    ],
)
def test_unusable_series_are_explained(method, y, why):
    with pytest.raises(tsedu.DataError, match=why):
        method(y)
