"""The joint fit, against a dense likelihood, statsmodels and simulations with known truth."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from scipy.optimize import minimize

import tsedu
from tsedu import ArimaProcess, DataError, TransferFunction, fit_transfer

M = tsedu.load("series_m")
SALES, INDICATOR = M["sales"], M["indicator"]
ORDERS = {"order": (1, 0, 3), "noise": (0, 1, 1)}


@pytest.fixture(scope="module")
def fit():
    return fit_transfer(SALES, INDICATOR, **ORDERS)


def dense_loglik(values):
    """Series M's likelihood from a plain loop and the MA(1) covariance matrix."""
    omega, delta, theta, mean, effect = values
    w, u = np.diff(SALES)[3:], np.diff(INDICATOR)[:-3]
    noise = np.empty(len(w))
    for t in range(len(w)):
        effect = (delta * effect if t else effect) + omega * u[t]
        noise[t] = w[t] - mean - effect
    covariance = toeplitz(np.r_[1 + theta**2, -theta, np.zeros(len(w) - 2)])
    sigma2 = noise @ np.linalg.solve(covariance, noise) / len(w)
    return -0.5 * (len(w) * (np.log(2 * np.pi * sigma2) + 1) + np.linalg.slogdet(covariance)[1])


def test_series_m_has_the_textbook_response(fit):
    assert fit.params["omega0"] == pytest.approx(4.7, abs=0.05)
    assert fit.params["delta1"] == pytest.approx(0.72, abs=0.01)
    assert fit.converged and fit.ljung_box().passed and fit.cross_check().passed
    assert (fit.ljung_box(12).df, fit.cross_check(12).df) == (11, 11)
    ranked = tsedu.rank_transfers(SALES, INDICATOR, [(1, 0, b) for b in range(6)], (0, 1, 1))
    assert ranked.index[0].startswith("(1,0,3)")


def test_estimates_and_standard_errors_match_a_dense_likelihood(fit):
    best = minimize(lambda v: -dense_loglik(v), [4.7, 0.72, 0.6, 0.03, 0.0], tol=1e-3).x
    assert fit.loglik == pytest.approx(dense_loglik(best), abs=1e-5)
    np.testing.assert_allclose(fit.params, best[:4], rtol=1e-3)
    steps = 1e-4 * np.eye(5)
    curvature = [
        [
            sum(i * j * dense_loglik(best + i * a + j * b) for i in (1, -1) for j in (1, -1)) / 4e-8
            for b in steps
        ]
        for a in steps
    ]
    np.testing.assert_allclose(fit.stderr**2, np.diag(-np.linalg.inv(curvature))[:4], rtol=0.01)


def test_without_delta_it_is_statsmodels_regression_with_arma_errors():
    sm = pytest.importorskip("statsmodels.tsa.arima.model")
    x = ArimaProcess(phi=0.5, mean=3).simulate(124, 1)
    y = TransferFunction([2, 1], delay=1).simulate(x, ArimaProcess(phi=0.6, mean=5), 2)
    y[[30, 31, 70]] = np.nan
    ours = fit_transfer(y[:120], x, (0, 1, 1), (1, 0, 0))
    lags = np.column_stack([x.shift(1), -x.shift(2)])
    theirs = sm.ARIMA(y[2:120].to_numpy(), lags[2:120], order=(1, 0, 0)).fit(cov_type="approx")
    names = ["mean", "omega0", "omega1", "phi1"]
    assert ours.loglik == pytest.approx(theirs.llf, abs=1e-4)
    np.testing.assert_allclose(ours.params[names], theirs.params[:4], atol=2e-3)
    np.testing.assert_allclose(ours.stderr[names], theirs.bse[:4], rtol=0.01)
    limits = theirs.get_forecast(4, exog=lags[120:]).conf_int()
    np.testing.assert_allclose(ours.forecast(4)[["lower", "upper"]], limits, atol=2e-3)


def test_a_swinging_response_with_seasonal_noise_is_recovered():
    x = ArimaProcess(phi=0.3, d=1).simulate(400, 3, start="1950Q1")
    noise = ArimaProcess(phi=0.5, Theta=0.6, D=1, s=4, sigma2=0.25)
    y = TransferFunction([2, -1], [1.1, -0.6], 2).simulate(x, noise, 4)
    found = fit_transfer(y[40:], x[40:], (2, 1, 2), (1, 0, 0), seasonal=(0, 1, 1))
    assert (abs(found.params - [2, -1, 1.1, -0.6, 0.5, 0.6, 0]) < 3 * found.stderr).all()
    assert found.stderr.max() < 0.06
    assert found.forecast(1).index[0] == pd.Period("2050Q1")


