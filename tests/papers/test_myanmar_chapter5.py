"""Chapter V: the conventions behind its tables, and our engine on its four models."""

from dataclasses import replace

import numpy as np
import pytest

import tsedu
from tsedu.papers.myanmar import chapter5 as thesis
from tsedu.papers.myanmar import chapter5a_identification as identification
from tsedu.papers.myanmar import chapter5b_estimation as estimation
from tsedu.papers.myanmar import chapter5c_forecasts as forecasting
from tsedu.papers.myanmar.chapter5 import AIR_FREIGHT, PASSENGERS, RAIL, WATER

ENTRIES = [*identification.ENTRIES, *estimation.ENTRIES, *forecasting.ENTRIES]


def table(kind, column):
    return thesis.chapter5_table(thesis.table_number(kind, column))


def refit(y, constant):
    model = thesis.thesis_model(y.name)
    return tsedu.fit_arima(y, model.order, model.seasonal, constant)


def test_every_table_has_an_entry():
    numbers = {f"5.{k}" for k in range(1, 5)} | {f"A5.{k}" for k in range(1, 21)}
    assert numbers <= {entry.table for entry in ENTRIES}


@pytest.mark.parametrize(
    "check, matches",
    [
        (identification.autocorrelations, [183, 188, 186, 5]),
        (identification.partial_autocorrelations, [22, 20, 23, 21]),
        (estimation.grid, [41, 43, 43, 40]),
        (estimation.residuals, [70, 68, 59, 70]),
        (forecasting.residual_autocorrelations, [46, 15, 44, 37]),
        (forecasting.forecasts, [0, 0, 0, 0]),
    ],
)
def test_how_many_printed_cells_agree(check, matches):
    assert [check(column).matches for column in thesis.FORMS] == matches


@pytest.mark.parametrize("column", thesis.FORMS)
def test_the_acf_tables_are_not_of_the_raw_series(column):
    raw = identification.acf_table(thesis.observed(column))
    assert tsedu.compare(table("acf", column), raw, 0.005).matches < 192 / 5


def test_one_wrong_value_gives_all_of_table_a5_4():
    ours = identification.acf_table(identification.as_entered(WATER))
    assert tsedu.compare(table("acf", WATER), ours, 0.005).matches == 192


def test_one_wrong_sign_gives_all_of_table_a5_18():
    a = estimation.thesis_residuals(PASSENGERS)
    ours = tsedu.acf(tsedu.mistype(a, "1992-12", -23.35), 48)
    assert a["1992-12"] == pytest.approx(23.35)
    assert tsedu.compare(table("residual_acf", PASSENGERS), ours, 0.01).matches == 48


@pytest.mark.parametrize(
    "column, change, matches",
    [(AIR_FREIGHT, {"theta": 0}, 12), (PASSENGERS, {"phi": 0.53}, 12), (WATER, {"theta": 0}, 11)],
)
def test_three_forecast_tables_follow_from_other_coefficients(column, change, matches):
    other = replace(thesis.thesis_model(column), mean=0.0, **change)
    ours = tsedu.apply_arima(thesis.observed(column), other).forecast(12)["forecast"]
    assert tsedu.compare(table("forecasts", column), ours, 0.5).matches == matches


def test_the_rail_grid_has_a_valley_only_without_back_forecasts():
    grid = estimation.thesis_grid(RAIL)
    assert grid.idxmin().tolist() == [0.75, 0.75, 0.74, 0.99]
    assert grid.loc[0.0].tolist() == pytest.approx([47895] * 4)


def test_only_the_passenger_model_fails_ljung_box():
    residuals = {column: estimation.thesis_residuals(column) for column in thesis.FORMS}
    assert all(tsedu.box_pierce(a, 48, 1).passed for a in residuals.values())
    assert [c for c, a in residuals.items() if not tsedu.ljung_box(a, 48, 1).passed] == [PASSENGERS]


@pytest.mark.parametrize("column, order", [(PASSENGERS, (1, 1, 0)), (WATER, (0, 1, 1))])
def test_the_models_that_the_thesis_rejects_fail_its_test(column, order):
    assert not tsedu.fit_arima(thesis.observed(column), order, constant=True).box_pierce(48).passed


