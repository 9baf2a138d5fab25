"""The data and the judges that the rubber course's sheets share."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...arima.fit import fit_arima
from ...arima.results import ArimaFit
from ...data.datasets import load
from ..answers import Judge
from ..open_tasks import forecasting_task
from ..variants import Variant


def coffee(variant: Variant, years: int, since: str = "1986") -> pd.Series:
    """Whole calendar years of one kind of coffee's price, starting no earlier than ``since``."""
    kind = variant.pick(["coffee_arabica", "coffee_robusta"])
    prices = load("commodity_prices")[kind].loc[since:]
    return variant.perturb(variant.window(prices, 12 * years, step=12), share=0.005)


def log_model(y: pd.Series) -> ArimaFit:
    """ARIMA(0,1,1) on logs: the usual first model for a monthly average price."""
    return fit_arima(y, (0, 1, 1), transform="log")


def price_task(data: tuple[pd.Series, pd.Series]) -> Judge:
    """Any model with white residuals that forecasts the hidden year about as well as a small one."""
    train, test = data
    orders = [(0, 1, 1), (1, 1, 0), (0, 1, 2), (2, 1, 0)]
    reference = min((fit_arima(train, o, transform="log") for o in orders), key=lambda f: f.aicc)
    return forecasting_task(train, test, reference, lambda: [fit_arima(train, constant=True)])


def clear_case(draw: Callable[[], Any], is_clear: Callable[[Any], Any]) -> Any:
    """Draw until the sample shows plainly what the exercise asks about."""
    while not is_clear(sample := draw()):
        pass
    return sample
