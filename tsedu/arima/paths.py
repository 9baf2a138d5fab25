"""Running a model forwards: on given shocks, on random ones, and a step at a time through data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from ..display import Result, Summary
from ..series.checks import Seed, SeriesLike, as_series, whole
from .forecasting import forecast_table
from .process import ArimaProcess
from .results import ArimaFit


def run_shocks(process: ArimaProcess, shocks: SeriesLike) -> pd.Series:
    """zₜ = aₜ + ψ₁aₜ₋₁ + ψ₂aₜ₋₂ + …: what given shocks do to a process that starts at rest.

    The process's mean and σ² play no part: z is measured from where it would otherwise be.

    >>> run_shocks(ArimaProcess(phi=0.5), [8, 0, 0, 1]).tolist()
    [8.0, 4.0, 2.0, 2.0]
    """
    a = as_series(shocks)
    return pd.Series(lfilter(process.ma, process.generalised_ar, a), a.index, name="z")


def random_histories(process: ArimaProcess, n: int, count: int, seed: Seed = 0) -> pd.DataFrame:
    """``count`` columns, each the response to ``n`` fresh standard normal shocks."""
    shocks = np.random.default_rng(seed).standard_normal((count, n))
    return pd.DataFrame(lfilter(process.ma, process.generalised_ar, shocks).T)


@dataclass(frozen=True, eq=False, repr=False)
class Futures(Result):
    """``paths`` has a column for each simulated future of ``y``; ``forecast`` has the limits."""

    y: pd.Series
    paths: pd.DataFrame
    forecast: pd.DataFrame

    @property
    def inside(self) -> pd.DataFrame:
        """Whether each path is within the limits at each date."""
        above = self.paths.ge(self.forecast["lower"], axis=0)
        return above & self.paths.le(self.forecast["upper"], axis=0)

    def summary(self) -> Summary:
        """How many paths keep within the limits: at the end, and all the way."""
        inside, level = self.inside, self.forecast.attrs["level"]
        if inside.shape[1] == 1:
            outside = int((~inside).to_numpy().sum())
            steps = f"{outside} of its {len(inside)} steps"
            return Summary("", [f"This future is outside the {level:g}% limits at {steps}."])
        sentence = (
            f"Of {inside.shape[1]} simulated futures, {inside.iloc[-1].mean():.0%} end inside the "
            f"{level:g}% limits, and {inside.all().mean():.0%} stay inside at every step."
        )
        return Summary("", [sentence])


def simulate_futures(
    fit: ArimaFit, h: int, paths: int = 1000, level: float = 95, seed: Seed = 0
) -> Futures:
    """Each future is the forecast plus a_(t+k) + ψ₁a_(t+k−1) + …, with fresh normal shocks.

    The paths are in the original units. They take the coefficients and the past shocks as known.
    """
    table = fit.forecast(h, level)
    errors = random_histories(fit.process, len(table), whole(paths, "paths", 1), seed).to_numpy()
    z = fit.transformed_forecast(h)[0][:, None] + np.sqrt(fit.sigma2) * errors
    return Futures(fit.y, pd.DataFrame(fit.transform.invert(z), table.index), table)


def one_step_forecasts(fit: ArimaFit, level: float = 95) -> pd.DataFrame:
    """``fit.fitted`` with limits of so many σ on the transformed scale, and each actual value."""
    fitted = fit.fitted
    actual = fit.y[fitted.index]
    centre = fit.transform.apply(fitted).to_numpy()
    errors = np.full(len(centre), np.sqrt(fit.sigma2))
    table = forecast_table(fitted.index, centre, errors, level, fit.transform)
    return table.assign(actual=actual)
