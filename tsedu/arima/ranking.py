"""Setting fitted models side by side."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from .results import ArimaFit


def comparable(first: ArimaFit, second: ArimaFit) -> bool:
    """Whether two likelihoods are of the same numbers, so that their AICs can be compared."""
    return np.array_equal(first.data.w, second.data.w)


def ranking_row(fit: ArimaFit) -> dict[str, Any]:
    """A model's criteria, its residual test, and a flag for a doubtful fit."""
    try:
        p = fit.ljung_box().p_value
    except DataError:
        p = np.nan
    flag = "did not converge" if not fit.converged else "on the boundary" * fit.on_boundary
    return {"AICc": fit.aicc, "BIC": fit.bic, "Ljung-Box p": p, "flag": flag}


def rank_models(fits: Iterable[ArimaFit]) -> pd.DataFrame:
    """AICc, BIC and the Ljung-Box p-value of each fit, best AICc first, with doubtful fits flagged."""
    fits = list(fits)
    if not fits:
        raise DataError("There are no models to rank. Pass a list of fits.")
    if odd := [fit.name for fit in fits if not comparable(fit, fits[0])]:
        raise DataError(
            f"{odd[0]} and {fits[0].name} differ in their data, transform or differences, so "
            "their criteria cannot be compared. Compare their forecasts on held-out data instead."
        )
    table = pd.DataFrame(
        map(ranking_row, fits), index=pd.Index([f.name for f in fits], name="model")
    )
    return table.sort_values("AICc", kind="stable")
