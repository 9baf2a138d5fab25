import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma2ar, arma2ma, arma_acovf, arma_pacf

import tsedu
from tsedu import ArimaProcess, DataError
from tsedu.arima.polynomials import from_partials, to_partials

partials = st.lists(st.floats(-0.8, 0.8).map(lambda r: round(r, 2)), max_size=3)
factor = partials.map(from_partials)
processes = st.builds(ArimaProcess, factor, factor, factor, factor, s=st.sampled_from([2, 4, 12]))


@given(processes)
def test_theory_agrees_with_statsmodels(process):
    ar, ma = process.ar, process.ma
    assert process.is_stationary and process.is_invertible
    assert_allclose(process.autocovariance(29), arma_acovf(ar, ma, 80)[:30], rtol=1e-6, atol=1e-8)
    assert_allclose(process.psi(29), arma2ma(ar, ma, 30), atol=1e-9)
    assert_allclose(process.pi(29), -arma2ar(ar, ma, 30)[1:], atol=1e-9)
    assert_allclose(process.pacf(9), arma_pacf(ar, ma, 80)[1:10], atol=1e-5)


@given(partials)
def test_partials_round_trip(values):
    assert_allclose(to_partials(from_partials(values), 0.99), values, atol=1e-9)


def test_roots_are_zeros_of_the_polynomials():
    process = ArimaProcess([1.0, -0.5], 0.4, 0.6, -0.3, s=4)
    assert len(process.ar_roots) == 6 and len(process.ma_roots) == 5
    assert_allclose(np.polyval(process.ar[::-1], process.ar_roots), 0, atol=1e-9)
    assert_allclose(np.polyval(process.ma[::-1], process.ma_roots), 0, atol=1e-9)


def test_a_simulation_starts_in_its_stationary_distribution():
    process = ArimaProcess(phi=0.9, theta=-0.5, mean=5, sigma2=2)
    first = [process.simulate(1, seed=k).iloc[0] for k in range(600)]
    variance = 2 * (1 + 0.25 + 0.9) / (1 - 0.81)
    assert np.var(first) == pytest.approx(variance, rel=0.15)
    assert np.mean(first) == pytest.approx(5, abs=0.6)
    assert str(process.simulate(3, start="2001-11").index[-1]) == "2002-01"


def test_equations_use_box_jenkins_signs():
    process = ArimaProcess(phi=0.5, theta=-0.3, d=1, mean=2)
    assert process.equation() == "(1 − 0.5B)[(1 − B) zₜ − 2] = (1 + 0.3B) aₜ"
    assert process.difference_equation() == "zₜ = 1 + 1.5zₜ₋₁ − 0.5zₜ₋₂ + aₜ + 0.3aₜ₋₁"


@pytest.mark.parametrize(("phi", "theta"), [([0.5, -0.3], []), ([], [0.6, -0.2]), ([0.7], [0.3])])
def test_moment_equations_give_back_the_process(phi, theta):
    true = ArimaProcess(phi, theta)
    found = tsedu.match_autocorrelations(true.acf(2), len(phi), len(theta))
    assert_allclose(found.phi + found.theta, phi + theta, atol=1e-8)
    assert found.autocovariance(0)[0] == pytest.approx(1)


def test_moment_estimates_of_a_seasonal_model():
    y = ArimaProcess(theta=0.4, Theta=0.5, d=1, s=12, sigma2=3).simulate(20_000)
    found = tsedu.moment_estimates(y, (0, 1, 1), (0, 0, 1, 12))
    assert_allclose([*found.theta, *found.Theta, found.sigma2 / 3], [0.4, 0.5, 1], atol=0.05)


def test_impossible_requests_are_explained():
    with pytest.raises(DataError, match="not stationary"):
        ArimaProcess(phi=1.0).acf(3)
    with pytest.raises(DataError, match="0.5"):
        tsedu.match_autocorrelations([0.6], q=1)
    with pytest.raises(DataError, match="s=12"):
        ArimaProcess(Theta=0.5)
    with pytest.raises(DataError, match="not invertible"):
        tsedu.apply_arima([1, 2, 3], ArimaProcess(theta=2))
