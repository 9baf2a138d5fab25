"""An evaluation lived through in order, so that limits are calibrated on the past alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..display import Result, Summary
from ..errors import DataError
from ..series.checks import one_of
from .rolling import Evaluation


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Result):
    """One ``method`` of an ``evaluation``, origin by origin."""

    evaluation: Evaluation
    method: str

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        """The method's rows of the evaluation, each with the ``date`` that it forecasts."""
        rows, dates = self.evaluation.forecasts, self.evaluation.y.index
        rows = rows[rows["method"] == self.method]
        return rows.assign(date=dates[dates.get_indexer(rows["origin"]) + rows["horizon"]])

    def _known_at(self, origin: Any) -> Evaluation:
        known = self.forecasts[self.forecasts["date"] <= origin]
        return replace(self.evaluation, y=self.evaluation.y.loc[:origin], forecasts=known)

    @cached_property
    def widening(self) -> pd.Series:
        """At each origin, the widening called for by the outcomes seen so far: 1 if none."""
        known = {o: self._known_at(o) for o in sorted(set(self.forecasts["origin"]))}
        factors = {o: e.widening(self.method) if len(e.forecasts) else 1 for o, e in known.items()}
        return pd.Series(factors, name="widening", dtype=float).rename_axis("origin")

    @cached_property
    def inside(self) -> pd.DataFrame:
        """For each origin and horizon, whether the plain and the calibrated limits held."""
        rows = self.forecasts.set_index(["origin", "horizon"])
        allowed = self.widening.loc[self.forecasts["origin"]].to_numpy()
        return pd.DataFrame({"plain": rows["reach"] <= 1, "calibrated": rows["reach"] <= allowed})

    @property
    def coverage(self) -> pd.Series:
        """The percentage of outcomes inside the plain and the calibrated limits."""
        return 100 * self.inside.mean()

    def running_coverage(self, h: int) -> pd.DataFrame:
        """``coverage`` of the forecasts up to ``h`` steps ahead, as the origins accumulate."""
        by_origin = self.inside[self.inside.index.get_level_values("horizon") <= h].groupby(
            "origin"
        )
        return 100 * by_origin.sum().cumsum() / by_origin.count().cumsum()

    def errors_up_to(self, origin: Any, h: int) -> pd.DataFrame:
        """Every method's MAE by horizon, over the origins up to this one."""
        rows = self.evaluation.forecasts
        rows = rows[(rows["origin"] <= origin) & (rows["horizon"] <= h)]
        misses = (rows["actual"] - rows["forecast"]).abs()
        table = misses.groupby([rows["horizon"], rows["method"]]).mean().unstack()
        return table.reindex(columns=list(self.evaluation.forecasters))

    def forecast_from(self, origin: Any, h: int, *, calibrated: bool = False) -> pd.DataFrame:
        """The forecasts and limits as they stood at an origin, beside the ``actual`` values."""
        then, y = self._known_at(origin), self.evaluation.y
        if calibrated and len(then.forecasts):
            table = then.calibrated_forecast(h, self.method)
        else:
            table = then.forecasters[self.method](then.y).forecast(h, level=then.level)
        return table.assign(actual=y.reindex(table.index))

    def summary(self) -> Summary:
        """Both coverages, and the range of the widening."""
        plain, calibrated = self.coverage
        text = (
            f"Of {len(self.inside)} outcomes, the {self.evaluation.level:g}% limits of "
            f"{self.method} held {plain:.1f}%. Calibrated at each origin on earlier outcomes "
            f"alone, they held {calibrated:.1f}%, with a median widening of "
            f"{np.median(self.widening):.2f}."
        )
        return Summary("", [text])


def replay(evaluation: Evaluation, method: str | None = None) -> Replay:
    """Test calibrated limits on outcomes that played no part in calibrating them.

    At each origin of a ``rolling_origin`` result, the limits are stretched by the ``widening`` of
    those earlier forecasts whose outcomes were known by then. ``method`` is the first by default.
    """
    if not isinstance(evaluation, Evaluation):
        raise DataError("Pass the result of rolling_origin, as in replay(rolling_origin(y, fit)).")
    method = next(iter(evaluation.forecasters)) if method is None else method
    one_of(method, "method", evaluation.forecasters)
    return Replay(evaluation, method)
