import tracemalloc
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

import tsedu
from tsedu import DataError, fit_sur, study_missing_rows

SIGMA = np.array([[1, 0.7, 0.3], [0.7, 2, -0.4], [0.3, -0.4, 1.5]])


def system(rows, seed=0, noise=None):
    """Equations on the given rows, each shuffled, whose coefficients are 1, 2 and 3."""
    rng, count = np.random.default_rng(seed), 1 + max(map(max, rows))
    noise = np.random.default_rng(seed + 1) if noise is None else noise
    errors = noise.multivariate_normal(np.zeros(3), SIGMA, count, method="cholesky")
    equations = {}
    for i, kept in enumerate(map(rng.permutation, rows)):
        X = pd.DataFrame({"ones": 1.0, f"u{i}": rng.normal(size=len(kept))}, kept)
        X[f"w{i}"] = rng.normal(size=len(kept))
        equations["abc"[i]] = (X @ [1, 2, 3] + errors[kept, i], X)
    return equations


UNEQUAL = [range(40), range(8, 50), [*range(15), *range(25, 45)]]
NEW = pd.DataFrame({"ones": 1.0, "u0": 0.5, "w0": -1, "u1": 2, "w1": 0, "u2": 1, "w2": 1}, ["new"])


def pairing(first, second):
    return np.equal.outer(first.index.to_numpy(), second.index.to_numpy()).astype(float)


@pytest.mark.parametrize(
    ("method", "firm", "params", "stderr"),
    [
        ("ols", "General Electric", [-9.9563, 0.0266, 0.1517], None),
        ("ols", "Westinghouse", [-0.5094, 0.0529, 0.0924], None),
        ("gls", "General Electric", [-27.7193, 0.0383, 0.1390], [27.0328, 0.0133, 0.0230]),
        ("gls", "Westinghouse", [-1.2520, 0.0576, 0.0640], [6.9563, 0.0134, 0.0489]),
    ],
)
def test_grunfelds_published_estimates(method, firm, params, stderr):
    data = tsedu.load("grunfeld").assign(ones=1.0).set_index(["firm", "year"]).sort_index()
    equations = {
        name: (data.loc[name, "invest"], data.loc[name, ["ones", "value", "capital"]])
        for name in ("General Electric", "Westinghouse")
    }
    fit = fit_sur(equations, method)
    assert_allclose(fit.params[firm], params, atol=5e-5)
    if stderr:
        assert_allclose(fit.stderr[firm], stderr, atol=5e-5)
    with pytest.raises(DataError, match="value differs from equation to equation"):
        fit.total(data.loc[firm])


def test_least_squares_follows_the_papers_matrix_formulas():
    equations = system(UNEQUAL)
    fit, variance = fit_sur(equations), 0
    for (i, (y1, X1)), (j, (y2, X2)) in product(equations.items(), repeat=2):
        D, A1, A2 = pairing(y1, y2), np.linalg.pinv(X1), np.linalg.pinv(X2)
        M1, M2 = np.eye(len(y1)) - X1.to_numpy() @ A1, np.eye(len(y2)) - X2.to_numpy() @ A2
        v = sum(M1[row] @ D @ M2[f] for row, f in np.argwhere(D))  # eq 60
        c = (M1 @ y1) @ D @ (M2 @ y2) / v  # eq 58
        assert_allclose([fit.divisors.loc[i, j], fit.residual_cov.loc[i, j]], [v, c])
        assert_allclose(fit.covariance(i, j), c * A1 @ D @ A2.T)  # eq 57
        variance += c * NEW[X1.columns].to_numpy() @ A1 @ D @ A2.T @ NEW[X2.columns].to_numpy().T
    assert_allclose(fit.total(NEW)["mean_sd"] ** 2, variance.item())  # eq 61


def test_gls_with_unequal_rows_is_the_stacked_formula():
    equations = system(UNEQUAL)
    fit = fit_sur(equations, "gls")
    omega = np.block(
        [
            [fit.residual_cov.loc[i, j] * pairing(y1, y2) for j, (y2, _) in equations.items()]
            for i, (y1, _) in equations.items()
        ]
    )
    ys, Xs = zip(*equations.values(), strict=True)
    X, weights = block_diag(*Xs), np.linalg.inv(omega)
    covariance = np.linalg.inv(X.T @ weights @ X)
    assert_allclose(pd.concat(fit.params), covariance @ X.T @ weights @ np.concatenate(ys))
    assert_allclose(fit.covariance("a", "c"), covariance[:3, 6:])


def test_shared_regressors_and_rows_give_multivariate_regression():
    air = tsedu.papers.eu.air_per_head()
    X, Y = air[["ones", "time", "log_area"]], air[["intra", "extra"]]
    joint, equations = tsedu.fit_multivariate(X, Y, intercept=False), {k: (Y[k], X) for k in Y}
    assert_allclose(fit_sur(equations).total(X, 80), joint.total(X, 80))
    assert_allclose(pd.DataFrame(fit_sur(equations, "gls").params), joint.params)


def test_the_fit_is_unbiased_and_its_limits_cover():
    noise, runs, found = np.random.default_rng(5), 200, []
    for _ in range(runs):
        fit = fit_sur(system(UNEQUAL[:2], noise=noise))
        total = fit.total(NEW, 90).iloc[0]
        value = 4 + noise.normal(0, SIGMA[:2, :2].sum() ** 0.5)
        covered = [total["mean_limit"] > 4, total["prediction_limit"] > value]
        found.append([*fit.params["b"], *np.ravel(fit.residual_cov), total["forecast"], *covered])
    gaps = np.mean(found, axis=0) - [1, 2, 3, *SIGMA[:2, :2].ravel(), 4, 0.9, 0.9]
    assert (np.abs(gaps) < 3 * np.std(found, axis=0) / runs**0.5).all()


