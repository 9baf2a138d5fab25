"""Pictures of an ARIMA fit: its residuals, its forecast fan and its sum of squares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..arima.results import ArimaFit
from ..display import p_value
from ..series.correlation import acf
from ..series.dates import period_of
from . import timeseries
from .figure import Where, finish, panel_on, panels_on
from .style import BLUE, GREY, time_label


def residuals(fit: Any, ax: Where = None, *, title: str = "Residuals") -> Any:
    """A fit's residuals (or a Series of them) against time, with lines at two standard deviations."""
    a = fit if isinstance(fit, pd.Series) else fit.residuals
    panel = panel_on(ax)
    spread = 2 * float(np.sqrt((a**2).mean()))
    panel.hline(0)
    for level in (-spread, spread):
        panel.hline(level, dash=":")
    panel.line(a, width=1.3)
    panel.label(title, time_label(a.index), "residual")
    return panel.done()


def residual_acf(fit: ArimaFit, lags: int | None = None, ax: Where = None) -> Any:
    """The residuals' autocorrelations within ±2/√n, with the Ljung-Box p-value for those lags."""
    check = fit.ljung_box(lags)
    r = acf(fit.residuals, check.lags)
    return timeseries.correlation_bars(
        r, check.n**-0.5, ax, period=period_of(fit.y), limit=0.6 if r.abs().max() < 0.6 else 1.0,
        title=f"Residual ACF: Ljung-Box {p_value(check.p_value)}",
    )  # fmt: skip


def residual_check(
    fit: ArimaFit, lags: int | None = None, axes: Sequence[Where] | None = None
) -> Any:
    """The residuals beside their autocorrelations."""
    left, right = panels_on(axes, 1, 2, height=3.0)
    residuals(fit, left)
    residual_acf(fit, lags, right)
    return finish([left, right])


def fan(
    fit: Any, h: int, ax: Where = None, *, levels: Sequence[float] = (80, 95), **options: Any
) -> Any:
    """Any fit's forecasts with limits at several levels. ``options`` go to ``plots.forecast``."""
    return timeseries.forecast(fit.y, {k: fit.forecast(h, k) for k in levels}, ax, **options)


def sum_of_squares(
    curve: pd.Series, ax: Where = None, *, label: str | None = None, color: str = BLUE,
    symbol: str | None = None,
) -> Any:  # fmt: skip
    """S against one coefficient, with its lowest point ringed. Steep ends run off the top."""
    panel = panel_on(ax)
    panel.line(curve, label=label, color=color)
    panel.points([curve.idxmin()], [curve.min()], color=GREY, size=9, hollow=True, label="lowest")
    if panel.frame.y.high > 3 * panel.frame.y.low:
        panel.limits(y=(0.9 * panel.frame.y.low, 3 * panel.frame.y.low))
    symbol = symbol or str(curve.index.name)
    panel.label(f"Sum of squares S({symbol})", symbol, "sum of squares")
    return panel.done()