def test_the_start_up_costs_nothing_when_the_input_was_far_from_rest():
    x = ArimaProcess(phi=0.95, mean=100, sigma2=25).simulate(160, 5)
    y = TransferFunction(3, 0.9).simulate(x, ArimaProcess(sigma2=1e-4, mean=7), 6)
    found = fit_transfer(y[100:], x[100:], (1, 0, 0))
    assert (abs(found.params - [3, 0.9, 7]) < 3 * found.stderr).all()
    assert found.sigma2 == pytest.approx(1e-4, rel=0.4)


@pytest.mark.parametrize(("of_y", "of_x", "level"), [(1e3, 1e-6, 0), (1e-9, 1e9, 0), (1, 1, 1e7)])
def test_units_and_level_change_nothing(fit, of_y, of_x, level):
    other = fit_transfer(of_y * SALES + level, of_x * INDICATOR + level, **ORDERS)
    units = np.array([of_y / of_x, 1, 1, of_y])
    np.testing.assert_allclose(other.params / units, fit.params, rtol=1e-4)
    np.testing.assert_allclose(other.stderr / units, fit.stderr, rtol=1e-3)
    np.testing.assert_allclose((other.forecast(6) - level) / of_y, fit.forecast(6), rtol=1e-5)


def test_forecast_variance_has_its_closed_form():
    walk = ArimaProcess(d=1, sigma2=4.0)
    given = tsedu.apply_transfer(
        [1, 4, 2, 7, 9],
        [0, 1, 1, 3, 5],
        TransferFunction(3, delay=1),
        ArimaProcess(),
        input_model=walk,
    )
    parts = given.forecast_parts(3)
    assert parts["input variance"].tolist() == [0, 36, 72]
    assert given.forecast_parts(3, future_x=[6])["input variance"].tolist() == [0, 0, 36]
    np.testing.assert_allclose(given.forecast(3, future_x=6)["forecast"], [15, 18, 18])
    np.testing.assert_allclose(given.forecast(3)["upper"] - 15, 1.959964 * np.sqrt([1, 37, 73]))


def test_limits_cover_simulated_futures(fit):
    """The fitted equations are run on by hand with fresh shocks, 4000 times."""
    rng, (omega, delta, theta, mean), source = np.random.default_rng(0), fit.params, fit.input_model
    assert source.order == (0, 1, 1)
    u = list(np.diff(INDICATOR)[-3:])
    alpha, a = tsedu.apply_arima(INDICATOR, source).residuals.iloc[-1], fit.residuals.iloc[-1]
    y, effect = SALES.iloc[-1], fit.effect.diff().iloc[-1]
    for h, row in enumerate(fit.forecast(10).itertuples()):
        new_alpha, new_a = (rng.normal(0, v**0.5, 4000) for v in (source.sigma2, fit.sigma2))
        u.append(source.mean + new_alpha - source.theta[0] * alpha)
        effect = delta * effect + omega * u[h]
        y, alpha, a = y + effect + mean + new_a - theta * a, new_alpha, new_a
        assert np.mean((row.lower < y) & (y < row.upper)) == pytest.approx(0.95, abs=0.012)


def test_three_ways_of_giving_future_inputs_agree():
    short = fit_transfer(SALES[:140], INDICATOR[:140], **ORDERS)
    longer = fit_transfer(SALES.where(SALES.index <= 140), INDICATOR, **ORDERS)
    assert "runs on to 150" in longer.notes[0] and not short.notes
    for future in (INDICATOR[140:], INDICATOR, INDICATOR[140:].tolist()):
        pd.testing.assert_frame_equal(short.forecast(10, future_x=future), longer.forecast(10))
    with pytest.raises(DataError, match="starting at 141"):
        short.forecast(5, future_x=INDICATOR[142:])


def test_one_dated_future_input_takes_the_outputs_calendar():
    monthly = fit_transfer(dated(SALES, "M"), dated(INDICATOR, "M"), noise=(0, 1, 1))
    july = pd.Series([13.0], pd.to_datetime(["2012-07-31"]))
    assert monthly.forecast(1, future_x=july).equals(monthly.forecast(1, future_x=13.0))


