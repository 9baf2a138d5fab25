import numpy as np
import pytest

import tsedu
from tsedu.papers import myanmar

TRANSPORT = tsedu.load("myanmar_transport")


@pytest.mark.parametrize("column", ["air_freight_klb", "rail_freight_kton", "water_freight_kton"])
def test_swapped_divisors_give_the_printed_tables(column):
    theirs, ours = myanmar.printed_anova(column), myanmar.swapped_anova(TRANSPORT[column])
    assert ours["ms"].iloc[:3].tolist() == pytest.approx(theirs["ms"].iloc[:3].tolist(), abs=0.15)
    assert ours["ss"].tolist() == pytest.approx(theirs["ss"].tolist(), rel=3e-4)


def test_the_printed_variances_divide_by_n():
    theirs = myanmar.printed_statistics("rail_freight")["variance"]
    for ddof, matches in ((0, 12), (1, 0)):
        ours = tsedu.seasonal_statistics(TRANSPORT["rail_freight_kton"], ddof=ddof)["variance"]
        assert tsedu.compare(theirs, ours, 0.011).matches == matches


def test_the_passenger_cvs_have_the_mean_under_the_root():
    ours = tsedu.seasonal_statistics(TRANSPORT["air_passengers_k"], ddof=0)
    slip = 10 * np.sqrt(ours["variance"] / ours["mean"])
    assert (
        tsedu.compare(myanmar.printed_statistics("air_passengers")["cv"], slip, 0.02).matches == 11
    )
