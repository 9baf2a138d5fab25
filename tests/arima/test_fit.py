"""The engine against R, statsmodels, dense linear algebra and known truth."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal, norm
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_acovf

import tsedu
from tsedu import ArimaProcess, fit_arima
from tsedu.arima.estimation import Criterion
from tsedu.arima.likelihood import Sample

AIR = tsedu.load("airline_passengers")["passengers"].astype(float)
R = pd.read_csv(Path(__file__).with_name("r_reference.csv")).groupby(["case", "what"])["value"]
GAPPY = AIR.mask(np.isin(np.arange(1, 145), [30, 31, 77, 143]))
CASES = {
    "airline": (np.log(AIR), (0, 1, 1), (0, 1, 1, 12)),
    "airline_css": (np.log(AIR), (1, 1, 1), (0, 1, 1, 12), False, None, "css"),
    "airline_gaps": (np.log(GAPPY), (0, 1, 1), (0, 1, 1, 12)),
    "gas": (np.log(tsedu.load("uk_gas")["gas"]), (2, 1, 0), (1, 1, 0, 4)),
    "sales": (tsedu.load("series_m")["sales"], (1, 1, 1)),
    "drivers": (
        np.log(tsedu.load("uk_road_casualties")["drivers"]),
        (1, 0, 1),
        (1, 0, 0, 12),
        True,
    ),
}


def flipped(fit):
    return np.where(fit.params.index.str.lower().str.startswith("theta"), -fit.params, fit.params)


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_r(case):
    def r(what):
        return R.get_group((case, what)).to_numpy()

    fit = fit_arima(*CASES[case])
    table = fit.forecast(14, level=80)
    assert fit.converged
    assert_allclose(flipped(fit), r("coef"), atol=5e-4)
    assert_allclose(fit.stderr, r("stderr"), rtol=0.01)
    assert_allclose(fit.sigma2, r("sigma2")[0], rtol=5e-4)
    assert_allclose(table["forecast"], r("forecast"), atol=0.01 * fit.sigma2**0.5)
    assert_allclose(
        (table["upper"] - table["forecast"]) / norm.ppf(0.9), r("forecast_se"), rtol=2e-3
    )
    assert_allclose(fit.residuals[-5:], r("last_residuals"), atol=0.01 * fit.sigma2**0.5)
    if fit.method == "ml":
        assert fit.loglik == pytest.approx(r("loglik")[0], abs=1e-3)


def test_the_published_airline_model():
    fit = fit_arima(AIR, (0, 1, 1), (0, 1, 1, 12), transform="log")
    assert fit.params.round(3).to_dict() == {"theta1": 0.402, "Theta1": 0.557}
    assert round(fit.loglik, 2) == 244.70
    assert_allclose(fit.forecast(3), np.exp(fit_arima(*CASES["airline"]).forecast(3)), rtol=1e-6)


def test_criteria_and_portmanteau_tests_agree_with_statsmodels():
    w = tsedu.difference(np.log(AIR), 1, 1) * 20
    fit = fit_arima(w, (1, 0, 1), (0, 0, 1, 12), constant=True)
    with warnings.catch_warnings(action="ignore"):
        model = ARIMA(w.to_numpy(), order=(1, 0, 1), seasonal_order=(0, 0, 1, 12))
        theirs = model.filter([*np.roll(flipped(fit), 1), fit.sigma2])
        assert fit.loglik >= model.fit().llf - 1e-6
    assert_allclose([fit.loglik, fit.aic, fit.aicc, fit.bic, fit.hq],
                    [theirs.llf, theirs.aic, theirs.aicc, theirs.bic, theirs.hqic], atol=1e-5)  # fmt: skip
    assert fit.fpe == pytest.approx(fit.sigma2 * (131 + 4) / (131 - 4))
    assert_allclose(fit.fitted, theirs.fittedvalues, atol=1e-5)
    tests = acorr_ljungbox(fit.residuals, [24], boxpierce=True, model_df=3).iloc[0]
    ours = [v for t in (fit.ljung_box(), fit.box_pierce()) for v in (t.statistic, t.p_value)]
    assert_allclose(ours, tests)


coefficient = st.floats(-0.9, 0.9)


@given(coefficient, coefficient, coefficient, coefficient, st.sets(st.integers(0, 29), max_size=4))
def test_likelihood_and_forecasts_equal_the_dense_formulas(phi, theta, Phi, Theta, gaps):
    process = ArimaProcess(phi, theta, Phi, Theta, s=4, mean=3.0, sigma2=2.0)
    y = process.simulate(30, seed=1).mask(np.isin(np.arange(30), list(gaps)))
    fit, seen = tsedu.apply_arima(y, process), np.flatnonzero(y.notna())
    full = toeplitz(arma_acovf(process.ar, process.ma, 33))
    known, across, w = full[np.ix_(seen, seen)], full[30:, seen], y.to_numpy()[seen] - 3
    best_variance = w @ np.linalg.solve(known, w) / len(w)
    assert fit.loglik == pytest.approx(
        multivariate_normal.logpdf(w, cov=best_variance * known), abs=1e-6
    )
    centre, errors = fit.transformed_forecast(3)
    assert_allclose(centre, 3 + across @ np.linalg.solve(known, w), atol=1e-6)
    left = full[30:, 30:] - across @ np.linalg.solve(known, across.T)
    assert_allclose(errors**2, 2 * left.diagonal(), rtol=1e-6)


@pytest.mark.parametrize(("method", "gaps"), [("ml", 0), ("ml", 2), ("css", 0), ("backcast", 0)])
@pytest.mark.parametrize("n", [60, 2500])
def test_the_gradient_matches_finite_differences(method, gaps, n):
    rng = np.random.default_rng(0)
    sample = Sample(
        rng.normal(size=n), np.ones((n, 1)), rng.normal(size=(n, gaps)) if gaps else None
    )
    criterion, x = Criterion(sample, (3, 2, 1, 2), 4, method), 0.4 * rng.normal(size=8)
    numerical = [(criterion(x + h)[0] - criterion(x - h)[0]) / 2e-6 for h in 1e-6 * np.eye(8)]
    assert_allclose(criterion(x)[1], numerical, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("s", [7, 24, 52])
@pytest.mark.parametrize("method", ["ml", "css", "backcast"])
def test_known_coefficients_are_recovered_at_other_periods(s, method):
    y = ArimaProcess(phi=0.6, Theta=0.5, D=1, s=s, mean=0.4, sigma2=4).simulate(3000, seed=s)
    fit = fit_arima(y, (1, 0, 0), (0, 1, 1, s), constant=True, method=method)
    assert (abs(fit.params - [0.6, 0.5, 0.4]) < 3.5 * fit.stderr).all()
    assert fit.stderr["phi1"] == pytest.approx(np.sqrt(0.64 / 3000), rel=0.1)
    assert fit.sigma2 == pytest.approx(4, rel=0.1)


def test_a_very_long_series_is_searched_on_its_end_and_fitted_whole():
    y = ArimaProcess(phi=0.7, theta=0.3, mean=2).simulate(30_000)
    fit = fit_arima(y, (1, 0, 1), constant=True)
    assert (abs(fit.params - [0.7, 0.3, 2]) < 3.5 * fit.stderr).all()
    assert fit.loglik >= tsedu.apply_arima(y, ArimaProcess(0.7, 0.3, mean=2)).loglik


def test_the_constant_and_its_error_are_those_of_a_regression_on_the_past():
    import statsmodels.api as sm

    y = ArimaProcess(phi=0.6, mean=10).simulate(400, seed=2).to_numpy()
    fit, ols = (
        fit_arima(y, (1, 0, 0), constant=True, method="css"),
        sm.OLS(y[1:], sm.add_constant(y[:-1])).fit(),
    )
    assert_allclose([fit.constant, fit.params["phi1"]], ols.params, rtol=1e-4)
    assert fit.constant_stderr == pytest.approx(ols.bse[0], rel=0.01)


def test_limits_cover_as_often_as_they_claim():
    process = ArimaProcess(phi=0.4, Theta=0.6, d=1, s=4)
    inside = []
    for seed in range(300):
        y = process.simulate(44, seed=seed)
        last = tsedu.apply_arima(y[:40], process).forecast(4, level=80).iloc[-1]
        inside.append(last["lower"] < y.iloc[-1] < last["upper"])
    assert np.mean(inside) == pytest.approx(0.8, abs=0.06)  # 2.6 standard errors


def test_back_forecasting_matches_the_hand_recursion_and_converges():
    w, e = [-3, -5, 7, 3, -3, 4, 16, 14, -3], 0
    for value in w[::-1]:
        e = value + 0.5 * e
    a = [-0.5 * e]
    for value in w:
        a.append(value + 0.5 * a[-1])
    assert_allclose(tsedu.back_forecast(w, ArimaProcess(theta=0.5)).passes[0].shocks, a)
    process = ArimaProcess(0.5, 0.4, Theta=0.8, d=1, D=1, s=12)
    limit = tsedu.sum_of_squares(AIR, process, "backcast")
    assert tsedu.back_forecast(AIR, process, 12).sum_of_squares == pytest.approx(limit, rel=1e-8)


@pytest.mark.parametrize("method", ["css", "backcast"])
def test_least_squares_finds_the_bottom_of_its_own_curve(method):
    y = tsedu.load("myanmar_transport")["water_freight_kton"]
    fit = fit_arima(y, (0, 1, 1), (0, 1, 0), method=method)
    curve = tsedu.sum_of_squares_curve(y, fit.process, "theta1", method=method)
    assert fit.params["theta1"] == pytest.approx(curve.idxmin(), abs=0.005)


def test_the_search_escapes_a_lower_peak():
    # statsmodels stops at 245.82 here from its default start; from ours, it confirms a higher peak.
    w = tsedu.difference(np.log(AIR), 1, 1).to_numpy()
    fit = fit_arima(w, (2, 0, 1), (1, 0, 1, 12))
    model = ARIMA(w, order=(2, 0, 1), seasonal_order=(1, 0, 1, 12), trend="n")
    assert model.loglike(np.r_[flipped(fit), fit.sigma2]) > 246.2
