import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import boxcox
from statsmodels.tsa import stattools

import tsedu
from tsedu import DataError
from tsedu.series.checks import as_series
from tsedu.series.dates import future_index, period_of

AIR = tsedu.load("airline_passengers")["passengers"]


def test_correlations_agree_with_statsmodels():
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        r, limits = stattools.acf(AIR, nlags=30, alpha=0.05)[:2]
    assert_allclose(tsedu.acf(AIR, 30), r[1:])
    assert_allclose(1.959964 * tsedu.acf_errors(AIR, 30), (limits[:, 1] - r)[1:], rtol=1e-6)
    assert_allclose(tsedu.pacf(AIR, 30), stattools.pacf(AIR, 30, method="ldb")[1:], atol=1e-10)


@given(st.lists(st.integers(-50, 50), min_size=5, max_size=30).filter(lambda v: len(set(v)) > 1))
def test_partial_autocorrelations_stay_within_one(values):
    assert tsedu.pacf(values, len(values) - 1).abs().max() <= 1


def test_cross_correlations_are_two_sided_and_name_the_leader():
    data = tsedu.load("series_m").diff().dropna()
    r = tsedu.ccf(data["indicator"], data["sales"], 5)
    assert r.index.tolist() == list(range(-5, 6)) and r.idxmax() == 3
    assert "indicator leads sales" in r.name
    assert_allclose(r.loc[0:], stattools.ccf(data["sales"], data["indicator"], adjusted=False)[:6])
    assert_allclose(r[::-1], tsedu.ccf(data["sales"], data["indicator"], 5))
    with pytest.raises(DataError, match="same dates"):
        tsedu.ccf(AIR[1:], AIR[:-1], 3)


@given(st.integers(0, 2), st.integers(0, 2))
def test_differences_are_undone(d, D):
    w = tsedu.difference(AIR, d, D)
    assert len(w) == 144 - d - 12 * D
    back = tsedu.undifference(w["1953":], AIR[:"1952"], d, D)
    pd.testing.assert_series_equal(back, AIR["1953":].astype(float))


@given(st.floats(-1, 2).map(lambda power: round(power, 2)))
def test_box_cox_agrees_with_scipy_and_is_undone(power):
    z = tsedu.transform(AIR, power)
    assert_allclose(z, boxcox(AIR, power))
    assert_allclose(tsedu.untransform(z, power), AIR)


@pytest.mark.parametrize(
    ("freq", "period"),
    [
        ("YS", 1),
        ("5YS", 1),
        ("QE", 4),
        ("MS", 12),
        ("2MS", 6),
        ("W-TUE", 52),
        ("D", 7),
        ("B", 5),
        ("h", 24),
    ],
)
def test_a_calendar_is_inferred_and_continued(freq, period):
    dates = pd.date_range("1901-01-01", periods=31, freq=freq)
    y = as_series(
        pd.Series(np.arange(30.0), pd.DatetimeIndex(list(dates[:30]))).drop(dates[7]), gaps=True
    )
    assert period_of(y) == period and np.flatnonzero(y.isna()).tolist() == [7]
    following = future_index(y.index, 1)[0]
    assert following == (dates[30] if freq == "B" else dates[30].to_period(y.index.freq))


def test_scattered_dates_are_not_mistaken_for_a_series():
    dates = pd.to_datetime(["2001-01-01", "2001-01-02", "2001-01-03", "2010-01-04"])
    with pytest.raises(DataError, match="not evenly spaced"):
        as_series(pd.Series([1, 2, 3, 4], dates))


def test_kpss_agrees_with_statsmodels():
    with warnings.catch_warnings(action="ignore"):
        expected = stattools.kpss(AIR, nlags=4)[0]
    assert tsedu.kpss(AIR, 4).statistic == pytest.approx(expected)


def test_seasonal_strength_is_the_share_of_variance():
    rng, t = np.random.default_rng(0), np.arange(6000)
    assert tsedu.seasonal_strength(t + rng.normal(size=6000), 12) < 0.01
    y = t + 2**0.5 * np.sin(np.pi * t / 6) + rng.normal(size=6000)
    noise = (11 / 12) ** 2 + 10 / 144 + 2 / 576  # what is left of it after removing the average
    assert tsedu.seasonal_strength(y, 12) == pytest.approx(1 / (1 + noise), abs=0.02)