def test_eq_58_is_unbiased_even_where_it_is_often_indefinite():
    study = study_missing_rows(system([range(20)] * 2))
    found = study.estimates(60, 0.7, runs=100_000)
    assert_allclose(found[["c11", "c22", "c12"]].mean(), [1, 1, 0.7], atol=0.006)
    assert (found["indefinite"] == (found["c12"] ** 2 > found["c11"] * found["c22"])).all()
    assert found["indefinite"].mean() > 0.1


@pytest.mark.parametrize("correlation", [-0.9, 0.7])
def test_the_studys_exact_precision_matches_simulated_forecasts(correlation):
    equations = system([range(30)] * 2)
    study = study_missing_rows(equations)
    present, sd = study.present(50), study.total_sd(correlation)
    assert present.all(axis=1).sum() == 15 and present.any(axis=1).all()
    rng = np.random.default_rng(0)
    errors = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], (20_000, 30))
    for column in ("drop", "keep"):
        miss = 0
        for i, (name, (_, X)) in enumerate(equations.items()):
            used = (present.all(axis=1) if column == "drop" else present[name]).to_numpy()
            X = X.loc[present.index].to_numpy()
            miss += study.sd[i] * errors[:, used, i] @ (X @ np.linalg.pinv(X[used])).T
        assert miss.std() == pytest.approx(sd.loc[50, column], rel=0.01)
    assert (sd["keep, GLS"] <= sd.min(axis=1) + 1e-12).all()


@pytest.mark.parametrize("method", ["ols", "gls"])
def test_units_do_not_matter(method):
    equations = system(UNEQUAL)
    base = fit_sur(equations, method)
    y, X = equations["b"]
    other = fit_sur(equations | {"b": (y[::-1] * 1e9, X * [1, 1e-6, 1e6])}, method)
    assert_allclose(other.params["a"], base.params["a"])
    assert_allclose(other.params["b"], base.params["b"] * [1e9, 1e15, 1e3])
    assert_allclose(other.residual_corr, base.residual_corr)


def test_dropping_is_fitting_the_complete_rows_and_says_what_went():
    equations = system(UNEQUAL[:2])
    dropped = fit_sur(equations, drop_incomplete=True)
    by_hand = fit_sur(
        {k: (y[range(8, 40)], X.loc[range(8, 40)]) for k, (y, X) in equations.items()}
    )
    assert_allclose(dropped.total(NEW), by_hand.total(NEW))
    assert sorted(dropped.dropped["a"]) == list(range(8)) and "Dropped from b" in repr(dropped)


def test_an_indefinite_estimate_is_shown_refused_where_it_matters_and_repairable():
    a = pd.Series([5, -5, 4, -4, 0.1, -0.1, 0.2, -0.2])
    b = pd.Series([-5, 5, -4, 4, 0.1, -0.1, 0.2, -0.2], [0, 1, 2, 3, 8, 9, 10, 11])
    equations = {"a": (a, pd.DataFrame({"ones": 1.0}, a.index))}
    equations["b"] = (b, pd.DataFrame({"ones": 1.0}, b.index))
    fit = fit_sur(equations)
    assert fit.indefinite and fit.residual_corr.iloc[0, 1] < -1 and "indefinite" in repr(fit)
    for call in (lambda: fit.total(NEW), lambda: fit_sur(equations, "gls")):
        with pytest.raises(DataError, match="repair=True"):
            call()
    for method in ("gls", "ols"):
        mended = fit_sur(equations, method, repair=True)
        assert mended.residual_corr.iloc[0, 1] == pytest.approx(-0.99)
        assert (mended.total(NEW)["prediction_sd"] > 0).all() and "no longer" in repr(mended)
    assert_allclose(np.diag(mended.residual_cov), [a.var(), b.var()])


def test_equations_with_no_shared_rows_say_so():
    fit = fit_sur(system([range(10), range(10, 20)]))
    assert fit.residual_cov.loc["a", "b"] == 0 and "check that their labels match" in repr(fit)


@pytest.mark.parametrize("method", ["ols", "gls"])
def test_memory_grows_with_the_rows_not_their_square(method):
    equations = system([range(20_000), range(2_000, 22_000)])
    tracemalloc.start()
    fit = fit_sur(equations, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6  # one 20,000 × 20,000 matrix would take 3.2 GB
    assert_allclose(fit.params["b"], [1, 2, 3], atol=0.04)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda y, X: (y, X.assign(again=X["u1"])), "equation 'b'.*again is collinear with u1"),
        (lambda y, X: (y.mask(y.index == 9), X), "missing cells.*row 9.*Other equations can keep"),
        (lambda y, X: (y.drop(9), X), "y has no row 9"),
        (lambda y, X: (y.rename({9: 10}), X.rename({9: 10})), "More than one row is called 10"),
        (lambda y, X: (y.to_numpy(), X.to_numpy()), "no row labels"),
        (lambda y, X: (X, y), "response first"),
        (lambda y, X: y, "pair"),
        (lambda y, X: (X["u1"], X), "fits exactly"),
        (lambda y, X: (y.iloc[:3], X.iloc[:3]), "at least 4 rows"),
    ],
)
def test_unusable_input_is_explained(change, message):
    equations = system(UNEQUAL[:2])
    with pytest.raises(DataError, match=message):
        fit_sur(equations | {"b": change(*equations["b"])})


def test_a_missing_intercept_is_pointed_out():
    equations = system(UNEQUAL)
    y, X = equations["a"]
    assert "no intercept" not in repr(fit_sur(equations))
    assert "a has no intercept" in repr(fit_sur(equations | {"a": (y, X.drop(columns="ones"))}))
