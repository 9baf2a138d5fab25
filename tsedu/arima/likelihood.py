"""The exact Gaussian likelihood of an ARMA model, written as a regression.

For ar(B) w = ma(B) a, run the recursion from a start of zeros to get conditional residuals e.
They differ from the true shocks only through the unknown past. Write w = ma(B) u, where u is the
pure autoregression ar(B) u = a. The m values of u before the sample then hold all of that past:

    a = e − Z β,    β = (u₀, u₋₁, …) ~ N(0, σ² P⁻¹),

and Z and P have closed forms. Integrating β out leaves a penalised regression of e on Z:

    S = min |e − Zβ|² + β′Pβ,    −2 log L = n log(2πσ²) + log(|P + Z′Z| / |P|) + S/σ².

S is Box and Jenkins's unconditional sum of squares, the limit of their back-forecasting. A missing
observation is one more element of β, with no penalty. Nothing here loops over time in Python.
"""

from dataclasses import dataclass
from functools import cache
from math import inf, log, pi, sqrt

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.signal import lfilter

from ..series.checks import Array

_ONE = np.ones(1)


@dataclass(frozen=True, eq=False)
class Sample:
    """What the likelihood sees.

    ``w`` is the differenced series, computed with a placeholder for each missing observation.
    Each column of ``gaps`` is the effect on w of adding 1 to one placeholder. The coefficients
    of any ``regressors`` (a column of ones, for a mean) are estimated along the way.
    """

    w: Array
    regressors: Array | None = None
    gaps: Array | None = None

    @property
    def n(self) -> int:
        """The number of values that carry information."""
        return len(self.w) - (0 if self.gaps is None else self.gaps.shape[1])


def divide(top: Array, bottom: Array, x: Array) -> Array:
    """top(B)/bottom(B) applied down the rows of x, from a start of zeros."""
    if len(bottom) == 1:  # a padded denominator keeps lfilter on its compiled path
        bottom = np.array([1.0, 0.0])
    return lfilter(top, bottom, x, axis=0)


def lagged_products(g: Array, x: Array, lags: int) -> Array:
    """Σₜ gₜ·xₜ₋ₖ for k = 0 … lags, for vectors or for the rows of matrices."""
    if g.ndim == 1:
        return np.correlate(np.concatenate([g, np.zeros(lags)]), x)
    width = g.size // len(g)
    g, x = g.ravel(), x.ravel()
    padded = np.concatenate([g, np.zeros(lags * width)])
    return np.ndarray((lags + 1, len(g)), float, padded, strides=(8 * width, 8)).dot(x)


@cache
def _patterns(m: int) -> tuple[Array, Array]:
    """Indexes that lay c₀ … cₘ, followed by a zero, out as two m × m matrices.

    The first (Toeplitz) applies c(B) within the sample; the second (Hankel) reaches into the past.
    """
    row, column = np.indices((m, m))
    return np.where(row >= column, row - column, m + 1), np.minimum(row + column + 1, m + 1)


def _echo(ma: Array, n: int, m: int) -> Array:
    """The n × m response of 1/ma(B) to a pulse at each of the first m times.

    A long series gets only the rows before the response has died away.
    """
    rows = min(n, 512 + 4 * m)
    while True:
        pulse = np.zeros(rows + m - 1)
        pulse[m - 1] = 1.0
        h = divide(_ONE, ma, pulse)
        if rows == n or np.abs(h[-m - 1 :]).max() < 1e-17:
            return np.ndarray((rows, m), float, h, 8 * (m - 1), (8, -8)).copy()
        rows = min(n, 2 * rows)


def _inverse_and_log_det(matrix: Array) -> tuple[Array, float]:
    root, failed = dpotrf(matrix)
    if failed:
        raise np.linalg.LinAlgError("not positive definite")
    inverse_root = dtrtri(root)[0]
    return inverse_root @ inverse_root.T, 2 * float(np.log(root.diagonal()).sum())


