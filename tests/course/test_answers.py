from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import tsedu
from tsedu.course.answers import DIVISOR, THETA_SIGN, Choice, Items, Number


@pytest.mark.parametrize(
    "answer",
    [
        0.40182,
        0.402,
        0.4,
        "0.402",
        " 0,402",
        [0.402],
        np.float32(0.4018),
        pd.Series([0.402]),
        Fraction(201, 500),
    ],
)
def test_any_sensible_type_and_rounding_passes(answer):
    assert Number(0.40182)(answer)[0]


@pytest.mark.parametrize("answer", [0, 0.41, 0.39, True, [0.4, 0.4], "forty", np.nan])
def test_near_misses_and_nonsense_fail(answer):
    assert not Number(0.40182)(answer)[0]


def test_a_mistake_inside_the_tolerance_is_still_recognised():
    judge = Number(1000.0, {DIVISOR: 1001.0, THETA_SIGN: -1000.0})
    assert judge(1001.0) == (False, DIVISOR) and judge(-1000) == (False, THETA_SIGN)
    assert judge(1000.2)[0] and judge("1,000")[0]


def test_unnamed_mistakes_get_a_diagnosis():
    assert "sign" in Number(3.2)(-3.2)[1] and "100" in Number(3.2)(0.032)[1]
    assert "order" in Number([1, 2])([2, 1])[1] and "Number 2 of 2" in Number([1, 2])([1, 5])[1]
    assert Number(pd.Series({"a": 1, "b": 2}))({"b": 2, "a": 1})[0]


def test_choices_and_sets():
    assert (
        all(Choice("MA(1)")(a)[0] for a in ("ma1", " MA (1) ")) and not Choice("MA(1)")("MA(2)")[0]
    )
    assert Choice((0, 1, 1))("(0, 1, 1)")[0] and Choice("yes")(np.True_)[0] and Choice(12)(12.0)[0]
    assert Choice(pd.Period("1995-04"))("April 1995")[0]
    assert not Choice(15)(1.5)[0]
    assert Items([1, 12])({12, 1})[0] and "1 missing" in Items([1, 12])(1)[1]


def test_an_open_task_takes_any_sound_model_but_not_one_fitted_to_other_dates():
    y = tsedu.exercise_data("start_0.4")
    for order in ((0, 1, 1), (2, 1, 0), (1, 0, 1)):
        assert tsedu.check("start_0.4", tsedu.fit_arima(y, order, (0, 1, 1)))
    everything = tsedu.fit_arima(tsedu.load("peace_bridge")["traffic"], (0, 1, 1), (0, 1, 1))
    assert "should start at" in repr(tsedu.check("start_0.4", everything))
    assert "transform=" in repr(
        tsedu.check("start_0.4", tsedu.fit_arima(np.log(y), (0, 1, 1), (0, 1, 1)))
    )
    assert "pattern remains" in repr(tsedu.check("start_0.4", tsedu.fit_arima(y, (0, 1, 1))))


def test_hints_come_in_steps_and_data_cannot_be_spoiled():
    assert "Hint 2" not in repr(tsedu.hint("start_0.3", 1)) and "solution" in repr(
        tsedu.hint("start_0.3", 9)
    )
    y = tsedu.exercise_data("start_0.2")
    y[:] = 0
    assert tsedu.exercise_data("start_0.2").min() > 0
    with pytest.raises(tsedu.DataError, match="start_0.1, start_0.2"):
        tsedu.check("start_0.9", 1)
