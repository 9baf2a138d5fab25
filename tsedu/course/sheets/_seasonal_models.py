"""Fresh seasonal series for the sheets on chapters III to V, and the judge of a model of one."""

import pandas as pd

from ...arima.fit import fit_arima
from ...data.datasets import load
from ...evaluation.benchmarks import naive
from ..answers import Judge
from ..open_tasks import forecasting_task
from ..variants import Variant

Split = tuple[pd.Series, pd.Series]


def casualties(variant: Variant, years: int) -> pd.Series:
    """Whole years of British road casualties, from before the seat-belt law of 1983."""
    y = load("uk_road_casualties")[variant.pick(["front", "rear"])].loc[:"1982"]
    return variant.perturb(variant.window(y, 12 * years, step=12))


def against_airline(data: Split) -> Judge:
    """Any model passes that does about as well as the airline model on logs."""
    train, test = data
    reference = fit_arima(train, (0, 1, 1), (0, 1, 1), transform="log")
    return forecasting_task(
        train, test, reference, poor=lambda: [naive(train), fit_arima(train, (0, 1, 1))]
    )