class Likelihood:
    """The regression above, solved for one pair of polynomials.

    Raises ``numpy.linalg.LinAlgError`` if ``ar`` is not stationary.
    """

    def __init__(self, sample: Sample, ar: Array, ma: Array) -> None:
        self.sample, self.ar, self.ma = sample, ar, ma
        self.m = m = max(len(ar), len(ma), 2) - 1
        a, c = np.zeros((2, m + 2))
        a[: len(ar)], c[: len(ma)] = ar, ma
        within, past = _patterns(m)
        self._parts = Ta, Ha, Tc, Hc = a[within], a[past], c[within], c[past]
        self.P = Ta.T @ Ta - Ha @ Ha  # the inverse covariance of u₀, u₋₁, … (Gohberg-Semencul)
        self.Z = _echo(ma, len(sample.w), m) @ (Ta @ Hc - Tc @ Ha)
        if sample.gaps is not None:
            full = np.zeros((len(sample.w), m))
            full[: len(self.Z)] = self.Z
            self.Z = np.hstack([full, divide(ar, ma, sample.gaps)])
        precision = self.Z.T @ self.Z
        precision[:m, :m] += self.P
        self.covariance, log_det = _inverse_and_log_det(precision)  # of β, in units of σ²
        self._P_inverse, log_det_P = _inverse_and_log_det(self.P)
        self.log_det = log_det - log_det_P

        self.w, self.coefficients = sample.w, np.zeros(0)
        self.e = divide(ar, ma, sample.w)
        if sample.regressors is not None:  # generalised least squares
            x = divide(ar, ma, sample.regressors)
            weighted = self._regress(x)[1]
            self.information = weighted.T @ x
            moments = self.e @ weighted
            single = len(moments) == 1
            self.coefficients = (
                moments / self.information[0]
                if single
                else np.linalg.solve(self.information, moments)
            )
            self.w = self.w - sample.regressors @ self.coefficients
            self.e = self.e - x @ self.coefficients
        self.beta, self.shocks = self._regress(self.e)
        self.S = float(self.shocks @ self.shocks + self.beta[:m] @ self.P @ self.beta[:m])
        if not self.S >= 0:
            raise np.linalg.LinAlgError("lost to rounding, beside a unit root")

    def _regress(self, e: Array) -> tuple[Array, Array]:
        """β and the expected shocks e − Zβ."""
        rows = len(self.Z)
        beta = self.covariance @ (self.Z.T @ e[:rows])
        shocks = e.copy()
        shocks[:rows] -= self.Z @ beta
        return beta, shocks

    @property
    def loglik(self) -> float:
        """The log-likelihood, with σ² at its best value S/n."""
        n = self.sample.n
        if self.S == 0:  # given coefficients can describe a series exactly
            return inf
        return -0.5 * (n * log(2 * pi * self.S / n) + n + self.log_det)

    def slopes(self, *, determinant: bool = True) -> tuple[Array, Array]:
        """The gradient of (n/2) log S + ½ log-determinant in the terms of ``ar`` and of ``ma``.

        It retraces the steps of ``__init__`` backwards, and costs about as much as they do.
        β and the regression coefficients are at a minimum, so their own movement adds nothing.
        """
        m, gaps, (Ta, Ha, Tc, Hc) = self.m, self.sample.gaps, self._parts
        weight, start = self.sample.n / self.S, self.beta[: self.m]
        w = self.w if gaps is None else self.w - gaps @ self.beta[m:]
        back = weight * divide(_ONE, self.ma, self.shocks[::-1])[::-1]
        d_ar, d_ma = lagged_products(back, w, m), -lagged_products(back, self.shocks, m)
        d_P, d_R = weight * start[:, None] * start, -back[:m, None] * start  # d_P is doubled
        if determinant:
            back = divide(_ONE, self.ma, (self.Z @ self.covariance)[::-1])[::-1]
            d_ma -= lagged_products(back, self.Z, m)
            if gaps is not None:
                d_ar += lagged_products(back[:, m:], gaps, m)
            d_P += self.covariance[:m, :m] - self._P_inverse
            d_R += back[:m, :m]
        within, past = (pattern.ravel() for pattern in _patterns(m))

        def gather(d_toeplitz: Array, d_hankel: Array) -> Array:
            total = np.bincount(within, d_toeplitz.ravel(), m + 2)
            return (total + np.bincount(past, d_hankel.ravel(), m + 2))[: m + 1]

        d_ar += gather(Ta @ d_P + d_R @ Hc, -d_P @ Ha - Tc.T @ d_R)
        d_ma += gather(-d_R @ Ha, Ta.T @ d_R)
        return d_ar[: len(self.ar)], d_ma[: len(self.ma)]

    def innovations(self) -> tuple[Array, Array]:
        """The one-step forecast errors, and their variances in units of σ².

        This is the same regression, taken one row at a time. A row that is used up in finding a
        missing value has no forecast error, and gets NaN.
        """
        m, size = self.m, self.Z.shape[1]
        errors, variances = self.e.copy(), np.ones(len(self.e))
        beta, root = np.zeros(size), 1e4 * np.eye(size)  # next to nothing is known of a gap
        root[:m, :m] = dtrtri(dpotrf(self.P)[0])[0]
        for t, z in enumerate(self.Z):  # Potter's update: rounding cannot make a variance negative
            spread = z @ root
            gain = root @ spread
            variances[t] = variance = 1 + spread @ spread
            errors[t] -= z @ beta
            beta += gain * (errors[t] / variance)
            root -= gain[:, None] * (spread / (variance + sqrt(variance)))
        if size > m:
            errors[np.argsort(variances)[m - size :]] = np.nan
        return errors, variances


class Conditional:
    """The conditional sum of squares: the first p values are taken as given, past shocks as 0."""

    log_det = 0.0

    def __init__(self, sample: Sample, ar: Array, ma: Array) -> None:
        self.sample, self.ar, self.ma = sample, ar, ma
        self.w, self.coefficients = sample.w, np.zeros(0)
        self.shocks = self._residuals(sample.w)
        if sample.regressors is not None:
            x = self._residuals(sample.regressors)
            self.information = x.T @ x
            self.coefficients = np.linalg.solve(self.information, self.shocks @ x)
            self.w = self.w - sample.regressors @ self.coefficients
            self.shocks = self.shocks - x @ self.coefficients
        self.S = float(self.shocks @ self.shocks)

    def _residuals(self, x: Array) -> Array:
        moving_average = divide(self.ar, _ONE, x)
        moving_average[: len(self.ar) - 1] = 0
        return divide(_ONE, self.ma, moving_average)

    def slopes(self, *, determinant: bool = False) -> tuple[Array, Array]:
        """The gradient of (n/2) log S in the terms of ``ar`` and of ``ma``."""
        back = self.sample.n / self.S * divide(_ONE, self.ma, self.shocks[::-1])[::-1]
        back[: len(self.ar) - 1] = 0
        return (
            lagged_products(back, self.w, len(self.ar) - 1),
            -lagged_products(back, self.shocks, len(self.ma) - 1),
        )
