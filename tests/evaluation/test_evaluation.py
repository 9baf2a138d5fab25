import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu
from tsedu import ArimaProcess, DataError, rolling_origin

AIR = tsedu.load("airline_passengers")["passengers"].astype(float)


def test_the_benchmarks_follow_their_definitions():
    assert_allclose(tsedu.seasonal_naive(AIR).forecast(24)["forecast"], np.tile(AIR[-12:], 2))
    assert_allclose(
        tsedu.drift(AIR).forecast(2)["forecast"], 432 + (432 - 112) / 143 * np.array([1, 2])
    )
    width = 1.959964 * np.sqrt((AIR.diff() ** 2).mean() * np.arange(1, 4))
    assert_allclose(tsedu.naive(AIR).forecast(3)["upper"], 432 + width)


def test_a_series_that_a_benchmark_describes_exactly_is_still_forecast():
    assert_allclose(tsedu.naive([4, 4, 4]).forecast(2), 4)
    assert_allclose(tsedu.drift([1, 2, 3]).forecast(1), 4)


def test_accuracy_by_hand():
    found = tsedu.accuracy([10, 20], {"a": [13, 16]}, history=[1, 3, 7]).loc["a"]
    assert_allclose(found, [3.5, 12.5**0.5, 25, 3.5 / 3])
    assert np.isnan(tsedu.accuracy([0, 1], {"a": [1, 1]}).loc["a", "MAPE"])


def test_scores_equal_a_loop_written_out_and_no_forecaster_sees_the_future():
    seen = []

    def spy(past):
        seen.append(len(past))
        return tsedu.naive(past)

    result = rolling_origin(AIR, {"spy": spy}, h=3, first=130, origins=50)
    assert seen == list(range(130, 142))
    y = AIR.to_numpy()
    expected = [np.mean([abs(y[end + k] - y[end - 1]) for end in seen]) for k in range(3)]
    assert_allclose(result.by_horizon("MAE")["spy"], expected)
    assert set(result.table.index) == {"spy", "naive", "drift", "seasonal naive"}


def test_origins_do_not_all_fall_in_one_season():
    result = rolling_origin(tsedu.load("uk_gas")["gas"][:48], origins=6)
    assert len({origin.quarter for origin in result.forecasts["origin"]}) == 4


def test_a_fit_is_refitted_and_a_progress_bar_shown(capsys):
    fit = tsedu.fit_arima(AIR, (0, 1, 1), (0, 1, 1), transform="log")
    result = rolling_origin(AIR, fit, origins=4, progress=True)
    assert result.best == fit.name and "4 of 4 origins" in capsys.readouterr().out
    first = result.forecasts.iloc[0]
    alone = tsedu.fit_arima(AIR[: first["origin"]], (0, 1, 1), (0, 1, 1), transform="log")
    assert first["forecast"] == pytest.approx(alone.forecast(1)["forecast"].iloc[0])
    assert tsedu.plots.error_and_coverage(result).png().startswith(b"\x89PNG")


def test_calibration_finds_limits_that_are_half_as_wide_as_they_should_be():
    y = np.exp(ArimaProcess(d=1, sigma2=0.04).simulate(900, seed=1))
    overconfident = tsedu.apply_arima(y, ArimaProcess(d=1, sigma2=0.01), transform="log")
    result = rolling_origin(y, overconfident, h=1, origins=400, level=80, benchmarks=False)
    assert result.widening() == pytest.approx(2, rel=0.12)
    assert result.table["coverage"].iloc[0] == pytest.approx(47.8, abs=6)  # P(|Z| < 1.28/2)
    upper = result.calibrated_forecast(1)["upper"].iloc[0]
    assert np.log(upper / y.iloc[-1]) == pytest.approx(1.28155 * 0.1 * result.widening(), rel=1e-4)


def test_failed_origins_and_gaps_are_reported():
    y = AIR[:40].mask(np.arange(40) == 38)
    result = rolling_origin(y, tsedu.fit_arima(y, (0, 1, 1), (0, 1, 1)), h=2, first=25, origins=30)
    assert "1951-01 was left out" in repr(result) and "fall on gaps" in repr(result)
    assert result.forecasts.groupby("method").size().nunique() == 1
    with pytest.raises(DataError, match="longer series"):
        rolling_origin(AIR[:30])
    with pytest.raises(DataError, match="cannot be refitted"):
        rolling_origin(AIR, {"x": 3})
