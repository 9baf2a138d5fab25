"""Table checks, least squares, the generalised linear model, selection and outliers."""

import numpy as np
import pandas as pd
import pytest

import tsedu
from tsedu import DataError

sm = pytest.importorskip("statsmodels.api")


@pytest.fixture(scope="module")
def firms():
    table = tsedu.load("grunfeld").set_index(["firm", "year"])
    return table[["value", "capital"]], table["invest"]


@pytest.mark.parametrize("intercept", [True, False])
def test_linear_fit_matches_statsmodels(firms, intercept):
    X, y = firms
    design = sm.add_constant(X) if intercept else X
    ours, theirs = tsedu.fit_linear(X, y, intercept), sm.OLS(y, design).fit()
    np.testing.assert_allclose(ours.params, theirs.params)
    np.testing.assert_allclose(ours.covariance, theirs.cov_params())
    np.testing.assert_allclose(ours.p_values, theirs.pvalues, rtol=1e-6)
    np.testing.assert_allclose(
        [ours.r2, ours.adjusted_r2, ours.f, ours.p_f],
        [theirs.rsquared, theirs.rsquared_adj, theirs.fvalue, theirs.f_pvalue],
    )
    limits = theirs.get_prediction(design[:5]).conf_int(obs=True, alpha=0.1)
    np.testing.assert_allclose(ours.forecast(X[:5], 90)[["lower", "upper"]], limits)


def test_slopes_are_unbiased_and_limits_cover():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(12, 2))
    slopes, covered = [], []
    for _ in range(250):
        y = 1 + X @ [2, -1] + rng.normal(size=12)
        fit = tsedu.fit_linear(X[:10], y[:10])
        limits = fit.forecast(X[10:], 80)
        slopes.append(fit.params["x1"])
        covered.extend((limits["lower"] < y[10:]) & (y[10:] < limits["upper"]))
    assert abs(np.mean(slopes) - 2) < 3 * np.std(slopes) / np.sqrt(250)
    assert np.mean(covered) == pytest.approx(0.8, abs=0.06)


@pytest.mark.parametrize("fitter", [tsedu.fit_linear, tsedu.fit_glm, tsedu.backward_select])
def test_units_and_row_order_do_not_matter(firms, fitter):
    X, y = firms
    other = X * [1e-6, 1e9] + [5, 0]
    rescaled = fitter(other, 1000 * y[::-1]).predict(other[["capital", "value"]])
    np.testing.assert_allclose(rescaled, 1000 * fitter(X, y).predict(X), rtol=1e-6)


TABLE = pd.DataFrame({"a": [1.0, 2, 3, 4, 5, 7], "b": [2.0, 1, 5, 3, 9, 4]}, index=list("uvwxyz"))
Y = pd.Series([1.0, 3, 2, 5, 4, 8], TABLE.index, name="flow")


@pytest.mark.parametrize("fitter", [tsedu.fit_linear, tsedu.fit_glm, tsedu.fit_single_index])
@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        (TABLE.assign(c=TABLE["a"] - 2 * TABLE["b"]), Y, "c is collinear with a, b"),
        (TABLE.assign(c=3), Y, "c is constant"),
        (TABLE.assign(c=0), Y, "c is zero in every row"),
        (TABLE.mask(TABLE == 9), Y, "missing cells: b in row y"),
        (TABLE.mask(TABLE == 9).astype("Float64"), Y, "missing cells: b in row y"),
        (TABLE.replace(9, np.inf), Y, "infinite cells: b in row y"),
        (TABLE, Y.mask(Y == 8), "flow in row z"),
        (TABLE.assign(b=list("12x456")), Y, "text, such as 'x' in row w"),
        (TABLE.assign(b=pd.date_range("2000", periods=6)), Y, "Column b of X holds datetime"),
        (TABLE, Y.rename({"u": "t"}), "y has no row u, and X has no row t"),
        (TABLE, Y.rename({"u": "v"}), "more than one row called v"),
        (TABLE, [1, 2, 3], "X has 6 rows and y has 3"),
        (TABLE[["a", "a"]], Y, "more than one column called a"),
        (TABLE, TABLE, "must be one column"),
        (TABLE[:3], Y[:3], "need at least"),
        (TABLE[:0], Y[:0], "is empty"),
        (TABLE, Y * 0 + 2, "flow is constant"),
        ([[1, 2], [3]], [1, 2], "same number of values"),
    ],
)
def test_unusable_tables_are_explained(fitter, X, y, message):
    with pytest.raises(DataError, match=message):
        fitter(X, y)


