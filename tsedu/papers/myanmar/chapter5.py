"""Chapter V's four models and its printed tables, labelled so that they can be compared."""

from typing import Any

import pandas as pd

from ...arima.process import ArimaProcess
from ...data.datasets import load
from ...series.checks import one_of
from ...series.differencing import difference
from ..tables import printed

# For each column of the data, in the chapter's order: the model's one coefficient, d and D.
FORMS = {
    "air_freight_klb": ("theta", 0, 1),
    "air_passengers_k": ("phi", 1, 1),
    "rail_freight_kton": ("Theta", 1, 1),
    "water_freight_kton": ("theta", 1, 1),
}
AIR_FREIGHT, PASSENGERS, RAIL, WATER = FORMS
NAMES = dict(
    zip(FORMS, ["air freight", "air passengers", "rail freight", "water freight"], strict=True)
)
DIFFERENCES = {"z": (0, 0), "∇z": (1, 0), "∇₁₂z": (0, 1), "∇∇₁₂z": (1, 1)}

# Each kind of table comes four times over, once for each series, from this number on.
_FIRST = {
    "forecasts": ("5", 1),
    "acf": ("A5", 1),
    "pacf": ("A5", 5),
    "sum_of_squares": ("A5", 9),
    "residuals": ("A5", 13),
    "residual_acf": ("A5", 17),
}


def table_number(kind: str, column: str) -> str:
    """The number of one series' table of a kind, such as "A5.7" for rail freight's PACF."""
    prefix, first = _FIRST[kind]
    return f"{prefix}.{first + list(FORMS).index(column)}"


def observed(column: str) -> pd.Series:
    """One of the four series, z."""
    return load("myanmar_transport")[column].astype(float)


def differences_of(column: str) -> pd.Series:
    """w, the series as the thesis's model differences it."""
    return difference(observed(column), *FORMS[column][1:])


def text_numbers() -> pd.DataFrame:
    """The numbers printed in the text of §5.3 to §5.6, a row for each series."""
    return printed("myanmar", "models").drop(columns="series").set_axis(list(FORMS))


def thesis_model(column: str) -> ArimaProcess:
    """The model that chapter V accepts for a column of ``load("myanmar_transport")``, as printed.

    These are equations (5.3.5), (5.4.4), (5.5.3) and (5.6.4). The thesis prints no σ², so it is
    taken as the lowest printed sum of squares over n.

    >>> model = thesis_model("air_passengers_k")
    >>> model.phi, round(model.constant, 4)
    ((-0.53,), -0.1509)
    """
    one_of(column, "column", FORMS)
    (factor, d, D), text = FORMS[column], text_numbers().loc[column]
    coefficient: dict[str, Any] = {factor: text["estimate"]}
    mean = text["constant"] / (1 - coefficient.get("phi", 0))
    lowest = chapter5_table(table_number("sum_of_squares", column)).min()
    return ArimaProcess(
        **coefficient, d=d, D=D, s=12, mean=float(mean), sigma2=float(lowest / text["n"])
    )


def chapter5_table(number: str) -> Any:
    """Table 5.1 to 5.4 or A5.1 to A5.20 as printed, errors included, with its natural labels.

    A5.1 to A5.4 are tables with a row for each lag and a column for each differencing. The others
    are Series: by month (5.1-5.4), lag (A5.5-A5.8 and A5.17-A5.20), coefficient (A5.9-A5.12) or
    position (A5.13-A5.16). A grid's first label is read as −0.99, and repeated rows are left out.

    >>> float(chapter5_table("A5.4").loc[1, "∇∇₁₂z"])
    -0.45
    """
    kinds = {table_number(kind, column): kind for kind in _FIRST for column in FORMS}
    one_of(number, "The table's number", kinds)
    kind = kinds[number]
    rows = printed("myanmar", kind)
    rows = rows[rows["table"] == number]
    if kind == "acf":
        wide = rows.pivot(index="lag", columns="transform", values="r")
        return wide[["z", "d1", "d12", "d1d12"]].set_axis(list(DIFFERENCES), axis=1)
    if kind == "forecasts":
        months = pd.PeriodIndex(rows["month"], freq="M")
        return pd.Series(rows["forecast"].to_numpy(float), months, name="printed")
    if kind == "sum_of_squares":
        rows = rows.drop_duplicates("s")
        grid = pd.Index([-0.99, *(rows["parameter"].iloc[1:] + 0.0)], name="coefficient")
        return pd.Series(rows["s"].to_numpy(), grid, name="printed")
    label, values = rows.columns[3:5] if kind == "pacf" else rows.columns[2:4]
    return rows.set_index(label)[values].rename("printed")
