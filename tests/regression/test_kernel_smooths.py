"""Nadaraya-Watson and the single-index model."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import tsedu
from tsedu import DataError


@pytest.fixture(scope="module")
def crash():
    table = tsedu.load("motorcycle")
    return table["times"], table["accel"]


def simulated(link, rows=150, seed=0):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.uniform(-2, 2, (rows, 3)), columns=list("abc"))
    return X, link(X @ BETA) + rng.normal(0, 0.1, rows)


BETA = np.array([2, -1, 2]) / 3


@pytest.mark.parametrize(("degree", "kind"), [(0, "lc"), (1, "ll")])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_smooth_and_its_error_match_statsmodels(crash, degree, kind):
    regression = pytest.importorskip("statsmodels.nonparametric.kernel_regression")
    x, y = crash
    theirs = regression.KernelReg(y.to_numpy(), x.to_numpy(), "c", kind, bw=[2.0])
    ours = tsedu.fit_kernel(x, y, 2.0, degree=degree)
    np.testing.assert_allclose(ours.fitted, theirs.fit()[0], atol=1e-8)
    assert ours.cv == pytest.approx(np.ravel(theirs.cv_loo(np.array([2.0]), theirs.est[kind]))[0])
    assert ours.weights(20) @ y == pytest.approx(ours.predict(20).iloc[0])


def test_chosen_bandwidth_is_the_lowest_on_a_fine_grid_in_any_units(crash):
    x, y = crash
    fit = tsedu.fit_kernel(x, y)
    assert fit.cv <= tsedu.bandwidth_curve(x, y, np.geomspace(0.1, 30, 150))["left out"].min()
    for factor in (1e-6, 1e6):
        other = tsedu.fit_kernel(factor * (x + 1e4), y / factor)
        assert other.bandwidth == pytest.approx(factor * fit.bandwidth, rel=1e-4)


def test_a_search_that_reaches_its_edge_says_so():
    x = np.arange(40.0)
    assert tsedu.fit_kernel(x, (-1) ** x).edge == "widest"
    twins = tsedu.fit_kernel(x // 2, np.random.default_rng(0).normal(size=20).repeat(2))
    assert twins.edge == "narrowest" and "narrowest bandwidth" in repr(twins)


@pytest.mark.parametrize("degree", [0, 1])
@pytest.mark.parametrize("bandwidth", [1e-200, 1e-3])
def test_far_from_the_data_the_nearest_row_answers(degree, bandwidth):
    fit = tsedu.fit_kernel([0, 1, 2], [5, 7, 4], bandwidth, degree=degree)
    np.testing.assert_allclose(fit.predict([-1e9, 0.9, 1e9]), [5, 7, 4])


def test_weights_are_never_held_whole():
    x = np.linspace(0, 1, 4000)
    tracemalloc.start()
    fitted = tsedu.fit_kernel(x, 2 * x, 0.01).fitted
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 4000**2 / 20
    np.testing.assert_allclose(fitted[500:-500], 2 * x[500:-500])


@pytest.mark.parametrize("bandwidth", [0, -1, np.nan, np.inf, "wide"])
def test_bad_bandwidths_are_explained(crash, bandwidth):
    with pytest.raises(DataError, match="above zero"):
        tsedu.fit_kernel(*crash, bandwidth)


@pytest.mark.parametrize("leave_one_out", [True, False])
@pytest.mark.parametrize("rows", [30, 300])  # one block of weights, and two
def test_gradient_matches_central_differences(leave_one_out, rows):
    X, y = simulated(np.sin, rows)
    beta = np.array([0.5, 1.0, -0.2])

    def R(b):
        return tsedu.index_criterion(X, y, b, 0.3, leave_one_out=leave_one_out)

    numerical = [(R(beta + d) - R(beta - d)) / 2e-6 for d in 1e-6 * np.eye(3)]
    analytic = tsedu.index_gradient(X, y, beta, 0.3, leave_one_out=leave_one_out)
    np.testing.assert_allclose(analytic, numerical, rtol=1e-6)


def test_only_beta_over_h_matters_and_only_the_paper_s_criterion_collapses():
    X, y = simulated(np.sin, 40)
    error = tsedu.index_criterion(X, y, BETA, 0.2)
    assert tsedu.index_criterion(X, y, -1000 * BETA, 200) == pytest.approx(error)
    assert tsedu.apply_single_index(X, y, 7 * BETA, 1.4).cv == pytest.approx(error / 40)
    assert tsedu.index_criterion(X, y, [0, 1, 0], 1e-7, leave_one_out=False) < 1e-20
    assert tsedu.index_criterion(X, y, [0, 1, 0], 1e-7) > 5 * error


@pytest.mark.parametrize("link", [np.tanh, np.square, lambda t: np.sin(2 * t)])
@pytest.mark.parametrize("seed", range(3))
def test_known_direction_and_link_are_recovered(link, seed):
    X, y = simulated(link, seed=seed)
    fit = tsedu.fit_single_index(X, y)
    assert np.linalg.norm(fit.coef) == pytest.approx(1) and fit.converged
    assert np.degrees(np.arccos(min(abs(fit.coef @ BETA), 1))) < 4
    new = np.outer(np.linspace(-1.5, 1.5, 20), BETA)
    assert np.abs(fit.predict(new) - link(new @ BETA)).mean() < 0.06


def test_coefficients_are_in_the_units_of_x_and_the_fit_repeats():
    X, y = simulated(np.tanh)
    units = np.array([1e-6, 1, 1e3])
    fit, other = tsedu.fit_single_index(X, y), tsedu.fit_single_index((X + 50) * units, 1e4 * y)
    np.testing.assert_allclose(other.fitted, 1e4 * fit.fitted, atol=0.1)
    restored = other.coef * units
    np.testing.assert_allclose(restored / np.linalg.norm(restored), fit.coef, atol=1e-5)
    assert fit.coef @ BETA > 0  # y rises with the index
    assert tsedu.fit_single_index(X, y).coef.equals(fit.coef)
    assert y.min() <= fit.predict([1e6, 0, 0]).iloc[0] <= y.max()


def test_one_regressor_gives_the_kernel_smooth(crash):
    fit = tsedu.fit_single_index(*crash)
    assert fit.bandwidth == pytest.approx(tsedu.fit_kernel(*crash).bandwidth, rel=1e-3)


def test_leaving_out_groups_is_not_fooled_by_repeated_rows():
    X, y = simulated(np.tanh, 50)
    X, y = (pd.concat({1: t, 2: t}, names=["copy", "row"]) for t in (X, y))
    assert tsedu.fit_single_index(X, y).edge == "narrowest"
    labels = pd.Series(X.index.get_level_values("row"), X.index).sample(frac=1, random_state=0)
    for groups in ("row", labels):
        grouped = tsedu.fit_single_index(X, y, groups=groups)
        assert not grouped.edge and grouped.coef @ BETA > 0.99
    with pytest.raises(DataError, match="name a level"):
        tsedu.fit_single_index(X, y, groups="country")