def test_new_rows_may_come_in_any_form():
    fit = tsedu.fit_linear(TABLE, Y)
    for row in ([3, 5], [[3, 5]], {"b": 5, "a": 3}, TABLE.loc["w"], TABLE.assign(c="x")[2:3]):
        assert fit.predict(row).tolist() == pytest.approx([fit.fitted["w"]])
    with pytest.raises(DataError, match="new rows lack b"):
        fit.predict(TABLE[["a"]])


def test_labels_stay_text():
    assert "<b>" not in tsedu.fit_linear(TABLE.rename(columns={"a": "<b>"}), Y)._repr_html_()


@pytest.mark.parametrize(
    ("link", "family"), [("log", "Poisson"), ("logit", "Binomial"), ("identity", "Gaussian")]
)
def test_glm_matches_statsmodels(link, family):
    rng = np.random.default_rng(1)
    X = rng.normal(size=(80, 2))
    y = rng.poisson(np.exp(X @ [0.8, -0.4])) if link == "log" else rng.beta(np.exp(X[:, 0]), 2)
    ours = tsedu.fit_glm(X, y, link)
    theirs = sm.GLM(y, sm.add_constant(X), getattr(sm.families, family)()).fit(tol=1e-12)
    dispersion = theirs.pearson_chi2 / theirs.df_resid
    np.testing.assert_allclose(ours.params, theirs.params, rtol=1e-6)
    np.testing.assert_allclose(ours.stderr, theirs.bse * np.sqrt(dispersion / theirs.scale), 1e-5)
    assert ours.converged


def test_glm_explains_impossible_values_and_runaway_coefficients():
    with pytest.raises(DataError, match="outside that range in row u"):
        tsedu.fit_glm(TABLE, Y - 2)
    split = tsedu.fit_glm([1, 2, 3, 4, 5, 6], [0, 0, 0, 1, 1, 1], "logit")
    assert not split.converged and "still growing" in repr(split)


def test_selection_drops_one_at_a_time():
    rng = np.random.default_rng(2)
    X = pd.DataFrame(rng.normal(size=(60, 2)), columns=["real", "noise"])
    X["twin"] = X["real"] + rng.normal(0, 0.02, 60)
    y = X["real"] + rng.normal(size=60)
    assert (tsedu.fit_linear(X, y).p_values[["real", "twin"]] > 0.05).all()
    chosen = tsedu.backward_select(X, y)
    assert chosen.kept in (["real"], ["twin"]) and len(chosen.steps) == 2
    assert "Even the last" in repr(tsedu.backward_select(X[["noise"]], y))


def test_mahalanobis_follows_from_leverage_in_any_units(firms):
    X, y = firms
    leverage, n = sm.OLS(y, sm.add_constant(X)).fit().get_influence().hat_matrix_diag, len(y)
    for table in (X, X * [1e-6, 1e6] + 3):
        np.testing.assert_allclose(tsedu.mahalanobis(table) ** 2, (n - 1) * (leverage - 1 / n))


def test_default_threshold_flags_one_normal_row_in_forty():
    rng = np.random.default_rng(3)
    found = tsedu.find_outliers(rng.multivariate_normal([0, 5], [[1, 2], [2, 9]], 20_000))
    assert found.flagged.mean() == pytest.approx(0.025, abs=0.004)
    assert len(found.kept) + len(found.removed) == 20_000
    np.testing.assert_allclose(tsedu.mahalanobis(found.boundary(), found.X), found.threshold)
