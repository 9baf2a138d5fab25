import numpy as np
import pytest

import tsedu

TABLE = tsedu.load("us_airlines")
X, Y = np.log(TABLE[["output", "fuel_price"]]), np.log(TABLE["cost"])
LINEAR = {"linear": tsedu.fit_linear}


def test_leaving_out_each_row_gives_the_press_residuals():
    fit = tsedu.fit_linear(X, Y)
    found = tsedu.cross_validate(LINEAR, X, Y, folds=len(Y)).predictions
    np.testing.assert_allclose(Y - found["linear"], fit.residuals / (1 - fit.leverage()))


def test_groups_are_held_out_whole_and_matched_by_label():
    found = tsedu.cross_validate(LINEAR, X, Y, groups=TABLE["firm"].sample(frac=1, random_state=0))
    assert (found.fold.groupby(TABLE["firm"]).nunique() == 1).all() and found.fold.nunique() == 6
    first = TABLE["firm"] == 1
    np.testing.assert_allclose(found.predictions["overall mean"][first], Y[~first].mean())


def test_the_explorer_s_code_gives_its_numbers():
    explorer = tsedu.widgets.regression_explorer().set(grouped=True, without=2)
    names = {"tsedu": tsedu, **explorer.names}
    exec(explorer.code.replace("\n", "\nfound = "), names)
    assert names["found"].rmse.equals(explorer.result.rmse)


@pytest.mark.parametrize("groups", [[1, 2], np.ones(90), "firm"])
def test_unusable_groups_are_refused(groups):
    with pytest.raises(tsedu.DataError, match="groups"):
        tsedu.cross_validate(LINEAR, X, Y, groups=groups)
