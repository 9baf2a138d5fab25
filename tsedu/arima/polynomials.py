"""Polynomials in the backshift operator B, held as arrays in rising powers."""

from collections.abc import Sequence

import numpy as np

from ..series.checks import Array


def lag_polynomial(coefficients: Sequence[float] | Array, step: int = 1) -> Array:
    """1 − c₁B^step − c₂B^(2·step) − ….

    >>> lag_polynomial([0.5], step=4).tolist()
    [1.0, 0.0, 0.0, 0.0, -0.5]
    """
    polynomial = np.zeros(len(coefficients) * step + 1)
    polynomial[0] = 1.0
    for power, c in enumerate(coefficients, 1):
        polynomial[power * step] = -c
    return polynomial


def reciprocal_roots(coefficients: Sequence[float] | Array) -> Array:
    """The G in 1 − c₁B − … = (1 − G₁B)(1 − G₂B)…. Stationarity needs every |G| < 1."""
    if len(coefficients) < 2:
        return np.array(coefficients, complex)
    return np.roots(lag_polynomial(coefficients)).astype(complex)


def from_partials(partials: Sequence[float]) -> list[float]:
    """The coefficients with these partial autocorrelations, by Durbin's recursion.

    Partials between −1 and 1 give exactly the polynomials with all roots outside the unit circle.
    """
    c: list[float] = []
    for r in partials:
        c = [a - r * b for a, b in zip(c, c[::-1], strict=True)] + [r]
    return c


def slope_in_partials(partials: Sequence[float], slope: list[float]) -> list[float]:
    """Turn a gradient in the coefficients into one in the partials: Durbin's steps, backwards."""
    result = list(slope)
    for k in range(len(partials) - 1, 0, -1):
        earlier, head = from_partials(partials[:k]), result[:k]
        result[k] -= sum(g * c for g, c in zip(head, earlier[::-1], strict=True))
        result[:k] = [g - partials[k] * h for g, h in zip(head, head[::-1], strict=True)]
    return result


def to_partials(coefficients: Sequence[float] | Array, limit: float) -> list[float]:
    """The inverse of ``from_partials``, holding each partial within ±``limit``."""
    c, partials = [float(v) for v in coefficients], []
    while c:
        r = min(max(c.pop(), -limit), limit)
        c = [(a + r * b) / (1 - r * r) for a, b in zip(c, c[::-1], strict=True)]
        partials.append(r)
    return partials[::-1]
