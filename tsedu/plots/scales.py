"""Where values and dates fall on an axis, and how its ticks read."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from ..series.checks import Array

Ticks = tuple[tuple[float, ...], tuple[str, ...]]
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def as_dates(values: Any) -> pd.Index | None:
    """``values`` as an index of dates, or None if they are not dates."""
    if isinstance(values, pd.PeriodIndex | pd.DatetimeIndex):
        return values
    if isinstance(values, pd.Period | pd.Timestamp):
        return pd.Index([values])
    if isinstance(values, list | tuple) and values:
        return pd.Index(values) if isinstance(values[0], pd.Period | pd.Timestamp) else None
    return None


def decimal_years(dates: Any) -> Array:
    """Dates as numbers on which every month is 1/12 wide: July 1990 is 1990.5."""
    if isinstance(dates, pd.PeriodIndex):
        if dates.freqstr == "M":
            return 1970 + dates.asi8 / 12
        dates = dates.to_timestamp()
    moments = dates.to_numpy("datetime64[s]") if isinstance(dates, pd.Index) else dates
    months = moments.astype("datetime64[M]")
    start, end = months.astype("datetime64[s]"), (months + 1).astype("datetime64[s]")
    return 1970 + (months.astype(np.int64) + (moments - start) / (end - start)) / 12


def padded(low: float, high: float, *, snap: bool) -> tuple[float, float]:
    """Limits with a margin. Snapped limits are round, so they hold still while a slider moves."""
    span = high - low
    if span <= 1e-12 * max(abs(low), abs(high)):
        span = abs(high) or 1.0
        low, high = low - span / 2, high + span / 2
    low, high = low - 0.03 * span, high + 0.03 * span
    if not snap:
        return low, high
    unit = 10.0 ** floor(log10(span / 6))
    step = unit * max(k for k in (1, 2, 5) if k * unit <= span / 5.99)
    return floor(low / step) * step, ceil(high / step) * step


def _number_labels(values: Sequence[float]) -> tuple[str, ...]:
    """Short labels that share a suffix and tell the values apart."""
    largest = max(map(abs, values), default=0.0)
    if largest >= 1e15 or 0 < largest < 1e-3:
        return tuple(f"{v if abs(v) > largest * 1e-9 else 0:.3g}" for v in values)
    sizes = [(1e12, 1e12, "T"), (1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e5, 1e3, "k"), (0, 1, "")]
    unit, suffix = next((unit, suffix) for least, unit, suffix in sizes if largest >= least)
    scaled = np.array(values) / unit
    slack = 1e-4 * (np.ptp(scaled) if len(scaled) > 1 else largest / unit)
    places = next((k for k in range(7) if (abs(scaled.round(k) - scaled) <= slack).all()), 7)
    return tuple(f"{v:.{places}f}{suffix}" if v else "0" for v in scaled.round(places))


def number_ticks(low: float, high: float, most: int, *, integers: bool = False) -> Ticks:
    """Up to about ``most`` round numbers between the limits."""
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=integers, min_n_ticks=2)
    slack = 1e-9 * (high - low)
    at = tuple(float(v) for v in locator.tick_values(low, high) if low - slack <= v <= high + slack)
    return at, tuple(label.replace("-", "−") for label in _number_labels(at))


def log_ticks(low: float, high: float, most: int) -> Ticks:
    """Powers of ten between the limits, with 2 and 5 times each where there is room."""
    decades = log10(high / low)
    if decades < 0.8:
        return number_ticks(low, high, most)
    steps = (1, 2, 5) if 3 * decades <= most + 1 else (1, 3) if 2 * decades <= most else (1,)
    powers = range(floor(log10(low)), ceil(log10(high)) + 1, ceil(decades / most))
    at = tuple(v for k in powers for step in steps if low <= (v := step * 10.0**k) <= high)
    return at, tuple(_number_labels([v])[0] for v in at)


def date_ticks(low: float, high: float, most: int) -> Ticks:
    """Years, months, days or hours, whichever suits the span between two decimal years."""
    if high - low > 3:
        at = number_ticks(low, high, most, integers=True)[0]
        return at, tuple(f"{year:.0f}" for year in at)
    most = max(most * 2 // 3, 2)
    if high - low > 0.25:
        step = next(k for k in (1, 2, 3, 6, 12, 24) if 12 * (high - low) / k <= most)
        months = range(ceil(12 * low / step) * step, floor(12 * high) + 1, step)
        return tuple(m / 12 for m in months), tuple(f"{_MONTHS[m % 12]} {m // 12}" for m in months)
    first = np.datetime64(floor((low - 1970) * 12), "M").astype("datetime64[h]")
    daily = high - low > 3 / 365
    moments = (first + np.arange(0, 24 * 130, 24 if daily else 1)).astype("datetime64[s]")
    moments = moments[(decimal_years(moments) >= low) & (decimal_years(moments) <= high)]
    moments = moments[:: max(ceil(len(moments) / most), 1)]
    labels = (
        f"{m.day} {_MONTHS[m.month - 1]}" if daily else f"{m:%H:%M}" for m in moments.tolist()
    )
    return tuple(decimal_years(moments)), tuple(labels)
