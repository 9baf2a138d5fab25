"""Judging a student's own model by its residuals and its error on data that it has not seen."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..display import number, p_value
from ..errors import DataError
from ..evaluation.accuracy import mae
from ..evaluation.benchmarks import best_benchmark
from .answers import Open, Verdict

_MARGIN = 1.5  # one short hold-out is noisy: sound models differ by this much through luck
_WHITE = 0.01


def hold_out(y: pd.Series, count: int = 12) -> tuple[pd.Series, pd.Series]:
    """The series without its last ``count`` values, and those values."""
    return y.iloc[:-count], y.iloc[-count:]


def forecasting_task(
    train: pd.Series, test: pd.Series, reference: Any, poor: Callable[[], list[Any]]
) -> Open:
    """Any model fitted to ``train`` passes if its residuals are white and it forecasts ``test`` well.

    "Well" is no worse than the best simple benchmark, or 1.5 times the error of ``reference``, a
    sound fit to the same data. The residual test is at the 1% level; it is eased where the
    reference itself would fail, and left out for a method that has no such test.
    """

    def decide(fit: Any) -> Verdict:
        if not callable(getattr(fit, "forecast", None)):
            return False, "The answer should be the fitted model itself, as in answer = fit."
        try:
            forecast = fit.forecast(len(test))["forecast"]
        except DataError as problem:
            return False, f"The model could not forecast: {problem}"
        if not forecast.index.equals(test.index):
            return False, (
                f"The forecasts should start at {test.index[0]}, but they start at "
                f"{forecast.index[0]}. Fit the series that you were given, whole and with its dates."
            )
        fitted_to = getattr(fit, "y", train)
        if len(fitted_to) == len(train) and not np.allclose(fitted_to, train, equal_nan=True):
            return False, (
                "This model was fitted to other numbers than the series that you were given. If you "
                "transformed it yourself, pass transform= instead, so that the forecasts come back "
                "in the original units."
            )
        said = []
        if hasattr(fit, "ljung_box"):
            check = fit.ljung_box()
            eased = reference.ljung_box().p_value / 2 if hasattr(reference, "ljung_box") else 1.0
            said.append(f"Ljung-Box at lag {check.lags} gives {p_value(check.p_value)}.")
            if check.p_value < min(_WHITE, eased):
                return False, f"{said[0]} A pattern remains: the residual ACF shows at which lags."
            if check.p_value < _WHITE:
                said.append("That is low, but our own model does little better on this series.")
        name, simple = best_benchmark(train, test)
        error = mae(test, forecast)
        bar = max(simple, _MARGIN * mae(test, reference.forecast(len(test))["forecast"]))
        said.append(
            f"On the held-out values your mean absolute error is {number(error, 3)}; the bar is "
            f"{number(bar, 3)}, and the {name} forecast scores {number(simple, 3)}."
        )
        if not error <= bar:
            said.append("Plot the forecasts: do they carry on the trend and the season?")
        return bool(error <= bar), " ".join(said)

    return Open(decide, poor)
