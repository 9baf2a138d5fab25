"""A skipped step must not pass because one student's data happen to hide it."""

import pytest

import tsedu
from tsedu.course import exercises
from tsedu.course.variants import current_key


@pytest.fixture(autouse=True)
def back_to_practice():
    yield
    tsedu.use_variant(None)


@pytest.mark.parametrize("number", ["2a.4", "2b.6", "2c.2", "2c.4", "2c.5"])
def test_named_mistakes_fail_for_every_student(number):
    for student in range(12):
        tsedu.use_variant(f"s{student}", "x")
        judge = exercises.judge_for(f"myanmar_{number}", current_key())
        assert not any(judge(slip)[0] for slip in judge.wrong_answers()), student


def test_rounded_indices_pass_only_once_they_are_scaled():
    for student in range(30):
        tsedu.use_variant(f"s{student}", "x")
        y = tsedu.exercise_data("myanmar_2a.4")
        crude = tsedu.seasonal_table(y / tsedu.centred_average(y)).mean()
        assert not tsedu.check("myanmar_2a.4", crude.round(3))
        assert tsedu.check("myanmar_2a.4", (crude / crude.mean()).round(3))
