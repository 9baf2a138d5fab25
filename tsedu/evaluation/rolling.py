"""Rolling-origin evaluation: forecast from many past dates, each time knowing only the past."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from ..display import Result, Summary
from ..errors import DataError
from ..progress import with_progress
from ..series.checks import SeriesLike, as_series, one_of, upper_probability, whole
from ..series.dates import period_of
from ..series.transforms import Transform
from .accuracy import mase_scale, scores
from .benchmarks import drift, naive, seasonal_naive

MEASURES = ("MAE", "RMSE", "MAPE", "MASE", "coverage")
_COLUMNS = ["method", "origin", "horizon", "actual", "forecast", "lower", "upper", "reach", "scale"]


def _scored(rows: pd.DataFrame) -> dict[str, float]:
    actual = rows["actual"].to_numpy()
    inside = (rows["lower"] <= actual) & (actual <= rows["upper"])
    errors = actual - rows["forecast"].to_numpy()
    return scores(actual, errors, rows["scale"].to_numpy()) | {"coverage": 100 * inside.mean()}


def _on_model_scale(fit: Any, values: Any) -> Any:
    """Values on the scale where a fit's limits are symmetric: logs, for a model of logs."""
    how, values = _transform_of(fit), np.asarray(values, float)
    if how.kind == "none":
        return values
    with np.errstate(divide="ignore", invalid="ignore"):
        if how.kind == "boxcox":
            return (values**how.power - 1) / how.power
        return np.log(values) if how.kind == "log" else np.sqrt(values)


def _transform_of(fit: Any) -> Transform:
    return Transform.of(getattr(fit, "transform", None))


def _reach(fit: Any, table: pd.DataFrame, actual: Any) -> Any:
    """Each error as a share of the distance to the limit on its side: over 1 is outside."""
    centre, lower, upper = _on_model_scale(fit, table[["forecast", "lower", "upper"]]).T
    error = _on_model_scale(fit, actual) - centre
    with np.errstate(divide="ignore", invalid="ignore"):
        share = error / np.where(error > 0, upper - centre, lower - centre)
    return np.where(error == 0, 0.0, np.where(np.isnan(share), np.inf, share))


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Result):
    """``forecasts`` has a row for each method, origin and horizon. ``notes`` says what was left out."""

    y: pd.Series
    forecasts: pd.DataFrame
    level: float
    forecasters: Mapping[str, Callable[[pd.Series], Any]]
    notes: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        """Each method over all horizons, best MAE first. MAPE and coverage are in per cent."""
        rows = {name: _scored(rows) for name, rows in self.forecasts.groupby("method", sort=False)}
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        return table.sort_values("MAE", kind="stable")

    @property
    def best(self) -> str:
        """The method with the lowest MAE."""
        return str(self.table.index[0])

    def by_horizon(self, measure: str = "MAE") -> pd.DataFrame:
        """One of MAE, RMSE, MAPE, MASE and coverage: a row for each horizon, a column per method."""
        one_of(measure, "measure", MEASURES)
        columns = {
            name: {h: _scored(part)[measure] for h, part in rows.groupby("horizon")}
            for name, rows in self.forecasts.groupby("method", sort=False)
        }
        return pd.DataFrame(columns).rename_axis("horizon")

    def widening(self, method: str | None = None) -> float:
        """How many times wider a method's limits had to be, to cover ``level`` per cent of outcomes.

        It is never below 1: a lucky stretch is no reason to promise more than the model does.
        """
        method = self._named(method)
        reach = np.sort(self.forecasts.loc[self.forecasts["method"] == method, "reach"])
        rank = min(ceil((len(reach) + 1) * self.level / 100), len(reach))
        return max(float(reach[rank - 1]), 1.0)

    def calibrated_forecast(self, h: int, method: str | None = None) -> pd.DataFrame:
        """A method's forecasts from the whole series, with its limits stretched by ``widening``."""
        method = self._named(method)
        factor, fit = self.widening(method), self.forecasters[method](self.y)
        if not np.isfinite(factor):
            raise DataError(
                f"The limits of {method} had no width at some origins, so they cannot be stretched. "
                "Start the evaluation later (a larger first=), or use another method."
            )
        table = fit.forecast(h, level=self.level).copy()
        centre, lower, upper = _on_model_scale(fit, table[["forecast", "lower", "upper"]]).T
        for name, limit in (("lower", lower), ("upper", upper)):
            table[name] = _transform_of(fit).invert(centre + factor * (limit - centre))
        return table

    def _named(self, method: str | None) -> str:
        method = next(iter(self.forecasters)) if method is None else method
        one_of(method, "method", self.forecasters)
        return method

    def summary(self) -> Summary:
        """The table, and what it was measured on."""
        origins, h = self.forecasts["origin"].unique(), self.forecasts["horizon"].max()
        what = (
            f"{len(origins)} origins from {origins[0]} to {origins[-1]}, up to {h} steps ahead. "
            f"MAPE is in per cent; coverage is the percentage inside the {self.level:g}% limits."
        )
        return Summary("Rolling-origin evaluation", [what, self.table], self.notes, digits=3)