def test_a_gap_on_the_first_usable_date_is_a_later_start():
    gap, later = (fit_transfer(y, INDICATOR, **ORDERS) for y in (SALES.drop(4), SALES[4:]))
    np.testing.assert_allclose(gap.params, later.params, rtol=1e-3)


def test_fitted_values_are_the_one_step_forecasts(fit):
    earlier = fit.apply(SALES[:149], INDICATOR[:149])
    assert fit.fitted[150] == pytest.approx(earlier.forecast(1)["forecast"][150])


def test_a_transform_comes_back_in_the_original_units():
    logged = fit_transfer(np.log(SALES), INDICATOR, **ORDERS).forecast(5)
    direct = fit_transfer(SALES, INDICATOR, **ORDERS, transform="log").forecast(5)
    np.testing.assert_allclose(direct, np.exp(logged))


def test_dates_and_not_positions_pair_the_series(fit):
    assert fit_transfer(SALES[::-1], INDICATOR, **ORDERS).loglik == pytest.approx(fit.loglik)
    assert fit_transfer(SALES[3:], INDICATOR, **ORDERS).loglik == pytest.approx(fit.loglik)
    assert fit_transfer(SALES.tolist(), INDICATOR, **ORDERS).loglik == pytest.approx(fit.loglik)
    late = fit_transfer(SALES, INDICATOR[10:], **ORDERS)
    assert late.nobs == fit.nobs - 10 and "not used" in late.notes[0]


def test_each_check_finds_its_own_fault():
    wrong_delay = fit_transfer(SALES, INDICATOR, (1, 0, 4), (0, 1, 1))
    assert wrong_delay.ljung_box().passed and not wrong_delay.cross_check().passed
    wrong_noise = fit_transfer(SALES, INDICATOR, (1, 0, 3), (0, 1, 0))
    assert wrong_noise.cross_check().passed and not wrong_noise.ljung_box().passed


def test_a_response_that_never_fades_is_flagged():
    x = ArimaProcess().simulate(120, 1)
    found = fit_transfer(x.cumsum() + 0.1 * ArimaProcess().simulate(120, 2), x, (1, 0, 0))
    assert found.on_boundary and np.isnan(found.stderr["delta1"])
    assert "δ is on the boundary" in repr(found)


def dated(y, freq):
    return y.set_axis(pd.period_range("2000", periods=len(y), freq=freq))


@pytest.mark.parametrize(
    ("y", "x", "options", "message"),
    [
        (SALES, INDICATOR[:140], {}, "input ends before"),
        (dated(SALES, "M"), dated(INDICATOR, "Q"), {}, "no dates in common"),
        (dated(SALES, "M"), INDICATOR, {}, "no dates in common"),
        (SALES[1::2], INDICATOR, {}, "not spaced alike"),
        (SALES.tolist(), INDICATOR[1:].tolist(), {}, "150 values and the input 149"),
        (SALES, INDICATOR.drop(40), {}, "input has no value at 40"),
        (SALES, 0 * INDICATOR, {}, "input is constant"),
        (SALES, np.arange(150.0), {"noise": (0, 1, 0)}, "After differencing, the input"),
        (SALES, np.arange(150.0), {"order": (0, 1, 0)}, "too regular"),
        (2 * INDICATOR + 1, INDICATOR, {}, "explains the output exactly"),
        (SALES[:9], INDICATOR[:9], ORDERS, "at least"),
        (SALES, INDICATOR, {"order": (0, 0, 200)}, "200 periods back"),
        (SALES, INDICATOR, {"order": (1, 0)}, r"\(r, s, b\)"),
        (SALES, INDICATOR, {"order": (1, 0, -1)}, "b must be"),
        (SALES, M, {}, "One series is needed"),
        (SALES, INDICATOR, {"input_model": (0, 1, 1)}, "fit_arima"),
    ],
)
def test_unusable_input_is_explained(y, x, options, message):
    with pytest.raises(DataError, match=message):
        fit_transfer(y, x, **options)


def test_gas_furnace_passes_both_checks():
    path = Path(__file__).parents[2] / "../shared/outside/gas_furnace.csv"
    if not path.exists():
        pytest.skip("Box and Jenkins's gas furnace series is not bundled, and no copy is present")
    table = pd.read_csv(path, index_col=0)
    found = fit_transfer(table["co2_pct"], table["input_gas_rate"], (1, 2, 3), (2, 0, 0))
    assert found.gain < 0 and found.ljung_box().passed and found.cross_check().passed
