"""Fitting a transfer function with ARIMA noise, or applying one whose coefficients are given."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..arima.fit import apply_arima
from ..arima.observations import observe, read_orders
from ..arima.process import ArimaProcess
from ..arima.ranking import rank_models
from ..errors import DataError
from ..series.checks import SeriesLike, one_of
from ..series.transforms import TransformLike
from .design import Design
from .estimation import maximise_likelihood
from .function import TransferFunction
from .pairing import line_up, read_order, usable
from .results import TransferFit
from .whitening import InputModel, process_of


def fit_transfer(
    y: SeriesLike,
    x: SeriesLike,
    order: Sequence[int] = (0, 0, 0),
    noise: Sequence[int] = (0, 0, 0),
    *,
    seasonal: Sequence[int] | None = None,
    constant: bool | None = None,
    transform: TransformLike = None,
    input_model: InputModel | None = None,
) -> TransferFit:
    """Fit yₜ = [ω(B)Bᵇ/δ(B)] xₜ + Nₜ, with ARIMA noise Nₜ, by exact maximum likelihood.

    Signs are Box and Jenkins's: ω(B) = ω₀ − ω₁B − … and δ(B) = 1 − δ₁B − ….

    y, x
        The output and the input, matched by date. Values of x after the end of y are taken as
        known when forecasting. y may have gaps.
    order
        (r, s, b): the number of δ terms, the number of ω terms after ω₀, and the delay.
    noise, seasonal
        (p, d, q) and (P, D, Q, s) of the noise. Its differences are taken of both series.
    constant
        Whether the differenced noise has a mean. By default it has, unless d + D is 2 or more.
    transform
        A transform of y, as in ``fit_arima``. The input is used as it is given.
    input_model
        The ARIMA model that forecasts and prewhitens x. By default ``auto_arima`` picks one.

    >>> import tsedu
    >>> m = tsedu.load("series_m")
    >>> fit = fit_transfer(m["sales"], m["indicator"], order=(1, 0, 3), noise=(0, 1, 1))
    >>> fit.params[["omega0", "delta1"]].round(1).to_dict()
    {'omega0': 4.7, 'delta1': 0.7}
    """
    one_of(constant, "constant", (None, False, True))
    y, x = line_up(y, x)
    r, s, b = read_order(order)
    (p, d, q), (P, D, Q, period) = orders = read_orders(noise, seasonal, y)
    constant = d + D < 2 if constant is None else bool(constant)
    count = 2 * r + s + 1 + p + q + P + Q + constant
    data = observe(usable(y, x, b + s), *orders, transform, estimated=count)
    shape = ArimaProcess([0] * p, [0] * q, [0] * P, [0] * Q, d, D, period)
    design = Design(data, x, (r, s, b), shape, constant)
    design.require_estimable()
    factors, converged = maximise_likelihood(design.criterion)
    transfer, process = design.coefficients(factors)
    given = None if input_model is None else process_of(input_model)
    return TransferFit(y, design, transfer, process, given, converged, estimated=True)


def apply_transfer(
    y: SeriesLike,
    x: SeriesLike,
    transfer: TransferFunction,
    noise: ArimaProcess,
    *,
    transform: TransformLike = None,
    input_model: InputModel | None = None,
) -> TransferFit:
    """Residuals and forecasts from given coefficients. Only the r start-up values are estimated.

    >>> fit = apply_transfer([3, 6, 9], [1, 2, 4], TransferFunction(2), ArimaProcess(d=1))
    >>> fit.forecast(2, future_x=[5, 7])["forecast"].tolist()
    [11.0, 15.0]
    """
    if not isinstance(transfer, TransferFunction):
        raise DataError("Give the transfer function as, say, TransferFunction(omega=2, delta=0.5).")
    if not transfer.is_stable:
        raise DataError(
            "This transfer function is not stable: a root of δ(B) lies on or inside the unit "
            "circle. Move δ towards zero, or use the running total of x as the input."
        )
    y, x = line_up(y, x)
    _, s, b = transfer.order
    data = apply_arima(usable(y, x, b + s), noise, transform).data
    design = Design(data, x, transfer.order, replace(noise, mean=0.0), bool(noise.mean))
    given = None if input_model is None else process_of(input_model)
    return TransferFit(y, design, transfer, noise, given, converged=True, estimated=False)


def rank_transfers(
    y: SeriesLike,
    x: SeriesLike,
    orders: Iterable[Sequence[int]],
    noise: Sequence[int] = (0, 0, 0),
    **options: object,
) -> pd.DataFrame:
    """Fit each (r, s, b) to the same dates, and list them best AICc first.

    A longer delay would otherwise lose more dates, and likelihoods of different dates cannot
    be compared. ``options`` go to ``fit_transfer``.
    """
    y, x = line_up(y, x)
    checked = [read_order(order) for order in orders]
    shared = usable(y, x, int(np.max([s + b for _, s, b in checked], initial=0)))
    fits = [fit_transfer(shared, x, order, noise, **options) for order in checked]  # type: ignore[arg-type]
    return rank_models(fits)  # type: ignore[arg-type]
