"""Fitting an ARIMA model, or applying one whose coefficients are given."""

from collections.abc import Sequence
from dataclasses import replace

from ..errors import DataError
from ..series.checks import SeriesLike, as_series, one_of
from ..series.transforms import TransformLike
from .estimation import Criterion, minimise
from .observations import Observations, observe, read_orders
from .polynomials import reciprocal_roots
from .process import ArimaProcess
from .results import METHODS, ArimaFit


def fit_arima(
    y: SeriesLike,
    order: Sequence[int] = (0, 0, 0),
    seasonal: Sequence[int] | None = None,
    constant: bool = False,
    transform: TransformLike = None,
    method: str = "ml",
    *,
    thorough: bool = True,
) -> ArimaFit:
    """Fit φ(B) Φ(Bˢ) (wₜ − μ) = θ(B) Θ(Bˢ) aₜ, where wₜ = (1 − B)^d (1 − Bˢ)^D zₜ.

    Signs are Box and Jenkins's: θ(B) = 1 − θ₁B − …. R and statsmodels flip the sign of θ.

    order, seasonal
        (p, d, q) and (P, D, Q, s). Leave s out to read it from the dates.
    constant
        Whether to estimate μ. Without differences it is the level of the series; with one it
        is a drift.
    transform
        z is y itself (None), "log", "sqrt", or the Box-Cox transform with a given power.
    method
        "ml": exact maximum likelihood, which also accepts gaps. "css": conditional least
        squares. "backcast": unconditional least squares, with back-forecasting run to its limit.
    thorough
        False searches from one start only: quicker, but it may stop on a lower peak.

    >>> import tsedu
    >>> y = tsedu.load("airline_passengers")["passengers"]
    >>> fit = fit_arima(y, (0, 1, 1), (0, 1, 1, 12), transform="log")
    >>> fit.params.round(3).to_dict(), round(fit.loglik, 2)
    ({'theta1': 0.402, 'Theta1': 0.557}, 244.7)
    """
    one_of(method, "method", METHODS)
    one_of(constant, "constant", (False, True))
    y = as_series(y, gaps=method == "ml")
    (p, d, q), (P, D, Q, s) = orders = read_orders(order, seasonal, y)
    given_up = (p + s * P) * (method == "css")
    data = observe(y, *orders, transform, estimated=p + q + P + Q + constant + given_up)
    return estimate(data, ArimaProcess([0] * p, [0] * q, [0] * P, [0] * Q, d, D, s),
                    bool(constant), method, thorough=thorough)  # fmt: skip


def estimate(
    data: Observations, shape: ArimaProcess, constant: bool, method: str, *, thorough: bool
) -> ArimaFit:
    """Fit a model with the orders of ``shape`` to observations that are already differenced."""
    centre = float(data.w.mean()) if constant else 0.0
    sample, scale = data.sample(centre, constant=constant)
    counts = (len(shape.phi), len(shape.theta), len(shape.Phi), len(shape.Theta))
    criterion = Criterion(sample, counts, shape.s, method)
    found = minimise(criterion, thorough=thorough)
    phi, theta, Phi, Theta = found.factors
    process = replace(shape, phi=phi, theta=theta, Phi=Phi, Theta=Theta)
    solved = criterion.solve(process.ar, process.ma)
    if not 1e-24 * sample.n < solved.S:
        raise DataError(
            f"{process.name} fits this series exactly, so there is no error to estimate. "
            "Check that the values were not filled in by a formula."
        )
    used = sample.n - (len(process.ar) - 1) * (method == "css")
    mean = centre + scale * float(solved.coefficients.sum())
    process = replace(process, mean=mean, sigma2=scale**2 * solved.S / used)
    return ArimaFit(data, process, method, constant, found.converged, estimated=True)


def apply_arima(
    y: SeriesLike, process: ArimaProcess, transform: TransformLike = None, method: str = "ml"
) -> ArimaFit:
    """Residuals and forecasts of ``y`` from given coefficients, without fitting anything.

    The limits use ``process.sigma2``. With ``method="css"`` the recursion starts from shocks of
    zero, as in a hand calculation; with "ml" the unknown start is allowed for exactly.

    >>> walk = ArimaProcess(d=1, mean=2.0, sigma2=1.0)
    >>> apply_arima([10, 11, 14], walk).forecast(2)["forecast"].tolist()
    [16.0, 18.0]
    """
    one_of(method, "method", METHODS)
    if not isinstance(process, ArimaProcess):
        raise DataError("Give the coefficients as a process, such as ArimaProcess(theta=0.4, d=1).")
    if method != "css":
        process.require_stationary("exact likelihood (method='css' needs none)")
    if any((abs(reciprocal_roots(f)) > 1 + 1e-6).any() for f in (process.theta, process.Theta)):
        raise DataError(
            "This process is not invertible: an MA root lies inside the unit circle, so its "
            "residuals would explode. Use the invertible twin (1/θ in place of θ, for one term)."
        )
    y = as_series(y, gaps=method == "ml")
    data = observe(y, process.order, process.seasonal, transform, estimated=None)
    return ArimaFit(data, process, method, process.mean != 0, converged=True, estimated=False)
