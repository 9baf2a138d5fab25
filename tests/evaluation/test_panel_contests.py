"""Tests of models on a panel, and the explorers that show them."""

import numpy as np
import pandas as pd
import pytest

import tsedu
from tsedu import DataError, widgets
from tsedu.evaluation.panels import TESTS, splits


@pytest.fixture(scope="module")
def air():
    rows = tsedu.papers.eu.air_panel().query("year <= 2008")
    return rows[["population_m", "gdp_per_head"]], rows["pax_total"] / 1e6, rows["area_km2"]


def line(X, y, new):
    beta = np.linalg.lstsq(np.column_stack([np.ones(len(X)), X]), y)[0]
    return beta[0] + new.to_numpy() @ beta[1:]


def test_no_forecast_sees_its_year_and_no_unseen_one_its_country(air):
    index, scored_once = air[0].index, 0
    for fitted, scored in splits(index, "unseen"):
        assert not set(index[fitted].unique("geo")) & set(index[scored].unique("geo"))
        assert index[fitted].unique("year").max() == 2007
        scored_once += scored
    assert (scored_once == (index.get_level_values("year") == 2008)).all()


def test_contest_scores_scaled_models_in_the_original_units(air):
    X, y, area = air
    early, root = X.index.get_level_values("year") < 2008, np.sqrt(area)
    models = {"scaled": tsedu.scaled_model(tsedu.fit_linear, root)}
    errors = tsedu.panel_contest(models, X.sample(frac=1, random_state=0), y).rmse
    misses = y[~early] - root[~early] * line(X[early], (y / root)[early], X[~early])
    assert errors.loc["scaled", "last year"] == pytest.approx(np.sqrt((misses**2).mean()))
    change = y.xs(2008, level="year") - y.xs(2007, level="year")
    assert errors.loc["previous year", "last year"] == pytest.approx(np.sqrt((change**2).mean()))
    assert np.isnan(errors.loc["previous year", "unseen"])


def test_a_gap_in_a_record_is_reported_not_bridged(air):
    X, y = (table.drop(("AT", 2007)) for table in air[:2])
    contest = tsedu.panel_contest({"linear": tsedu.fit_linear}, X, y, tests="last year")
    assert "without AT 2008" in repr(contest)


def test_unusable_panels_are_explained(air):
    X, y, area = air
    with pytest.raises(DataError, match="labelled by country"):
        tsedu.panel_contest({"linear": tsedu.fit_linear}, X.to_numpy(), y.to_numpy())
    with pytest.raises(DataError, match="Pass the function"):
        tsedu.panel_contest({"linear": tsedu.fit_linear(X, y)}, X, y)
    with pytest.raises(DataError, match="scale is missing.* AT 2004"):
        tsedu.scaled_model(tsedu.fit_linear, area[1:])(X, y)
    with pytest.raises(DataError, match="too few"):
        tsedu.trim_and_forecast(X, y, 0.01)


@pytest.mark.parametrize("test", TESTS)
def test_contest_explorer_agrees_with_refitting_everything(air, test):
    X, y, area = air

    def two_steps(X, y):
        fit = tsedu.fit_linear(X, y)
        return tsedu.apply_single_index(X, y, fit.params[X.columns], 0.2 * fit.fitted.std(ddof=0))

    fitters = {"linear": tsedu.fit_linear, "single index": two_steps}
    models = {name: tsedu.scaled_model(fitter, area) for name, fitter in fitters.items()}
    slow = tsedu.panel_contest(models, X, y, tests=[test]).forecasts[test]
    shown = widgets.contest_explorer((X, y), scales={"area": area}).set(test=test, scale="area")
    pd.testing.assert_frame_equal(shown.result.forecasts, slow, check_like=True)


def test_outlier_explorer_refits_without_the_far_rows(air):
    X, y, _ = air
    early = X.index.get_level_values("year") < 2008
    gaps = (X - X[early].mean()).to_numpy()
    inside = np.einsum("ij,jk,ik->i", gaps, np.linalg.inv(X[early].cov()), gaps) <= 4
    view = widgets.outlier_explorer(X.assign(y=y)).set(threshold=2.0).result
    after = line(X[early & inside], y[early & inside], X[~early])
    np.testing.assert_allclose(view.forecasts["after"], after)
    kept = (y[~early] - after)[inside[~early]]
    assert view.rmse.loc["after", "kept rows"] == pytest.approx(np.sqrt((kept**2).mean()))


def test_trimming_copes_when_a_gradation_loses_its_class(air):
    X, y, _ = air
    graded = X.assign(large=X["population_m"] > 80)
    after = [
        tsedu.trim_and_forecast(table, y, 2.5, measured_on=X.columns).forecasts["after"]
        for table in (graded, X)
    ]
    np.testing.assert_allclose(*after)


def test_labels_that_would_scramble_time_are_refused(air):
    X, y, _ = air
    table = X.assign(y=y)
    words = table.rename(index=dict(enumerate(["Jan", "Feb", "Mar", "Apr", "May"], 2004)))
    for bad in (table.swaplevel(), table.swaplevel().rename_axis([None, None]), words):
        with pytest.raises(DataError, match="second row label"):
            tsedu.panel_contest({"line": tsedu.fit_linear}, bad[X.columns], bad["y"])
    for explorer in (widgets.contest_explorer, widgets.outlier_explorer):
        with pytest.raises(DataError, match="set_index"):
            explorer(table.reset_index())


def test_years_may_be_text_that_sorts_into_time_order(air):
    X, y, _ = air
    seasons = {year: f"{year}/{year + 1}" for year in range(2004, 2009)}
    plain, text = (
        tsedu.panel_contest({"line": tsedu.fit_linear}, X.rename(index=k), y.rename(index=k)).rmse
        for k in ({}, seasons)
    )
    pd.testing.assert_frame_equal(plain, text)
