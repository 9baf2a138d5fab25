"""Every numeric table and figure of the paper, recomputed as far as its printed inputs allow."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from ...arima.diagnostics import portmanteau
from ...arima.fit import fit_arima
from ...arima.forecasting import psi_variances
from ...series.correlation import by_lag, durbin_levinson
from ..comparison import Comparison, compare
from ..replication import Entry, Status
from ..tables import printed
from .case_study import (
    MONTHS_FITTED,
    correlations,
    forecasts,
    model,
    printed_numbers,
    printed_standard_errors,
    process,
)

CHANGES = MONTHS_FITTED - 1
RESIDUALS = CHANGES - 2  # conditional least squares gives up p = 2 more
_RESIDUAL_FIGURE = {"RSS1": 10, "RSS2": 11}


def refitted_coefficients() -> Comparison:
    """Equation 15 against the same orders fitted to the 49 printed prices."""
    given = model()
    return compare(given.params, fit_arima(given.y, given.order, transform="sqrt").params, 0.05)


def standard_errors(figure: int, n: int) -> Comparison:
    """The column of standard errors in Figure 6, 10 or 11."""
    return compare(correlations(figure)["std_error"], printed_standard_errors(n), 0.0005)


def partial_autocorrelations() -> Comparison:
    """Figure 7 from Figure 6, with its standard error of 1/√n."""
    partials = by_lag(durbin_levinson(correlations(6)["value"].to_numpy())[0], "value")
    return compare(correlations(7), partials.to_frame().assign(std_error=CHANGES**-0.5), 0.0015)


def point_forecasts() -> Comparison:
    """Table 1's forecasts."""
    return compare(forecasts()["forecast"], model().forecast(12)["forecast"], 0.01)


def limits(grade: str) -> Comparison:
    """Table 1's limits from the prices; Table 2's around its printed forecasts."""
    table = forecasts(grade)
    if grade == "RSS1":
        return compare(table[["lower", "upper"]], model().forecast(12), 0.1)
    root, half = np.sqrt(table["forecast"]), ndtri(0.975) * psi_variances(process(grade), 12) ** 0.5
    ours = pd.DataFrame({"lower": (root - half) ** 2, "upper": (root + half) ** 2})
    return compare(table[["lower", "upper"]], ours, 0.05)


def rss2_recursion() -> Comparison:
    """Table 2's forecasts for April on, each from the three before it by equation 16."""
    table, weights = forecasts("RSS2")["forecast"], -process("RSS2").generalised_ar[1:]
    ours = sum(w * np.sqrt(table).shift(k) for k, w in enumerate(weights, 1)) ** 2
    return compare(table.iloc[3:], ours, 0.015)


def percentage_errors(grade: str) -> Comparison:
    """The error column of Table 1 or 2, and its average."""
    table = forecasts(grade).dropna()
    errors = 100 * (table["actual"] - table["forecast"]).abs() / table["actual"]
    return compare(
        dict(table["error_pct"]) | {"average": printed_numbers(grade)["mean_error_pct"]},
        dict(errors) | {"average": errors.mean()},
        0.006,
    )


def january_forecast() -> Comparison:
    """The one forecast that Figure 8 gives as a number."""
    given = printed_numbers("RSS1")["forecast_obs_145"]
    return compare([given], [model().forecast(1)["forecast"].iloc[0]], 0.0005)


def one_step_sides() -> Comparison:
    """Whether Figure 8 draws each price above (1) or below (−1) its forecast, +."""
    fit = model()
    marks = printed("rubber", "figure8_marks")["marks"].set_axis(fit.y.index)
    marks = marks[fit.fitted.index].str.strip(".")
    marks = marks[(marks.str.len() == 2) & marks.str.contains("+", regex=False)]
    return compare(marks.str.startswith("+") * 2 - 1, np.sign(fit.y - fit.fitted), 0)


def chi_square(grade: str, kind: str = "ljung-box", n: int = RESIDUALS) -> Comparison:
    """The statistics of Table 3 or 4, from the residual autocorrelations of Figure 10 or 11."""
    table = printed("rubber", "chi_square_tables")
    given = table[table["series"] == grade].set_index("lag")["chi_square"]
    r = correlations(_RESIDUAL_FIGURE[grade])["value"]
    return compare(
        given, [portmanteau(r.iloc[:k], n, 4, kind).statistic for k in given.index], 0.05
    )


