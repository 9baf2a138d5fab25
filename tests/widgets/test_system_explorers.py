import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sweeping import sweep

import tsedu
from tsedu import DataError, widgets

rng = np.random.default_rng(0)
TOWNS = pd.DataFrame(
    {
        "departures": [40, 25, 30, 12, 18, 22],
        "population": [9e4, 5e4, 7e4, 1e4, 3e4, 4e4],
        "lat": rng.uniform(50, 51, 6),
        "lon": rng.uniform(-2, 0, 6),
    },
    ["Ashby-de-la-Zouch", "Bath", "Costs $5", "Deal", "Ely", "Frome"],
)
ROADS = tsedu.load("uk_road_casualties").assign(ones=1.0)[:60]
X, Y = ROADS[["kms", "petrol_price"]], ROADS[["drivers", "front", "rear"]]
OWN_DATA = {
    "gravity": TOWNS,
    "balancing": TOWNS,
    "flow_score": (
        rng.integers(0, 50, (6, 6)),
        TOWNS["population"].to_numpy(),
        tsedu.great_circle(TOWNS["lat"], TOWNS["lon"]).to_numpy(),
    ),
    "total_limit": (X, Y),
    "limit_coverage": (X, Y),
    "sure": {"front": (Y["front"], ROADS[["ones", "kms"]]), "rear": (Y["rear"], X)},
}


@pytest.mark.parametrize("name", OWN_DATA)
def test_own_data_works_and_a_lone_series_is_explained(name):
    explorer = getattr(widgets, f"{name}_explorer")
    assert sweep(explorer(OWN_DATA[name]), count=2) == []
    with pytest.raises(DataError, match="needs|dict"):
        explorer(Y["front"])


def test_the_gravity_view_is_the_formula_until_it_is_balanced():
    explorer = widgets.gravity_explorer().set(theta=0.5, tau=3.0)
    h, d, flows = explorer.names["population"], explorer.names["distance"], explorer.result[1]
    ratio = (h["FR"] / h["PL"]) ** 0.5 / (d.loc["DE", "FR"] / d.loc["DE", "PL"]) ** 3
    assert flows.loc["DE", "FR"] / flows.loc["DE", "PL"] == pytest.approx(ratio)
    assert_allclose(explorer.set(balance=True).result[1].sum(axis=1), explorer.names["departures"])


def test_an_impossible_balance_is_a_message():
    explorer = widgets.gravity_explorer(TOWNS.assign(departures=[400, 25, 30, 12, 18, 22]))
    assert not explorer.message and "Zouch sends 400" in explorer.set(balance=True).message


def test_the_held_out_count_is_that_of_the_limits_shown():
    explorer = widgets.total_limit_explorer((X, Y)).set(level=60)
    limits = tsedu.fit_linear(X[:48], Y[:48].sum(axis=1)).forecast(X[48:], level=20)["upper"]
    assert f"prediction limit for {(Y[48:].sum(axis=1) <= limits).sum()}." in explorer.readout


def test_with_nothing_missing_dropping_is_keeping_and_no_estimate_is_indefinite():
    view = widgets.sure_explorer().set(missing=0, correlation=0.5).result
    assert view["sd"].loc[0, "drop"] == pytest.approx(view["sd"].loc[0, "keep"])
    assert not view["estimates"]["indefinite"].any()
