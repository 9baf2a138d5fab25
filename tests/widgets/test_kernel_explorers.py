"""The bandwidth and single-index explorers, on data whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from sweeping import sweep

from tsedu import DataError, widgets


def test_bandwidth_explorer_shows_the_weights_of_eq_10():
    x, y = np.array([0.0, 1, 2, 4]), np.array([1.0, 3, 2, 8])
    explorer = widgets.bandwidth_explorer((x, y)).set(bandwidth=1.0, point=1.5)
    kernel = np.exp(-0.5 * (x - 1.5) ** 2)
    np.testing.assert_allclose(explorer.result.fit.weights(1.5), kernel / kernel.sum())
    assert f"is {kernel @ y / kernel.sum():.2f}," in explorer.readout


@pytest.mark.parametrize("unit", [1e-4, 1e7])
def test_bandwidth_explorer_takes_any_units(unit):
    x = np.linspace(1, 5, 30)
    table = pd.DataFrame({"x": unit * x, "y": np.sin(x) / unit})
    assert sweep(widgets.bandwidth_explorer(table), count=2) == []


def test_single_index_explorer_dips_at_the_true_angle():
    X = np.random.default_rng(0).normal(size=(60, 2))
    Z = (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)
    explorer = widgets.single_index_explorer((X * [1, 1000], np.tanh(Z @ [0.5, 0.866])))
    turn = explorer.set(angle=60).result
    assert turn.profile["left out"].idxmin() == pytest.approx(60, abs=4)
    assert turn.fit.cv == pytest.approx(turn.profile.loc[60, "left out"])


def test_the_wrong_shape_of_data_is_explained():
    with pytest.raises(DataError, match="Pass a pair"):
        widgets.bandwidth_explorer(pd.Series([1, 2, 3]))
    with pytest.raises(DataError, match="two regressors"):
        widgets.single_index_explorer(([1, 2, 3, 4], [2, 1, 4, 3]))