# Reference values, computed apart from this package from the exact Gaussian likelihood of w.
@pytest.mark.parametrize(
    "column, coefficient, mean, sigma2, loglik",
    [
        (AIR_FREIGHT, -0.333, -0.23, 39351, -483.11),
        (PASSENGERS, -0.518, -0.114, 55.2, -243.31),
        (RAIL, 1.000, -0.33, 330.6, -318.28),
        (WATER, 0.444, -0.79, 254.4, -297.49),
    ],
)
def test_maximum_likelihood(column, coefficient, mean, sigma2, loglik):
    fit = refit(thesis.observed(column), constant=True)
    assert fit.params.iloc[0] == pytest.approx(coefficient, abs=0.0005)
    assert fit.params["mean"] == pytest.approx(mean, abs=0.005)
    assert fit.sigma2 == pytest.approx(sigma2, rel=0.001)
    assert fit.loglik == pytest.approx(loglik, abs=0.005)
    assert fit.converged and fit.on_boundary == (column == RAIL)


@pytest.mark.parametrize("column", [AIR_FREIGHT, PASSENGERS, WATER])
def test_standard_errors_match_the_curvature_of_a_dense_likelihood(column):
    fit, w = refit(thesis.observed(column), constant=True), thesis.differences_of(column).to_numpy()
    lag = np.abs(np.subtract.outer(range(len(w)), range(len(w))))

    def loglik(c, mean):
        ma = (1 + c * c) * (lag == 0) - c * (lag == 1)
        cov = c**lag / (1 - c * c) if column == PASSENGERS else ma
        S = (w - mean) @ np.linalg.solve(cov, w - mean)
        return -(len(w) * np.log(S) + np.linalg.slogdet(cov)[1]) / 2

    at, size = fit.params.to_numpy(), np.array([1e-3, 1e-3 * w.std()])
    curvature = [
        [
            sum(i * j * loglik(*(at + i * u + j * v)) for i in (1, -1) for j in (1, -1))
            for v in np.diag(size)
        ]
        for u in np.diag(size)
    ] / (4 * np.outer(size, size))
    assert fit.stderr.to_numpy() == pytest.approx(
        np.linalg.inv(-curvature).diagonal() ** 0.5, rel=0.002
    )


def test_on_the_boundary_only_the_mean_has_a_standard_error():
    fit, n = refit(thesis.observed(RAIL), constant=True), 71
    cov = fit.sigma2 * (2 * np.eye(n) - np.eye(n, k=12) - np.eye(n, k=-12))
    assert np.isnan(fit.stderr["Theta1"])
    assert fit.stderr["mean"] == pytest.approx(np.linalg.inv(cov).sum() ** -0.5, rel=0.001)


# Reference MASE for 1995 after fitting to 1989-94: the thesis's form with and without a constant,
# seasonal naive, the airline model, and the airline model of logs.
@pytest.mark.parametrize(
    "column, expected",
    [
        (AIR_FREIGHT, [0.726, 0.692, 0.710, 0.670, 0.652]),
        (PASSENGERS, [0.606, 0.610, 0.774, 0.259, 0.387]),
        (RAIL, [4.307, 3.757, 1.089, 3.028, 1.928]),
        (WATER, [0.836, 0.663, 0.541, 0.599, 0.609]),
    ],
)
def test_hold_out_errors(column, expected):
    past, actual = thesis.observed(column)[:"1994"], thesis.observed(column)["1995":]
    fits = [refit(past, True), refit(past, False), tsedu.seasonal_naive(past)]
    fits += [tsedu.fit_arima(past, (0, 1, 1), (0, 1, 1), transform=how) for how in (None, "log")]
    scores = tsedu.accuracy(actual, {k: fit.forecast(12) for k, fit in enumerate(fits)}, past)
    assert scores["MASE"].tolist() == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize(
    "call",
    [
        lambda: thesis.thesis_model("rail"),
        lambda: thesis.chapter5_table("A5.21"),
        lambda: estimation.thesis_grid("rail"),
    ],
)
def test_bad_requests_are_explained(call):
    with pytest.raises(tsedu.DataError):
        call()
