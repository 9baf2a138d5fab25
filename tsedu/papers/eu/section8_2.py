"""§8.2: rail passengers between 23 EU states, from their departures alone."""

from itertools import combinations

import pandas as pd

from ...data.datasets import load
from ...series.checks import one_of
from ..comparison import Comparison, compare
from ..replication import Entry, Status
from ..tables import printed


def rail_departures() -> pd.DataFrame:
    """Table 2's international rail departures, in thousands, with what a gravity model needs.

    ``departures`` is the paper's. The rest stands in for inputs that it does not print:
    ``population`` (millions) and ``gdp_per_head`` (thousand 2011 US dollars) for 2007 from the
    Penn World Table, ``new_member``, and each capital's ``lat`` and ``lon`` from GeoNames.

    >>> int(rail_departures().loc["LV", "departures"])
    2
    """
    table = printed("eu", "table02").set_index("geo").drop("EU")
    economy = load("eu_economy").query("year == 2007").set_index("geo")
    countries = load("eu_countries")
    return table[["country", "departures"]].assign(
        population=economy["population_m"],
        gdp_per_head=economy["real_gdp_m"] / economy["population_m"] / 1000,
        new_member=countries["joined_2004_or_later"],
        lat=countries["lat"],
        lon=countries["lon"],
    )


def rail_flows(column: str = "observed") -> pd.DataFrame:
    """Table 3's ``"observed"`` or ``"estimated"`` flows from five origins. NaN is unknown."""
    one_of(column, "column", ("observed", "estimated"))
    table = printed("eu", "table03")
    flows = table.pivot(index="origin", columns="destination", values=column)
    return flows.loc[table["origin"].unique(), table["destination"].unique()]


def _table2() -> Comparison:
    table = printed("eu", "table02").set_index("geo")[["departures", "fitted"]]
    return compare(table.loc["EU"], table.drop("EU").sum(), 5)


def _table3_sums() -> Comparison:
    sums = rail_flows("estimated").sum(axis=1)
    return compare(sums, rail_departures()["departures"][sums.index], 0.02, relative=True)


def _table3_symmetry() -> Comparison:
    flows = rail_flows("estimated")
    pairs = list(combinations(["DE", "FR", "NL"], 2))
    out, back = ({f"{i}–{j}": table.loc[i, j] for i, j in pairs} for table in (flows, flows.T))
    return compare(out, back, 0.5)


def _table3_observed() -> Comparison:
    sums = rail_flows().sum(axis=1)
    return compare(sums, rail_departures()["departures"][sums.index], 0)


def _constant() -> Comparison:
    return compare([-10.04], [-10.01 - 0.065 / 2], 0.005)


ENTRIES = [
    Entry(
        "Eqs 20-24",
        "the gravity model's 15 parameters, σ² and a",
        Status.NO_INPUTS,
        "The six regressors are printed for two countries only. The count checks a = ã − σ²/2. "
        "Population and distance alone give θ = 1.09 and τ = 2.14, against the printed 0.788 and "
        "2.786. Eq 24's inner sum is printed as starting at i + 2, which skips neighbouring rows; "
        "we start at i + 1.",
        _constant,
    ),
    Entry(
        "Table 2",
        "departures, fitted departures and δ for 23 countries",
        Status.NO_INPUTS,
        "The count checks the two EU totals against their columns; the totals are rounded to tens.",
        _table2,
    ),
    Entry(
        "Table 3, observed",
        "known flows from five origins, summed, against Table 2",
        Status.REPRODUCES,
        "Germany's only entry is its whole total, on the diagonal.",
        _table3_observed,
    ),
    Entry(
        "Table 3, row sums",
        "estimated flows, summed, against the departures (eq 25)",
        Status.DIFFERS,
        "The estimates do not add up to the departures, and lie nearer to Table 2's fitted values: "
        "they seem to be printed before balancing.",
        _table3_sums,
    ),
    Entry(
        "Table 3, symmetry",
        "estimated flows between Germany, France and the Netherlands, each way",
        Status.UNEXPLAINED,
        "Eqs 20 and 26 are symmetric, but the pairs read 153 and 155, 193 and 153, and 251 and 197.",
        _table3_symmetry,
    ),
]
