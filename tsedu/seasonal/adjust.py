"""One way in to the seven methods of seasonal adjustment."""

from collections.abc import Callable
from inspect import signature
from typing import Any, NamedTuple

from ..errors import DataError
from ..series.checks import SeriesLike, one_of, require_positive, require_variation
from .bls import bls_method
from .census import census_mark_ii
from .classical import link_relatives, ratio_to_moving_average
from .least_squares import dummy_regression, harmonic_regression, kendall_regression
from .results import SeasonalAdjustment
from .seasons import seasons_of

_BASIC = ("multiplicative", "additive")


class Method(NamedTuple):
    """A method, its models with its own first, and the years of data that it needs."""

    run: Callable[..., SeasonalAdjustment]
    models: tuple[str, ...]
    years: int


METHODS = {
    "ratio_to_moving_average": Method(ratio_to_moving_average, _BASIC, 2),
    "link_relatives": Method(link_relatives, _BASIC, 2),
    "census": Method(census_mark_ii, _BASIC, 3),
    "bls": Method(bls_method, _BASIC, 3),
    "regression": Method(kendall_regression, ("mixed", *_BASIC), 4),
    "dummies": Method(dummy_regression, _BASIC[::-1], 2),
    "harmonic": Method(harmonic_regression, _BASIC[::-1], 2),
}


def seasonal_adjust(
    y: SeriesLike,
    method: str = "ratio_to_moving_average",
    model: str | None = None,
    period: int | None = None,
    **options: Any,
) -> SeasonalAdjustment:
    """Split y into trend × seasonal × irregular, or into their sum if ``model="additive"``.

    ========================= ================ =================================================
    method                    default model    options
    ========================= ================ =================================================
    "ratio_to_moving_average" multiplicative   average
    "link_relatives"          multiplicative   average, correction
    "census"                  multiplicative   trading_days, weights, limit, seasonal_filter,
                                               henderson
    "bls"                     multiplicative   limit, extremes
    "regression" (Kendall's)  mixed
    "dummies"                 additive         degree
    "harmonic"                additive         degree, harmonics
    ========================= ================ =================================================

    >>> seasonal_adjust([80, 120, 80, 120, 80, 120], period=2).indices.round(2).tolist()
    [0.8, 1.2]
    """
    one_of(method, "method", METHODS)
    run, models, years = METHODS[method]
    model = models[0] if model is None else model
    one_of(model, f"For {method}, model", models)
    known = list(signature(run).parameters)[2:]
    if unknown := [name for name in options if name not in known]:
        raise DataError(
            f"The method {method!r} has no option {unknown[0]!r}. "
            + (f"Its options are {', '.join(known)}." if known else "It takes none.")
        )
    seasons = seasons_of(y, period, years=years)
    require_variation(seasons.y)
    if model == "multiplicative":
        require_positive(seasons.y, "A multiplicative season", "Pass model='additive' instead.")
    return run(seasons, model, **options)
