"""Daud's printed models, forecasts and correlations, with dates and in our signs."""

import numpy as np
import pandas as pd

from ...arima.fit import apply_arima
from ...arima.process import ArimaProcess
from ...arima.results import ArimaFit
from ...data.datasets import load
from ...series.checks import one_of
from ..tables import printed

GRADES = ("RSS1", "RSS2")
MONTHS_FITTED = 144


def printed_numbers(grade: str) -> pd.Series:
    """One grade's single numbers, by name."""
    one_of(grade, "grade", GRADES)
    table = printed("rubber", "scalars")
    return table[table["series"] == grade].set_index("name")["value"]


def process(grade: str = "RSS1") -> ArimaProcess:
    """Equation 15 (RSS1) or 16 (RSS2): an ARIMA(2,1,2) process for the root of the price.

    The paper prints the factors with plus signs, so each φ and θ is minus the printed number.

    >>> process().equation()
    '(1 + 0.111B + 0.577B²)(1 − B) zₜ = (1 + 0.398B + 0.738B²) aₜ'
    """
    given = printed_numbers(grade)
    return ArimaProcess(
        phi=-given[["ar_poly_B1", "ar_poly_B2"]],
        theta=-given[["ma_poly_B1", "ma_poly_B2"]],
        d=1,
        sigma2=float(given["sigma2"]),
    )


def model() -> ArimaFit:
    """Equation 15 applied to the 49 printed RSS 1 prices, starting from shocks of zero."""
    return apply_arima(load("rubber_prices")["rss1_price"], process(), "sqrt", method="css")


def forecasts(grade: str = "RSS1") -> pd.DataFrame:
    """Table 1 (RSS1) or 2 (RSS2) as printed, by month of 1982."""
    one_of(grade, "grade", GRADES)
    table = printed("rubber", "forecast_tables")
    table = table.loc[
        table["series"] == grade, ["forecast", "lower", "upper", "actual", "error_pct"]
    ]
    table = table.set_axis(pd.period_range("1982-01", periods=12, freq="M", name="month"))
    table.attrs["level"] = 95
    return table


def prices_to_august_1982() -> pd.Series:
    """Every RSS 1 price in the paper: the 49 of Figure 8, then the eight outcomes in Table 1."""
    known = load("rubber_prices")["rss1_price"]
    return pd.concat([known, forecasts()["actual"].dropna()]).rename(known.name)


def correlations(figure: int) -> pd.DataFrame:
    """The ``value`` and ``std_error`` at 40 lags, as printed in one figure.

    Figures 6 and 7 are the ACF and PACF of RSS 2's differenced roots. Figures 10 and 11 are the
    residual ACFs of RSS 1 and RSS 2.
    """
    table = printed("rubber", "correlation_figures")
    one_of(figure, "figure", table["figure"].unique().tolist())
    return table[table["figure"] == figure].set_index("lag")[["value", "std_error"]]


def printed_standard_errors(n: int, lags: int = 40) -> pd.Series:
    """√((n − k − 2)/(n(n + 2))): unstated, but it gives those of Figures 6, 10 and 11."""
    k = np.arange(1, lags + 1)
    return pd.Series(np.sqrt((n - k - 2) / (n * (n + 2))), index=k)
