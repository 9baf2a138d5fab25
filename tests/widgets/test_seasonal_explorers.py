import numpy as np
import pytest
from sweeping import check_view, run_code

import tsedu
from tsedu import widgets

NAMES = [
    "tier_chart", "seasonal_test", "moving_average", "census", "bls", "harmonics",
    "adjustment_methods", "holt_winters",
]  # fmt: skip
GAS = tsedu.load("uk_gas")["gas"].iloc[2:41]
UNDATED = np.sin(np.arange(45) * 2 * np.pi / 7) + np.random.default_rng(0).normal(0, 0.2, 45)


@pytest.mark.parametrize("name", NAMES)
def test_each_runs_on_quarters_from_mid_year_and_on_undated_values_around_zero(name):
    make = getattr(widgets, f"{name}_explorer")
    for explorer in (make(GAS), make(UNDATED, period=7)):
        assert not explorer.message
        check_view(explorer)
        run_code(explorer)


def test_a_series_can_be_imitated():
    explorer = widgets.components_explorer(GAS)
    check_view(explorer)
    assert "your series" in explorer.figure.panels[0].frame.legend
    assert len(explorer.result.y) == 44


def test_a_trend_fools_the_f_test_until_it_is_removed():
    explorer = widgets.seasonal_test_explorer().set(season=0, growth=30)
    assert explorer.result[1].p_season < 0.01
    assert explorer.set(detrend=True).result[1].p_season > 0.9


def test_bls_explains_why_it_has_no_fifth_iteration():
    assert "iteration 3 is final" in widgets.bls_explorer().set(iteration=5, limit=5.0).message


def test_the_surface_passes_through_the_constants_on_the_sliders():
    fit = widgets.holt_winters_explorer().set(A=0.2, C=0.0, D=0.8).result
    assert fit.surface("A", "D", 6).iloc[4, 1] == pytest.approx(fit.sse)


def test_only_months_and_quarters_can_be_imitated():
    assert not widgets.components_explorer(GAS.tolist(), period=4).message
    with pytest.raises(tsedu.DataError, match="months or quarters"):
        widgets.components_explorer(UNDATED + 5, period=7)
