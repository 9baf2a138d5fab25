"""A series, its correlations and its forecasts."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from ..series import correlation
from ..series.checks import SeriesLike, as_series
from ..series.dates import period_of
from .figure import Where, finish, panel_on, panels_on
from .style import BLACK, BLUE, GREY, ORANGE, PALETTE, RED, name_of, time_label, units


def series(
    y: SeriesLike, ax: Where = None, *, title: str | None = None, ylabel: str | None = None
) -> Any:
    """One series against time."""
    y = as_series(y, gaps=True)
    panel = panel_on(ax)
    panel.line(y, marker="o" if len(y) <= 40 or y.hasnans else "")
    panel.label(title or name_of(y, "The series"), time_label(y.index), ylabel or units(y))
    return panel.done()


def lines(
    several: Mapping[Any, SeriesLike] | pd.DataFrame,
    ax: Where = None,
    *,
    title: str = "",
    ylabel: str | None = None,
    xlabel: str | None = None,
) -> Any:
    """Several named series, or the columns of a table, against their index."""
    panel = panel_on(ax)
    dashes = (dash for dash in cycle(["-", "--", ":"]) for _ in PALETTE)
    for (name, values), color, dash in zip(several.items(), cycle(PALETTE), dashes):
        y = pd.Series(values)
        panel.line(y, color=color, dash=dash, label=str(name), marker="o" * (len(y) == 1))
        if not panel.frame.y.label:
            panel.label(title, xlabel or time_label(y.index), ylabel or units(y))
    return panel.done()


def correlation_bars(
    r: pd.Series,
    errors: Any = None,
    ax: Where = None,
    *,
    title: str = "",
    ylabel: str = "correlation",
    period: int = 1,
    limit: float | None = 1.0,
) -> Any:
    """Correlations by lag, with a band of two standard ``errors``. Bars outside it are red.

    The axis runs to ±``limit``, or follows the bars if that is None.
    """
    panel = panel_on(ax)
    lags, values = r.index.to_numpy(), r.to_numpy()
    outside = np.zeros(len(r), bool)
    if errors is not None:
        edge = 2 * np.broadcast_to(np.asarray(errors, float), len(r))
        steps = np.column_stack([lags - 0.5, lags + 0.5]).ravel()
        panel.band(steps, -edge.repeat(2), edge.repeat(2), color=GREY, alpha=0.22)
        outside = np.abs(values) > edge
    panel.hline(0)
    panel.bars(lags, values, color=[RED if out else BLUE for out in outside])
    if 1 < period <= lags.max() <= 10 * period:
        panel.ticks(x=[lag for lag in lags if lag % period == 0 or (lag == 1 and lags[0] == 1)])
    if limit is not None:
        panel.limits(y=(-1.05 * limit, 1.05 * limit))
    panel.label(title, "lag", ylabel)
    return panel.done()


def acf(y: SeriesLike, lags: int | None = None, ax: Where = None, *, title: str = "ACF") -> Any:
    """Sample autocorrelations, with a band of two of Bartlett's standard errors."""
    y = as_series(y, gaps=True)
    r = correlation.acf(y, lags)
    errors = correlation.bartlett_errors(r.to_numpy(), int(y.count()))
    return correlation_bars(r, errors, ax, title=title, period=period_of(y))


def pacf(y: SeriesLike, lags: int | None = None, ax: Where = None, *, title: str = "PACF") -> Any:
    """Sample partial autocorrelations, with a band of ±2/√n."""
    y = as_series(y, gaps=True)
    return correlation_bars(
        correlation.pacf(y, lags), y.count() ** -0.5, ax, title=title,
        ylabel="partial correlation", period=period_of(y),
    )  # fmt: skip


def correlogram(
    y: SeriesLike, lags: int | None = None, axes: Sequence[Where] | None = None, *, of: str = ""
) -> Any:
    """The ACF beside the PACF. ``of`` names the series in their titles."""
    left, right = panels_on(axes, 1, 2, height=3.0)
    acf(y, lags, left, title=f"ACF of {of}" if of else "ACF")
    pacf(y, lags, right, title=f"PACF of {of}" if of else "PACF")
    return finish([left, right])


def forecast(
    y: SeriesLike,
    forecasts: pd.DataFrame | Mapping[float, pd.DataFrame],
    ax: Where = None,
    *,
    actual: pd.Series | None = None,
    last: int | None = None,
    title: str | None = None,
    ylabel: str | None = None,
) -> Any:
    """A series (or its ``last`` values), then its forecasts and limits, and what happened.

    ``forecasts`` is the table from a fit's ``forecast``, or a dict of level: table for a fan.
    """
    y = as_series(y, gaps=True)
    panel = panel_on(ax)
    fan = (
        {forecasts.attrs.get("level"): forecasts}
        if isinstance(forecasts, pd.DataFrame)
        else forecasts
    )
    tables = list(fan.values())
    panel.line(y if last is None else y.iloc[-last:], label="observed")
    named = " and ".join(f"{level:g}%" for level in fan if level is not None)
    for table in (t for t in tables if "lower" in t):
        label = f"{named} limits".strip()
        if len(table) == 1:
            panel.segments(table.index, table["lower"], table.index, table["upper"],
                           color=ORANGE, width=6, alpha=0.3, label=label)  # fmt: skip
        else:
            panel.band(
                table.index, table["lower"], table["upper"], color=ORANGE, alpha=0.25, label=label
            )
    point = tables[0]["forecast"]
    panel.line(point, color=RED, label="forecast", marker="o" if len(point) <= 12 else "")
    if actual is not None:
        panel.points(actual, color=BLACK, size=5, label="what happened")
    panel.label(title or f"Forecasts of {name_of(y)}", time_label(y.index), ylabel or units(y))
    return panel.done()
