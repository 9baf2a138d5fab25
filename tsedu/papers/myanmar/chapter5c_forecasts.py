"""Tables A5.17 to A5.20, the portmanteau tests in the text, and the forecasts of Tables 5.1 to 5.4."""

from functools import partial

import pandas as pd
from scipy.special import chdtri

from ...arima.fit import apply_arima
from ...series.correlation import acf
from ...series.differencing import undifference
from ..comparison import Comparison, compare
from ..replication import Entry, Status
from .chapter5 import (
    AIR_FREIGHT,
    FORMS,
    PASSENGERS,
    RAIL,
    WATER,
    chapter5_table,
    observed,
    table_number,
    text_numbers,
    thesis_model,
)
from .chapter5b_estimation import thesis_residuals


def residual_autocorrelations(column: str) -> Comparison:
    """A printed residual ACF against that of the thesis's residuals."""
    table = chapter5_table(table_number("residual_acf", column))
    return compare(table, acf(thesis_residuals(column), 48), 0.01)


def box_pierce_statistics() -> Comparison:
    """Q = nΣr² over 48 lags, with the thesis's own n."""
    text = text_numbers()
    sums = pd.Series({c: (acf(thesis_residuals(c), 48) ** 2).sum() for c in FORMS})
    return compare(text["q"], text["q_multiplier"] * sums, 0.01, relative=True)


def critical_values() -> Comparison:
    """The 5% and 2.5% points of χ² on 47 degrees of freedom."""
    text = text_numbers().iloc[0]
    ours = chdtri(text["chi2_df"], [0.05, 0.025])
    return compare({"5%": text["chi2_5pct"], "2.5%": text["chi2_2_5pct"]}, ours, 0.01)


def forecasts(column: str) -> Comparison:
    """A table of forecasts against the model that is printed above it."""
    ours = apply_arima(observed(column), thesis_model(column)).forecast(12)["forecast"]
    return compare(chapter5_table(table_number("forecasts", column)), ours, 0.5)


def rail_forecasts() -> Comparison:
    """Table 5.3 against ŵ = −Θa from the thesis's residuals of 1995, with no constant."""
    w = -thesis_model(RAIL).Theta[0] * thesis_residuals(RAIL).to_numpy()[-12:]
    return compare(chapter5_table("5.3"), undifference(w, observed(RAIL), 1, 1), 1)


ENTRIES = [
    Entry(
        "A5.17", "residual ACF for air freight", Status.REPRODUCES,
        "The signs at lags 21 and 25 are wrong.", partial(residual_autocorrelations, AIR_FREIGHT),
    ),
    Entry(
        "A5.18", "residual ACF for air passengers", Status.DIFFERS,
        "Every cell agrees if residual 34 of Table A5.14, 23.35, is entered as −23.35. That hides "
        "r₈ = 0.42 and r₁₂ = −0.46, both far outside the limits.",
        partial(residual_autocorrelations, PASSENGERS),
    ),
    Entry(
        "A5.19", "residual ACF for rail freight", Status.CONVENTION,
        "Of the last 60 residuals, started as in Table A5.11. Lags 1, 3, 6 and 39 miss, and the "
        "true r₃ lies outside the limits. The title names air freight.",
        partial(residual_autocorrelations, RAIL),
    ),
    Entry(
        "A5.20", "residual ACF for water freight", Status.UNEXPLAINED,
        "Most cells follow from Table A5.16, but the rest do not. The true r₁₂, −0.25, lies "
        "outside the limits.",
        partial(residual_autocorrelations, WATER),
    ),
    Entry(
        "§5.3-5.6", "Box-Pierce statistics", Status.UNEXPLAINED,
        "The passengers' and rail freight's are 3 to 4% too high, and the passengers' Σr² of 0.7732 "
        "is not that of Table A5.18, 0.2885. All four models still pass this test, but the "
        "passenger model fails Ljung-Box.",
        box_pierce_statistics,
    ),
    Entry(
        "§5.3-5.6", "critical values of χ²", Status.DIFFERS,
        "They are for 50 degrees of freedom. For 47 they are 64.00 and 67.82; no decision changes.",
        critical_values,
    ),
    Entry(
        "5.1", "forecasts of air freight", Status.DIFFERS,
        "The table is a copy of 1995. The model gives 207 for January, not 187, and about one "
        "less than the table in the other months.",
        partial(forecasts, AIR_FREIGHT),
    ),
    Entry(
        "5.2", "forecasts of air passengers", Status.DIFFERS,
        "The table follows from φ = +0.53 and no constant. The model, with φ = −0.53, is up to 4 "
        "lower. The unit is given as tons.",
        partial(forecasts, PASSENGERS),
    ),
    Entry(
        "5.3", "forecasts of rail freight", Status.CONVENTION,
        "Without the constant, which would bring December down from 235 to 179. April's 295 "
        "should be about 195. The unit is thousand tons, not millions.",
        rail_forecasts,
    ),
    Entry(
        "5.4", "forecasts of water freight", Status.DIFFERS,
        "The table is 1995 less 3 (less 4 in March), which uses neither θ nor the constant. The "
        "model is up to 14 lower. The unit is thousand tons, not millions.",
        partial(forecasts, WATER),
    ),
]  # fmt: skip
