"""What the sheets on chapter V share: fresh monthly series."""

import pandas as pd

from ...data.datasets import load
from ..variants import Variant


def roads(variant: Variant, column: str, years: int) -> pd.Series:
    """Whole years of a British road series, from between the oil crisis and the seat-belt law."""
    y = load("uk_road_casualties")[column]["1974":"1982"].astype(float)
    return variant.perturb(variant.window(y, 12 * years, step=12))


def airline(variant: Variant, years: int) -> pd.Series:
    """Whole years of the airline passengers."""
    y = load("airline_passengers")["passengers"].astype(float)
    return variant.perturb(variant.window(y, 12 * years, step=12), share=0.01)
