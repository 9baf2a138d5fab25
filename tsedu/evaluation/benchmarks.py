"""The simple forecasts that any model has to beat. Each is an ARIMA model with given coefficients."""

import numpy as np
import pandas as pd

from ..arima.fit import apply_arima
from ..arima.process import ArimaProcess
from ..arima.results import ArimaFit
from ..errors import DataError
from ..series.checks import SeriesLike, as_series, whole
from ..series.dates import period_of
from .accuracy import mae


def _walk(y: pd.Series, lag: int, *, with_drift: bool = False) -> ArimaFit:
    steps = y.diff(lag).dropna().to_numpy()
    if len(steps) < 1 + with_drift:
        raise DataError(
            f"This forecast needs {1 + with_drift} or more pairs of values {lag} apart, and the "
            f"series has {len(steps)}. Use a longer series."
        )
    known = np.flatnonzero(y.notna())
    slope = (y.iloc[known[-1]] - y.iloc[known[0]]) / (known[-1] - known[0]) if with_drift else 0.0
    sigma2 = max(float(np.sum((steps - slope) ** 2)) / (len(steps) - with_drift), 1e-300)
    d, D = (1, 0) if lag == 1 else (0, 1)
    return apply_arima(y, ArimaProcess(d=d, D=D, s=lag, mean=float(slope), sigma2=sigma2))


def naive(y: SeriesLike) -> ArimaFit:
    """Every forecast is the last value.

    >>> naive([3, 5, 4]).forecast(2)["forecast"].tolist()
    [4.0, 4.0]
    """
    return _walk(as_series(y, gaps=True), 1)


def seasonal_naive(y: SeriesLike, period: int | None = None) -> ArimaFit:
    """Every forecast is the last value of the same season."""
    y = as_series(y, gaps=True)
    s = period_of(y) if period is None else whole(period, "period", 1)
    if s < 2:
        raise DataError("This series has no season. Use naive(y), or pass one, as in period=12.")
    return _walk(y, s)


def drift(y: SeriesLike) -> ArimaFit:
    """The forecasts continue the straight line from the first value to the last."""
    return _walk(as_series(y, gaps=True), 1, with_drift=True)


def best_benchmark(train: pd.Series, test: pd.Series) -> tuple[str, float]:
    """The name and mean absolute error of whichever simple forecast does best on ``test``."""
    fits = {"naive": naive(train), "drift": drift(train)}
    if 1 < period_of(train) < len(train):
        fits["seasonal naive"] = seasonal_naive(train)
    errors = {name: mae(test, fit.forecast(len(test))["forecast"]) for name, fit in fits.items()}
    return min(errors.items(), key=lambda item: item[1])
