"""§8.4: total air passengers for 2008 by SURE, dropping incomplete rows and keeping them."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from ..comparison import Comparison, compare
from ..replication import Entry, Status
from ..tables import printed
from .section8_1 import air_per_head

OWN_REGRESSORS = {
    "intra": ["ones", "log_area", "gdp_per_head"],
    "extra": ["ones", "log_area", "trade_share"],
}


def air_equations(year: int = 2007) -> dict[str, tuple[pd.Series, pd.DataFrame]]:
    """A stand-in system: one year's passengers per head, each flow on its own regressors."""
    air = air_per_head().xs(year, level="year")
    return {name: (air[name], air[columns]) for name, columns in OWN_REGRESSORS.items()}


def table10(column: str) -> pd.DataFrame:
    """One quantity of Table 10, such as ``"forecast"``, with a column for each approach."""
    table = printed("eu", "table10").set_index("geo")
    return table[[f"{column}_1", f"{column}_2"]].set_axis([1, 2], axis=1)


def _sd() -> pd.DataFrame:
    return (1000 * table10("variance_thous")) ** 0.5


def _limits() -> Comparison:
    return compare(table10("upper95"), table10("forecast") + special.ndtri(0.95) * _sd(), 1)


def _bracketed() -> Comparison:
    """1.64 (forecast + sd), letting a row's two variances, or its two limits, change places."""
    forecast, sd, limits = table10("forecast").to_numpy(), _sd().to_numpy(), table10("upper95")
    orders = ([0, 1], [1, 0])
    readings = np.array([(1.64 * (forecast + sd[:, a]))[:, b] for a, b in product(orders, orders)])
    best = np.abs(readings - limits.to_numpy()).max(axis=2).argmin(axis=0)
    return compare(limits, pd.DataFrame(readings[best, range(len(best))], limits.index, [1, 2]), 1)


def _table11() -> Comparison:
    observed = printed("eu", "table10").set_index("geo")["observed_2008"]
    r0 = printed("eu", "r0_tables").query("table == '11' and setting == 'forecasting'")
    squares = table10("forecast").sub(observed, axis=0) ** 2
    return compare(r0.set_index("model")["r0"], squares.mean().to_numpy(), 1)


ENTRIES = [
    Entry(
        "Eqs 54-60",
        "both approaches' coefficients and covariances, and the constant v = 92.976",
        Status.NO_INPUTS,
        "With 99 shared rows and five coefficients in each equation, v must lie between 89 and 99, "
        "and it does.",
    ),
    Entry(
        "Table 10",
        "95% upper limits for 2008, from the printed forecasts and variances",
        Status.DIFFERS,
        "The printed limits are 1.23 to 1.61 times forecast + 1.645 sd. The corrected limits, which "
        "are for the mean, hold in 16 of 24 countries.",
        _limits,
    ),
    Entry(
        "Table 10, bracket moved",
        "the same limits as 1.64 × (forecast + sd)",
        Status.CONVENTION,
        "Ten rows pair up as labelled. Eleven need their two variances exchanged, and three (Denmark, "
        "Estonia and Greece) their two limits.",
        _bracketed,
    ),
    Entry(
        "Table 11",
        "R₀ of the 2008 forecasts, from Table 10",
        Status.CONVENTION,
        "The divisor is the 24 countries. The smoothing row's inputs are not printed.",
        _table11,
    ),
]
