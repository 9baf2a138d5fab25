"""The two hand methods for a constant season."""

import numpy as np
import pandas as pd

from ..errors import DataError
from ..series.checks import Array, one_of
from .results import SeasonalAdjustment, combine, neutral, remove, yearly_average
from .seasons import Seasons


def _typical(seasons: Seasons, values: Array, average: str) -> Array:
    """The mean or median of each season's values."""
    one_of(average, "average", ("mean", "median"))
    if average == "mean":
        return seasons.means(values)
    return np.array([np.nanmedian(values[row]) for row in seasons.rows()])


def ratio_to_moving_average(
    seasons: Seasons, model: str, *, average: str = "mean"
) -> SeasonalAdjustment:
    """Sⱼ ∝ the average over the years of y/m in season j, where m is the centred yearly average.

    The additive twin averages y − m.
    """
    y = seasons.y.to_numpy()
    trend = yearly_average(y, seasons.period)
    specific = remove(y, trend, model)
    crude = _typical(seasons, specific, average)
    indices = remove(crude, crude.mean(), model)
    name = "Ratio to" if model == "multiplicative" else "Difference from"
    working = {"specific seasonals": specific, "crude indices": pd.Series(crude, seasons.labels)}
    return SeasonalAdjustment(
        seasons, f"{name} moving average", model, trend, indices[seasons.season], working
    )


def link_relatives(
    seasons: Seasons, model: str, *, average: str = "mean", correction: str = "linear"
) -> SeasonalAdjustment:
    """Chain the average links yₜ/yₜ₋₁ round the year, then take out what the chain has gained.

    If the chain returns to its first season at 1 + sΔ, the ``"linear"`` correction subtracts
    (j − 1)Δ from season j. The ``"compound"`` one divides by (1 + sΔ)^((j − 1)/s), which is exact
    for steady percentage growth. The additive twin chains differences.
    """
    one_of(correction, "correction", ("linear", "compound"))
    y, s = seasons.y.to_numpy(), seasons.period
    links = np.concatenate([[np.nan], remove(y[1:], y[:-1], model)])
    typical = _typical(seasons, links, average)
    steps = np.concatenate([[neutral(model)], typical[1:]])
    chain = np.cumprod(steps) if model == "multiplicative" else np.cumsum(steps)
    closing = combine(chain[-1], typical[0], model)
    if correction == "compound" and model == "multiplicative":
        crude = chain / closing ** (np.arange(s) / s)
    else:
        crude = chain - np.arange(s) * (closing - neutral(model)) / s
    if model == "multiplicative" and crude.min() <= 0:
        raise DataError(
            "The series moves so fast that a straight-line correction of the chain gives a "
            "negative index. Pass correction='compound', or use another method."
        )
    indices = remove(crude, crude.mean(), model)
    seasonal = indices[seasons.season]
    table = pd.DataFrame(
        {"link": typical, "chain": chain, "corrected": crude, "index": indices}, seasons.labels
    )
    trend = yearly_average(remove(y, seasonal, model), s)
    working = {"links": links, "chain": table, "closing value": float(closing)}
    return SeasonalAdjustment(seasons, "Link relatives", model, trend, seasonal, working)
