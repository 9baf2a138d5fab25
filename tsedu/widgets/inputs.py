"""What an explorer is given to work on."""

from typing import Any

import pandas as pd

from ..data.datasets import load
from ..series.checks import SeriesLike, as_series, whole
from ..series.dates import period_of
from . import controls


def series_or(data: SeriesLike, name: str, column: str, *, gaps: bool = False) -> pd.Series:
    """The user's series, or a bundled one if they gave none."""
    return as_series(load(name)[column] if data is None else data, gaps=gaps)


def season(y: pd.Series, period: int | None) -> int:
    """The length of the season: as given, or read from the dates."""
    return period_of(y) if period is None else whole(period, "period", 1)


def transform_choice(value: str | float | None = None) -> Any:
    """Buttons for no transform, the square root and the log, and for ``value`` if it is a power."""
    options: dict[str, Any] = {"none": "none", "root": "sqrt", "log": "log"}
    if value is not None and value not in options.values():
        options[f"Box-Cox {value}"] = value
    return controls.choice("transform", options, "none" if value is None else value)
