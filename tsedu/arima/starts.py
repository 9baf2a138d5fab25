"""Where to start the search. A mixed model's likelihood often has several peaks."""

from collections.abc import Iterator
from math import cos, inf, pi
from typing import TypeAlias

import numpy as np
from scipy.linalg import solve_toeplitz

from ..series.checks import Array
from .likelihood import Sample, divide, lagged_products
from .polynomials import from_partials, lag_polynomial, to_partials

Factors: TypeAlias = list[list[float]]  # the coefficients of φ, θ, Φ and Θ
_COSINES = [cos(k * pi / 6) for k in range(1, 6)]


def _centred(sample: Sample) -> Array:
    return sample.w if sample.regressors is None else sample.w - sample.w.mean()


def first_guess(sample: Sample, counts: tuple[int, int, int, int], s: int) -> Factors:
    """Hannan and Rissanen's estimate: regress w on its past and on a long AR's past residuals."""
    w, n = _centred(sample), len(sample.w)
    shocks = w
    if counts[1] or counts[3]:
        order = max(min(max(2 * s * any(counts[2:]), 10), n // 4), 1)
        c = lagged_products(w, w, order)
        shocks = divide(lag_polynomial(solve_toeplitz(c[:-1], c[1:])), np.ones(1), w)
    columns = np.zeros((sum(counts), n))
    terms = [
        (source, k * step)
        for count, source, step in zip(counts, (w, -shocks) * 2, (1, 1, s, s), strict=True)
        for k in range(1, count + 1)
    ]
    for column, (source, lag) in zip(columns, terms, strict=True):
        column[lag:] = source[:-lag]
    ridge = 1e-3 * (w @ w) * np.eye(len(columns))  # AR and MA columns can be almost the same
    estimate = iter(np.linalg.solve(columns @ columns.T + ridge, columns @ w).tolist())
    factors = [[next(estimate) for _ in range(count)] for count in counts]
    return [from_partials(to_partials(factor, 0.9)) for factor in factors]


def _times(factor: list[float], extra: list[float]) -> list[float]:
    """``factor`` with its last terms given up to make room for the factor ``extra``."""
    kept = from_partials(to_partials(factor, 0.95)[: len(factor) - len(extra)])
    return (-np.convolve(lag_polynomial(kept), lag_polynomial(extra))[1:]).tolist()


def other_guesses(found: Factors) -> Iterator[tuple[Factors, float]]:
    """Starts near the peaks that a search from ``first_guess`` tends to miss.

    Each comes with how far its log-likelihood may trail the best and still be worth a search.
    """
    zeros = [[0.0] * len(factor) for factor in found]
    if not (found[1] or found[3]):
        return  # a pure autoregression has one peak
    if max(len(found[0]) + len(found[1]), len(found[2]) + len(found[3])) > 1:
        yield zeros, inf
    for i in (0, 2):
        ar, ma = found[i], found[i + 1]
        pairs: list[tuple[list[float], list[float]]] = []
        if ar and ma:  # roots that nearly cancel, at the lowest and the highest frequency
            pairs += [([0.8], [0.97]), ([0.95], [0.7]), ([-0.85], [-0.95])]
        elif ma:  # a peak on the boundary, or one inside it
            pairs += [([], [0.97])] if abs(sum(ma) - 1) > 0.02 else [([], [0.5])]
        if len(ar) > 1 and len(ma) > 1:  # complex pairs that nearly cancel, in between
            pairs += [([1.8 * c, -0.81], [1.9 * c, -0.9025]) for c in _COSINES]
        for ar_extra, ma_extra in pairs:
            base = zeros if len(ar_extra) == 2 else found
            changed = [_times(base[i], ar_extra), _times(base[i + 1], ma_extra)]
            yield [*found[:i], *changed, *found[i + 2 :]], inf if ar or len(ma) > 1 else 3.0