def probabilities() -> Comparison:
    """The probabilities of Tables 3 and 4, from their printed statistics."""
    table = printed("rubber", "chi_square_tables").set_index(["series", "lag"])
    lags = table.index.get_level_values("lag").to_numpy()
    return compare(table["probability"], chdtrc(lags - 4, table["chi_square"].to_numpy()), 0.001)


_ERROR_RULE = (
    "The standard errors are √((n − k − 2)/(n(n + 2))) with n = {}; the count is of those."
)
_LJUNG_BOX = (
    "The statistic is Ljung and Box's, from Figure {}, with n = 141 (144 − d − p). Equation 17 "
    "states Box and Pierce's with n = 143, which gives {} at lag 40. Either way the model passes."
)

ENTRIES = [
    Entry("Equations 15-16", "fitted coefficients", Status.NO_INPUTS,
          "Our copy gives only 49 of the 144 RSS 1 prices, and none for RSS 2. Those 49 do not "
          "recover equation 15: their best fit lies on the boundary.", refitted_coefficients),
    Entry("Figures 1-5 and 9", "sketches and plots", Status.NO_INPUTS,
          "The scan has their captions but none of their numbers."),
    Entry("Figure 6", "RSS 2 autocorrelations", Status.NO_INPUTS, _ERROR_RULE.format(CHANGES),
          partial(standard_errors, 6, CHANGES)),
    Entry("Figure 7", "RSS 2 partial autocorrelations", Status.REPRODUCES,
          "From Figure 6 by the Yule-Walker equations (11-12), with standard errors of 1/√143.",
          partial_autocorrelations),
    Entry("Table 1", "RSS 1 forecasts", Status.REPRODUCES,
          "Equation 15 on the roots of the 49 prices, squared back.", point_forecasts),
    Entry("Table 1", "RSS 1 limits", Status.REPRODUCES,
          "June's upper limit is printed as 248.75; symmetry on the root scale gives 284.75.",
          partial(limits, "RSS1")),
    Entry("Table 1", "RSS 1 percentage errors", Status.REPRODUCES,
          "July's is printed as 2.43 and is 2.40.", partial(percentage_errors, "RSS1")),
    Entry("Table 2", "RSS 2 forecasts", Status.NO_INPUTS,
          "Our copy has no RSS 2 history. From April on, each forecast follows from the three "
          "before it by equation 16.", rss2_recursion),
    Entry("Table 2", "RSS 2 limits", Status.REPRODUCES,
          "From equation 16, around the printed forecasts.", partial(limits, "RSS2")),
    Entry("Table 2", "RSS 2 percentage errors", Status.REPRODUCES, "",
          partial(percentage_errors, "RSS2")),
    Entry("Figure 8", "the forecast for January 1982", Status.REPRODUCES, "", january_forecast),
    Entry("Figure 8", "one-step forecasts", Status.REPRODUCES,
          "They are drawn, not tabulated. Where price and forecast have separate marks, the count "
          "is of those drawn on the side that we compute.", one_step_sides),
    Entry("Figure 10", "RSS 1 residual autocorrelations", Status.NO_INPUTS,
          _ERROR_RULE.format(RESIDUALS), partial(standard_errors, 10, RESIDUALS)),
    Entry("Figure 11", "RSS 2 residual autocorrelations", Status.NO_INPUTS,
          _ERROR_RULE.format(RESIDUALS) + " The text says that no value exceeds two standard "
          "errors; lag 21 does (−0.167 against 0.154), as one in 40 may well by chance.",
          partial(standard_errors, 11, RESIDUALS)),
    Entry("Table 3", "RSS 1 chi-square statistics", Status.CONVENTION,
          _LJUNG_BOX.format(10, 20.79), partial(chi_square, "RSS1")),
    Entry("Table 4", "RSS 2 chi-square statistics", Status.CONVENTION,
          _LJUNG_BOX.format(11, 21.38), partial(chi_square, "RSS2")),
    Entry("Tables 3-4", "probabilities", Status.REPRODUCES,
          "The upper tail of χ² on lag − 4 degrees of freedom.", probabilities),
]  # fmt: skip
