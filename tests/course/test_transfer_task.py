"""The judge of a transfer-function model points to the part that is wrong."""

import tsedu
from tsedu.course.sheets._transfer import transfer_task


def test_the_advice_follows_the_checks_that_fail():
    m = tsedu.load("series_m")
    y, x = m["sales"], m["indicator"]
    judge = transfer_task(y, x, 120, (1, 0, 3), (0, 1, 1))

    def advice(order, noise):
        passed, message = judge(tsedu.fit_transfer(y.iloc[:120], x.iloc[:120], order, noise))
        assert not passed
        return message

    assert "again at r, s and b" in advice((1, 0, 4), (0, 1, 1))
    assert "again at the noise" in advice((1, 0, 3), (0, 1, 0))
    assert advice((0, 0, 0), (0, 1, 0)).startswith("Both checks fail")