def _forecasters(given: Any) -> dict[str, Callable[[pd.Series], Any]]:
    if not isinstance(given, Mapping):
        listed = [] if given is None else given if isinstance(given, list | tuple) else [given]
        given = {getattr(f, "name", getattr(f, "__name__", "")).strip("<>"): f for f in listed}
        if len(given) < len(listed):
            raise DataError("Two forecasters have the same name. Name them: {'first': ..., ...}.")
    found = {str(name): getattr(each, "refit", each) for name, each in given.items()}
    if unusable := [name for name, each in found.items() if not callable(each)]:
        raise DataError(
            f"The forecaster {unusable[0]!r} cannot be refitted. Pass a function from a series to a "
            "fit, as in {'Holt-Winters': lambda past: tsedu.fit_holt_winters(past)}."
        )
    return found


def _spread(first: int, last: int, count: int, s: int) -> list[int]:
    """Even steps, staggered if they would all fall in one season and so tie each horizon to one."""
    ends = np.unique(np.linspace(last, first, count).round().astype(int))
    if len(np.unique(ends % s)) == 1:
        ends[:-1] += np.arange(len(ends) - 1, 0, -1) % s
    return ends.tolist()


def rolling_origin(
    y: SeriesLike,
    forecasters: Any = None,
    h: int | None = None,
    *,
    origins: int = 20,
    first: int | None = None,
    level: float = 95,
    period: int | None = None,
    benchmarks: bool = True,
    progress: bool | None = None,
) -> Evaluation:
    """Refit each forecaster at a run of past dates, and score its next ``h`` forecasts.

    forecasters
        A dict of name: function, where the function takes the series so far and returns a fit
        with ``.forecast(h, level)``. An ARIMA fit will do in place of a function: its orders are
        kept and its coefficients re-estimated. So will one forecaster alone, or a list.
    origins, first
        Up to ``origins`` dates are spread between the first ``first`` values (by default half
        of the series, and at least two seasons) and the last date with ``h`` outcomes after it.
        Unless ``first`` is given, they are kept from all falling in the same season.
    benchmarks
        Whether to add the naive, seasonal naive and drift forecasts.

    An origin at which any method fails is left out for all of them, and reported.
    """
    y = as_series(y, gaps=True)
    upper_probability(level)
    s = period_of(y) if period is None else whole(period, "period", 1)
    h = (s if s > 1 else 5) if h is None else whole(h, "h", 1)
    methods = _forecasters(forecasters)
    if benchmarks:
        simple: dict[str, Any] = {"naive": naive, "drift": drift}
        if s > 1:
            simple["seasonal naive"] = lambda past: seasonal_naive(past, s)
        methods |= {name: f for name, f in simple.items() if name not in methods}
    stagger = s if first is None else 1
    first = max(len(y) // 2, 2 * s + 4) if first is None else whole(first, "first", 3)
    if first + h > len(y) or not methods:
        raise DataError(
            f"The evaluation needs a forecaster, {first} values to fit on and {h} to test on; the "
            f"series has {len(y)}. Lower h or first, or use a longer series."
        )
    ends = _spread(first, len(y) - h, whole(origins, "origins", 1), stagger)

    blocks, notes = [], []
    for end in with_progress(ends, "origins", progress):
        past, actual, found = y.iloc[:end], y.to_numpy()[end : end + h], []
        scale = mase_scale(past, s)
        for name, forecaster in methods.items():
            try:
                fit = forecaster(past)
                table = fit.forecast(h, level=level)
            except DataError as problem:
                notes.append(
                    f"The origin {past.index[-1]} was left out, because {name} failed: {problem}"
                )
                break
            limits = table[["forecast", "lower", "upper"]].to_numpy().T
            columns = zip(range(1, h + 1), actual, *limits, _reach(fit, table, actual), strict=True)
            found += [(name, past.index[-1], *row, scale) for row in columns]
        else:
            blocks += found
    rows = pd.DataFrame(blocks, columns=_COLUMNS)
    if unknown := int(rows["actual"].isna().sum()) // len(methods):
        notes.append(f"{unknown} forecasts by each method fall on gaps, and are not scored.")
    rows = rows.dropna(subset="actual").reset_index(drop=True)
    if rows.empty:
        raise DataError(f"No origin could be scored. {notes[-1]}")
    return Evaluation(y, rows, level, methods, tuple(notes))
