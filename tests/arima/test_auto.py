import numpy as np
import pytest

import tsedu
from tsedu import ArimaProcess, auto_arima


def test_it_finds_the_airline_model_and_accounts_for_it():
    fit = auto_arima(tsedu.load("airline_passengers")["passengers"], period=12, transform="log")
    assert (fit.order, fit.seasonal) == ((0, 1, 1), (0, 1, 1, 12))
    assert fit.rivals.index[0] == fit.name and len(fit.rivals) > 5
    assert all(word in repr(fit) for word in ("KPSS", "D = 1", "lowest AICc"))


@pytest.mark.parametrize(
    "process",
    [ArimaProcess(phi=[0.5, -0.4], mean=20), ArimaProcess(theta=-0.6, d=1, mean=0.8)],
    ids=lambda process: process.name,
)
def test_it_usually_finds_a_known_model(process):
    fits = [auto_arima(process.simulate(250, seed=seed)) for seed in range(15)]
    assert sum(fit.order == process.order and fit.has_constant for fit in fits) >= 9


def test_short_gappy_and_forced_cases():
    y = tsedu.load("peace_bridge")["traffic"]
    assert "too few" in repr(auto_arima(y[:14]))
    assert len(auto_arima(y[:6]).forecast(2)) == 2
    assert "gaps" in repr(auto_arima(y.mask(np.arange(len(y)) == 40)))
    forced = auto_arima(y, period=1, d=2)
    assert forced.order[1] == 2 and not any(forced.seasonal[:3])
    assert auto_arima(y * 1e-7).name == auto_arima(y).name
    with pytest.raises(tsedu.DataError, match="constant"):
        auto_arima([3] * 30)
