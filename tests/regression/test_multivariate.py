import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tsedu
from tsedu import DataError, fit_multivariate, simulate_limits

COLUMNS = ["time", "trade_share", "gdp_per_head", "log_area"]


@pytest.fixture(scope="module")
def air():
    table = tsedu.papers.eu.air_per_head()
    past = table.query("year <= 2007")
    return past[COLUMNS], past[["intra", "extra"]], table.xs(2008, level="year")


def test_the_total_is_statsmodels_regression_of_the_sum(air):
    sm = pytest.importorskip("statsmodels.api")
    X, Y, new = air
    oracle = sm.OLS(Y.sum(axis=1), sm.add_constant(X)).fit()
    frame = oracle.get_prediction(new[COLUMNS].assign(const=1.0)[oracle.params.index])
    frame = frame.summary_frame(alpha=0.2)
    fit = fit_multivariate(X, Y)
    total = fit.total(new, 90)
    assert_allclose(total["prediction_limit"], frame["obs_ci_upper"])
    assert_allclose(total["mean_limit"], stats.norm.ppf(0.9, frame["mean"], frame["mean_se"]))
    assert_allclose(sum(fit.covariance(k, m) for k in Y for m in Y), oracle.cov_params())


def test_estimates_are_unbiased_and_each_limit_covers_its_own_target():
    rng = np.random.default_rng(0)
    X, x = pd.DataFrame({"x": rng.normal(size=25)}), pd.DataFrame({"x": [0.8]})
    B, sigma = np.array([[1, 2], [3, -1]]), np.array([[1, 0.9], [0.9, 2]])
    mean, runs, found = (B[0] + 0.8 * B[1]).sum(), 200, []
    for _ in range(runs):
        E = rng.multivariate_normal([0, 0], sigma, 25, method="cholesky")
        fit = fit_multivariate(X, B[0] + X.to_numpy() * B[1] + E)
        total = fit.total(x, 90).iloc[0]
        chances = stats.norm.cdf(
            total[["mean_limit", "prediction_limit"]], mean, sigma.sum() ** 0.5
        )
        found.append(
            [
                *np.ravel(fit.params),
                *np.ravel(fit.residual_cov),
                total["mean_limit"] > mean,
                *chances,
            ]
        )
    leverage = fit.leverage(x).iloc[0]
    z = stats.norm.ppf(0.9)
    exact = [stats.t.cdf(z, 23), stats.t.cdf(z * (leverage / (1 + leverage)) ** 0.5, 23), 0.9]
    gaps = np.mean(found, axis=0) - [*B.ravel(), *sigma.ravel(), *exact]
    assert (np.abs(gaps) < 3 * np.std(found, axis=0) / runs**0.5).all()


@pytest.mark.parametrize("rows", [12, 101])
def test_simulated_coverage_matches_the_t_distribution(air, rows):
    fit, z = fit_multivariate(*air[:2]), stats.norm.ppf(0.9)
    found = simulate_limits(fit, 90, rows=rows, runs=20_000)
    share = found.runs["mean_sd"] / found.runs["prediction_sd"]
    (mean, new), (_, predicted) = found.coverage.to_numpy() / 100
    exact = [stats.t.cdf(z, rows - 5), stats.t.cdf(z * share, rows - 5).mean(), 0.9]
    assert_allclose([mean, new, predicted], exact, atol=0.011)


@pytest.mark.parametrize("correlation", [-0.7, 0.7])
def test_ignoring_the_covariance_miscovers_as_theory_says(air, correlation):
    fit = fit_multivariate(*air[:2])
    a, b = np.diag(fit.residual_cov)
    ratio = (a + b) / (a + b + 2 * correlation * (a * b) ** 0.5)
    found = simulate_limits(fit, 90, correlation=correlation, independent=True, runs=10_000)
    expected = stats.norm.cdf(stats.norm.ppf(0.9) * ratio**0.5)
    assert found.coverage.iloc[0, 0] / 100 == pytest.approx(expected, abs=0.012)
    total, blind = fit.total(air[2]), fit.total(air[2], independent=True)
    assert_allclose(
        (blind["mean_sd"] / total["mean_sd"]) ** 2, (a + b) / fit.residual_cov.sum().sum()
    )


def test_units_row_order_and_scale(air):
    X, Y, new = air
    base = fit_multivariate(X, Y).total(new)
    units = pd.Series([1e-6, 1e6, 1e3, 1], COLUMNS)
    other = fit_multivariate(X * units + [0, 0, 0, 1e5], Y[::-1] * 1e6)
    assert_allclose(other.total(new[COLUMNS] * units + [0, 0, 0, 1e5]), base * 1e6, rtol=1e-6)
    volumes = fit_multivariate(X, Y).total(new, scale=new["population_m"][::-1])
    assert_allclose(volumes.loc["DE"], base.loc["DE"] * new.loc["DE", "population_m"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X, Y: fit_multivariate(X.assign(twice=2 * X["time"]), Y), "twice is collinear"),
        (lambda X, Y: fit_multivariate(X, Y.mask(Y > 5.2)), "missing cells: extra in row CY"),
        (lambda X, Y: fit_multivariate(X, Y.drop("LV")), "no row LV 2004"),
        (lambda X, Y: fit_multivariate(X, Y["intra"]), "two or more responses"),
        (lambda X, Y: fit_multivariate(X, Y).total(X.drop(columns="time")), "lack time"),
        (lambda X, Y: fit_multivariate(X, Y).total(X, 0.9), "percentage"),
        (lambda X, Y: fit_multivariate(X, Y).total(X, scale=X["time"]), "zero or negative"),
        (lambda X, Y: simulate_limits(fit_multivariate(X, Y), correlation=1.2), "between -1 and 1"),
    ],
)
def test_unusable_input_is_explained(air, call, message):
    with pytest.raises(DataError, match=message):
        call(*air[:2])
