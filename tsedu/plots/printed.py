"""Our correlations, sums of squares and forecasts, with a paper's printed ones laid over them."""

from typing import Any

import pandas as pd

from ..series.checks import SeriesLike
from . import timeseries
from .figure import Where, panel_on
from .style import BLACK, BLUE, ORANGE, units


def acf_against_print(
    w: SeriesLike, printed: pd.Series, ax: Where = None, *, title: str = "ACF"
) -> Any:
    """The autocorrelations of ``w`` as bars, and ``printed`` ones (from lag 1 on) as dots."""
    panel = panel_on(ax)
    timeseries.acf(w, len(printed), panel, title=title)
    panel.points(range(1, len(printed) + 1), printed, color=BLACK, size=4, label="printed")
    return panel.done()


def grid_against_print(
    grid: pd.DataFrame, ax: Where = None, *, title: str = "Sum of squares"
) -> Any:
    """A grid's conditional and back-forecast sums as curves, and its printed ones as dots.

    The sums are shown as multiples of the lowest printed one. Steep ends run off the top.
    """
    panel, scaled = panel_on(ax), grid / grid["printed"].min()
    panel.line(scaled["conditional"], color=BLUE, label="conditional", width=2.4)
    panel.line(scaled["back-forecast"], color=ORANGE, label="back-forecast", dash="--")
    panel.points(scaled["printed"], color=BLACK, size=4, label="printed")
    panel.limits(y=(0.65, 2.2))
    panel.label(title, str(grid.index.name), "S / lowest printed S")
    return panel.done()


def forecast_against_print(
    fit: Any, printed: pd.Series, ax: Where = None, *, last: int = 24, title: str | None = None
) -> Any:
    """The ``last`` values of a fit's series, its forecasts as a line, and ``printed`` ones as rings."""
    panel, table = panel_on(ax), fit.forecast(len(printed))[["forecast"]]
    timeseries.forecast(fit.y, table, panel, last=last, title=title)
    panel.points(table.index, printed, color=BLACK, size=8, hollow=True, label="printed")
    return panel.done()


def forecast_gaps(gaps: pd.Series, y: pd.Series, ax: Where = None, *, title: str) -> Any:
    """Differences between two sets of forecasts of ``y``, by steps ahead."""
    panel = panel_on(ax)
    panel.hline(0)
    panel.bars(range(1, len(gaps) + 1), gaps, color=BLUE)
    panel.label(title, "steps ahead", units(y))
    return panel.done()
