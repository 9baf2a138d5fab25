import numpy as np

import tsedu
from tsedu.papers import rubber


def test_a_random_walk_adds_up_its_shocks_and_keeps_their_dates():
    shocks = tsedu.ArimaProcess().simulate(30, start="2000-01")
    z = tsedu.run_shocks(tsedu.ArimaProcess(d=1), shocks)
    assert np.allclose(z, shocks.cumsum()) and z.index.equals(shocks.index)


def test_simulated_futures_have_the_quantiles_of_dauds_table_1():
    found = tsedu.simulate_futures(rubber.model(), 12, paths=40_000)
    printed = rubber.forecasts().drop("1982-06")[["lower", "forecast", "upper"]]
    quantiles = found.paths.loc[printed.index].quantile([0.025, 0.5, 0.975], axis=1).T
    assert np.allclose(quantiles, printed, rtol=0.015)
    assert np.allclose(found.inside.mean(axis=1), 0.95, atol=0.005)


def test_more_futures_extend_the_same_ones():
    few, many = (tsedu.simulate_futures(rubber.model(), 6, n).paths for n in (3, 50))
    assert np.allclose(few, many.iloc[:, :3])


def test_each_one_step_row_is_the_forecast_from_the_month_before():
    fit = rubber.model()
    steps = tsedu.one_step_forecasts(fit, level=80)
    for known in (10, 30, 48):
        expected = fit.apply(fit.y.iloc[:known]).forecast(1, level=80)
        assert np.allclose(steps.loc[expected.index, expected.columns], expected)
