"""Transfer functions, prewhitening and spurious regression, against closed forms."""

import numpy as np
import pytest
from scipy import stats

import tsedu
from tsedu import ArimaProcess, DataError, TransferFunction, spurious_regressions


def test_weights_follow_the_difference_equation_with_box_jenkins_signs():
    v = TransferFunction([3, 1], 0.5, delay=1)
    assert v.impulse_response(4).tolist() == [0, 3, 0.5, 0.25, 0.125]
    assert v.step_response(80).iloc[-1] == pytest.approx(v.gain) == 4
    assert v.equation() == "[(3 − 1B)B/(1 − 0.5B)] xₜ"
    assert v.simulate([2, 2, 3, 3, 3]).tolist() == [8, 8, 8, 11, 11.5]


def test_an_unstable_function_has_no_gain():
    v = TransferFunction(1, [0.7, 0.4])
    assert np.isnan(v.gain) and "never dies away" in repr(v)
    with pytest.raises(DataError, match="not stable"):
        v.simulate([1, 2])


def test_prewhitening_recovers_the_weights_that_raw_correlations_smear():
    source, v = ArimaProcess(phi=0.8, theta=-0.3, mean=50), TransferFunction(2, 0.5, 2)
    x = source.simulate(20_000, 1)
    y = v.simulate(x, ArimaProcess(phi=0.5), 2)
    np.testing.assert_allclose(
        tsedu.prewhiten(x, y, source).impulse_response(6), v.impulse_response(6), atol=0.05
    )
    assert tsedu.ccf(x, y, 1)[0] > 0.4


def test_whitening_refuses_filters_that_cannot_work():
    x = tsedu.load("series_m")["indicator"]
    with pytest.raises(DataError, match="not invertible"):
        tsedu.whiten(x, ArimaProcess(theta=2))
    with pytest.raises(DataError, match="Transform the input yourself"):
        tsedu.whiten(x, tsedu.fit_arima(x, (0, 1, 0), transform="log"))


@pytest.mark.parametrize(
    "settings",
    [{}, {"trend": 0.3, "treatment": "detrend"}, {"phi": 1, "trend": 1, "treatment": "difference"}],
)
def test_the_right_treatment_gives_five_per_cent(settings):
    rate = spurious_regressions(**settings, repeats=10_000).rejection_rate
    assert rate == pytest.approx(0.05, abs=0.007)


def test_autocorrelation_inflates_t_as_bartlett_says():
    study = spurious_regressions(500, phi=0.6, repeats=2000)
    assert study.t.var() == pytest.approx((1 + 0.36) / (1 - 0.36), rel=0.1)


def test_the_first_pair_is_an_ordinary_regression():
    study = spurious_regressions(phi=1, y=tsedu.load("series_m")["sales"])
    line = stats.linregress(study.x, study.y)
    assert (study.t[0], study.r2[0]) == pytest.approx((line.slope / line.stderr, line.rvalue**2))
    np.testing.assert_allclose(study.first_line, line.intercept + line.slope * study.x)


@pytest.mark.parametrize("settings", [{"phi": 1.2}, {"trend": "up"}, {"n": 2}, {"y": [1] * 9}])
def test_impossible_studies_are_refused(settings):
    with pytest.raises(DataError):
        spurious_regressions(**settings)
