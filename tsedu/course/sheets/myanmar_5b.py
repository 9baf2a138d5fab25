"""Chapter V, estimation: first estimates, sums of squares, a grid search and exact likelihood."""

from typing import Any

import numpy as np
import pandas as pd

from ...arima.fit import fit_arima
from ...arima.moments import match_autocorrelations
from ...arima.process import ArimaProcess
from ...arima.squares import sum_of_squares, sum_of_squares_curve
from ..answers import THETA_SIGN, Judge, Number
from ..exercises import Exercise
from ..variants import Variant
from ._chapter5 import roads


def _curve(variant: Variant) -> pd.Series:
    process = ArimaProcess(theta=variant.number(-0.55, -0.7, 0.7))
    return sum_of_squares_curve(process.simulate(100, variant.seed), process, "theta1")


def _lowest(curve: pd.Series) -> Judge:
    return Number(
        curve.idxmin(),
        {"That is the height of the valley. Give its position along the θ axis.": curve.min()},
        within=0.08,
    )


def _first_estimate(r12: float) -> Judge:
    Theta = match_autocorrelations([r12], q=1).theta[0]
    return Number(
        Theta,
        {
            THETA_SIGN: -Theta,
            "That is the other root, which is not invertible. Take the one inside ±1.": 1 / Theta,
            "Θ is not simply −r₁₂. Solve the quadratic.": -r12,
            "That would be right for an autoregression, but this is a moving average.": r12,
        },
    )


def _five_values(variant: Variant) -> dict[str, Any]:
    w = [variant.number(v, v - 2, v + 2, 0) for v in (8, -10, 5, 4, -7)]
    return {"w": w, "theta": variant.pick([0.5, 0.4, 0.6, 0.8])}


def _by_hand(given: dict[str, Any]) -> Judge:
    w, theta = np.array(given["w"], float), given["theta"]
    return Number(
        sum_of_squares(w, ArimaProcess(theta=theta)),
        {
            THETA_SIGN: sum_of_squares(w, ArimaProcess(theta=-theta)),
            "Add θ times the last residual, not θ times the last w.": np.sum(
                (w + theta * np.r_[0, w[:-1]]) ** 2
            ),
            "That is the sum of the squared w, which is S at θ = 0.": w @ w,
        },
    )


def _grid_search(y: pd.Series) -> Judge:
    def estimate(order: tuple[int, ...], seasonal: tuple[int, ...], method: str) -> float:
        return fit_arima(y, order, seasonal, method=method).params.iloc[0]

    Theta = estimate((0, 1, 0), (0, 1, 1), "css")
    return Number(
        Theta,
        {
            THETA_SIGN: -Theta,
            "The recursion reaches back one month. It should reach back twelve.": estimate(
                (0, 1, 1), (0, 1, 0), "css"
            ),
            "That is the maximum likelihood estimate. Start from shocks of zero.": estimate(
                (0, 1, 0), (0, 1, 1), "ml"
            ),
        },
        within=0.011,
    )


def _standard_error(given: dict[str, Any]) -> Judge:
    theta, n = given["theta"], given["months"] - 13
    return Number(
        np.sqrt((1 - theta**2) / n),
        {
            "n counts the values left after differencing, not the months.": np.sqrt(
                (1 - theta**2) / (n + 13)
            ),
            "That is the variance. Take its square root.": (1 - theta**2) / n,
            "θ must be squared.": np.sqrt((1 - theta) / n),
        },
    )


def _two_methods(y: pd.Series) -> Judge:
    css, ml = (
        fit_arima(y, (0, 1, 1), (0, 1, 1), transform="log", method=m).params for m in ("css", "ml")
    )
    return Number(
        [css["Theta1"], ml["Theta1"]],
        {
            "Those are the ordinary θ. The seasonal one is Theta1, with a capital.": [
                css["theta1"],
                ml["theta1"],
            ],
            THETA_SIGN: [-css["Theta1"], -ml["Theta1"]],
        },
        within=0.006,
    )


EXERCISES = [
    Exercise(
        "myanmar_5b.1",
        _curve,
        _lowest,
        hints=[
            "The estimate is the θ with the smallest sum of squares.",
            "Find the floor of the valley, and read straight down to the axis.",
        ],
        lesson="The floor is flat: values 0.05 to either side fit almost as well.",
    ),
    Exercise(
        "myanmar_5b.2",
        lambda variant: variant.number(-0.42, -0.47, -0.3),
        _first_estimate,
        hints=[
            "r₁₂ = −Θ/(1 + Θ²). Multiply out, and you have a quadratic in Θ.",
            "Its invertible root is (−1 + √(1 − 4r²))/(2r).",
        ],
        lesson="Θ is larger than the spike that it makes, which can never pass 0.5.",
    ),
    Exercise(
        "myanmar_5b.3",
        _five_values,
        _by_hand,
        hints=[
            "With a starting shock of zero, the first residual is the first w.",
            "Each later residual is its w plus θ times the residual before. Square all five, and add.",
        ],
        lesson="Those are the five one-step forecast errors that this θ would have given you.",
    ),
    Exercise(
        "myanmar_5b.4",
        lambda variant: roads(variant, "kms", 7),
        _grid_search,
        hints=[
            "Start from w = tsedu.difference(y, d=1, D=1), as an array.",
            "Copy w into a. For t from 12 on, add Θ times a[t − 12] to a[t]. Then sum the squares.",
            "min(grid, key=S) picks the value in a grid with the smallest S.",
        ],
        lesson="You have written the program that fitted the thesis's rail freight model.",
    ),
    Exercise(
        "myanmar_5b.5",
        lambda variant: {
            "theta": variant.number(0.35, 0.2, 0.6),
            "months": 12 * variant.number(5, 4, 6, 0),
        },
        _standard_error,
        hints=["The variance is (1 − θ²)/n.", "The two differences use up thirteen months."],
        lesson="To halve that, you would need about four times as much data.",
    ),
    Exercise(
        "myanmar_5b.6",
        lambda variant: roads(variant, "drivers", 6),
        _two_methods,
        hints=[
            "Call tsedu.fit_arima twice, with transform='log', and with method='css' and then 'ml'.",
            "The seasonal coefficient is fit.params['Theta1'].",
        ],
        lesson="In a short seasonal series the start matters. Report the exact estimate, and read "
        "a value near 1 as a season that hardly changes.",
    ),
]
