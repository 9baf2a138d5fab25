"""Real air-passenger figures that stand in for the inputs that Santalova did not print."""

import pandas as pd

from ...data.datasets import load

STAND_IN = "Stand-in data from Eurostat, the Penn World Table and GeoNames, not Santalova's inputs"


def air_panel() -> pd.DataFrame:
    """A stand-in for the paper's data: 26 EU states in 2004-2013, one row per (geo, year).

    It joins ``eu_air_passengers``, ``eu_economy`` and ``eu_countries``, keeps their column
    names, and adds:

    - ``time``: years since 2004
    - ``gdp_per_head``: thousand 2011 US dollars
    - ``density``: people per square km
    - ``inflation``: per cent change over the year in the price level, which is in US dollars
    - ``new_member``: 1 for a state that joined the EU in 2004 or later

    Bulgaria has no passenger figures before 2007, so there are 257 rows. One cell is missing at
    the source: ``pax_national`` for Luxembourg in 2004.

    >>> air_panel().loc[("LV", 2007), "country"]
    'Latvia'
    """
    economy = load("eu_economy").set_index(["geo", "year"]).sort_index()
    prices = economy["price_level"]
    economy["inflation"] = 100 * (prices / prices.groupby("geo").shift() - 1)
    countries = load("eu_countries").rename(columns={"joined_2004_or_later": "new_member"})
    panel = (
        load("eu_air_passengers")
        .dropna(subset="pax_total")
        .join(economy, on=["geo", "year"])
        .join(countries[["country", "area_km2", "new_member"]], on="geo")
    )
    panel["time"] = panel["year"] - 2004
    panel["gdp_per_head"] = panel["real_gdp_m"] / panel["population_m"] / 1000
    panel["density"] = 1e6 * panel["population_m"] / panel["area_km2"]
    panel = panel.set_index(["geo", "year"]).sort_index()
    panel.insert(0, "country", panel.pop("country"))
    panel.attrs["label"] = STAND_IN
    return panel
