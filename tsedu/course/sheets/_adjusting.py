"""What the sheets on seasonal adjustment share: their real data, and the judge of an adjustment."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...data.datasets import load
from ...seasonal.results import SeasonalAdjustment
from ..answers import Judge, Number, Open, Verdict, as_numbers
from ..variants import Variant

QUARTERS = ["Q1", "Q2", "Q3", "Q4"]
_DRAWS = 50


def bridge(variant: Variant, years: int) -> pd.Series:
    """Whole years of monthly traffic over the Peace Bridge."""
    return variant.perturb(variant.window(load("peace_bridge")["traffic"], 12 * years, step=12))


def gas(variant: Variant, years: int) -> pd.Series:
    """Whole years of quarterly UK gas consumption, from after the change to natural gas."""
    return variant.perturb(variant.window(load("uk_gas")["gas"]["1972":], 4 * years, step=4))


def telling(
    draw: Callable[[Variant], Any], judge: Callable[[Any], Judge]
) -> Callable[[Variant], Any]:
    """Like ``draw``, but passing over data on which a known mistake happens to do no harm."""

    def redraw(variant: Variant) -> Any:
        for _ in range(_DRAWS):
            data = draw(variant)
            decide = judge(data)
            slips = decide.wrong_answers()
            if isinstance(decide, Number):
                slips += [np.round(slip, 3) for slip in slips]
            if not any(decide(slip)[0] for slip in slips):
                break
        return data

    return redraw


def adjustment_task(
    truth: pd.Series,
    reference: pd.Series,
    margin: float,
    advice: str,
    poor: Callable[[], list[Any]],
) -> Open:
    """An adjusted series passes if its error against ``truth`` is within ``margin`` × the reference's."""

    def error(values: Any) -> float:
        return float(100 * np.sqrt(np.mean((np.asarray(values) / truth.to_numpy() - 1) ** 2)))

    def decide(answer: Any) -> Verdict:
        values = as_numbers(answer.adjusted if isinstance(answer, SeasonalAdjustment) else answer)
        if values is None or len(values) != len(truth) or not np.isfinite(values).all():
            return False, f"The answer should be the adjusted series: {len(truth)} values, no gaps."
        found, bar = error(values), margin * error(reference)
        said = f"Against the truth, your root mean square error is {found:.2f}%; the bar is {bar:.2f}%."
        return (True, said) if found <= bar else (False, f"{said} {advice}")

    return Open(decide, poor)
