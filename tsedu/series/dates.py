"""Regular time indexes: inferring one, continuing it, and the season that it implies."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..errors import DataError

_PER_CYCLE = {"M": 12, "Q": 4, "W": 52, "D": 7, "h": 24, "min": 60}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def name_some(labels: Iterable[object], most: int = 5) -> str:
    """List dates or rows for a message: ``1990-01, 1990-02 and 7 more``."""
    names = [str(label) for label in labels]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def as_periods(dates: pd.DatetimeIndex) -> pd.Index:
    """The coarsest calendar (years, quarters, months, ...) that tells the distinct dates apart.

    Dates that skip every weekend stay as they are: pandas has no lasting business-day period.
    """
    if dates.tz is not None:
        daily = (dates == dates.normalize()).all()  # hours repeat when the clocks go back
        dates = dates.tz_localize(None) if daily else dates.tz_convert(None)
    distinct = dates.unique()
    weekly = f"W-{_WEEKDAYS[distinct[0].weekday()]}"
    for freq in ("Y", "Q", "M", weekly, "D", "h", "min", "s"):
        if not distinct.to_period(freq).is_unique:
            continue
        if freq == "D" and distinct.day_of_week.max() < 5 and len(distinct) >= 10:
            return dates.normalize()
        return dates.to_period(freq)
    raise DataError("The dates are less than a second apart. Pass the values alone: y.to_numpy().")


def _ticks(index: pd.Index) -> np.ndarray:
    """Each label as a whole number of periods."""
    if isinstance(index, pd.PeriodIndex):
        return index.asi8
    if isinstance(index, pd.DatetimeIndex):
        return np.busday_count(np.datetime64("1970-01-01"), index.to_numpy("datetime64[D]"))
    return index.to_numpy(np.int64)


def _labels(ticks: np.ndarray, like: pd.Index) -> pd.Index:
    """The inverse of ``_ticks``."""
    if isinstance(like, pd.PeriodIndex):
        return pd.PeriodIndex.from_ordinals(ticks, freq=like.freq, name=like.name)
    if isinstance(like, pd.DatetimeIndex):
        days = np.busday_offset(np.datetime64("1970-01-01"), ticks)
        return pd.DatetimeIndex(days, name=like.name).as_unit(like.unit)
    return pd.Index(ticks, name=like.name)


def _step(index: pd.Index) -> int:
    return int(np.diff(_ticks(index[-2:]))[0]) if len(index) > 1 else 1


def _read_labels(index: pd.Index) -> pd.Index:
    """Labels as periods or whole numbers where they are dates, and as positions where not."""
    if index.dtype.kind == "f" and (index == np.round(index)).all():
        return index.astype(np.int64)
    if index.inferred_type in ("string", "date", "datetime"):
        for layout in ("ISO8601", "%b %Y", "%B %Y", "%YM%m"):
            dates = pd.to_datetime(index, format=layout, errors="coerce")
            if not dates.hasnans:
                return as_periods(dates)
        if index.astype(str).str.fullmatch(r"\d{4}-?Q[1-4]").all():
            return pd.PeriodIndex(index, freq="Q")
    return pd.RangeIndex(len(index))


def regularise(y: pd.Series) -> pd.Series:
    """Put a series in date order, on evenly spaced labels, with NaN for each absent period."""
    index = y.index
    if not isinstance(index, pd.MultiIndex) and index.hasnans:
        rows = name_some(np.flatnonzero(index.isna()) + 1)
        raise DataError(f"Some values have no date (rows {rows}). Give them one, or drop them.")
    if isinstance(index, pd.DatetimeIndex):
        index = as_periods(index)
    elif not isinstance(index, pd.PeriodIndex) and index.dtype.kind not in "iu":
        index = _read_labels(index)
    ticks = _ticks(index)
    steps = np.diff(ticks)
    if len(steps) == 0 or (steps[0] > 0 and (steps == steps[0]).all()):
        return y if index is y.index else y.set_axis(index)
    if not index.is_unique:
        raise DataError(
            f"These dates occur more than once: {name_some(index[index.duplicated()].unique())}. "
            "Keep one value for each, or combine them, as in y.groupby(level=0).mean()."
        )
    step = int(np.gcd.reduce(steps))
    length = (ticks.max() - ticks.min()) // step + 1
    if length > 3 * len(ticks) + 12:
        raise DataError(
            f"The {len(ticks)} dates from {index.min()} to {index.max()} are not evenly spaced: "
            f"a regular calendar would need {length}. Look for a mistyped date, total the values "
            "by week or month, or pass y.to_numpy() to treat them as consecutive."
        )
    full = _labels(np.arange(ticks.min(), ticks.max() + 1, step), index)
    return y.set_axis(index).reindex(full)


def future_index(index: pd.Index, h: int) -> pd.Index:
    """The ``h`` labels that follow a regular index."""
    return _labels(_ticks(index[-1:])[0] + _step(index) * np.arange(1, h + 1), index)


def period_of(y: pd.Series | pd.DataFrame) -> int:
    """How many observations make one season: 12 for months, 4 for quarters, 1 without dates."""
    index = y.index
    if isinstance(index, pd.DatetimeIndex):
        index = as_periods(index)
        if isinstance(index, pd.DatetimeIndex):
            return 5
    if not isinstance(index, pd.PeriodIndex):
        return 1
    cycle, step = _PER_CYCLE.get(index.freqstr.split("-")[0].lstrip("0123456789"), 1), _step(index)
    return cycle // step if step > 0 and cycle % step == 0 else 1
