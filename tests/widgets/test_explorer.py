"""The mechanism, and the three ARIMA explorers."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from sweeping import sweep

import tsedu
from tsedu import plots, widgets
from tsedu.widgets import controls, explorer

AIR = tsedu.load("airline_passengers")["passengers"]


def test_the_order_explorer_shows_the_fit_that_its_code_gives_and_lists_rivals():
    shown = widgets.order_explorer(AIR).set(q=1, Q=1, transform="log")
    names = {"tsedu": tsedu, "y": AIR}
    exec(shown.code, names)
    assert shown.result.params.equals(names["fit"].params) and "0.402B" in shown.readout
    shown.set(p=1)
    assert "ARIMA(0,1,1)(0,1,1)" in shown.readout and "▶ ARIMA(1,1,1)" in shown.readout
    assert "Not listed: 1" in shown.readout


def test_the_other_two_show_what_the_library_computes():
    assert np.allclose(
        widgets.differencing_explorer(AIR).set(d=1, D=1).result, AIR.diff().diff(12)[13:]
    )
    trial = widgets.sum_of_squares_explorer(AIR).result
    assert trial.sum_of_squares == pytest.approx((AIR.diff().diff(12) ** 2).sum())


def test_an_impossible_setting_is_explained_and_recovered_from():
    shown = widgets.order_explorer(AIR[:30])
    before = shown.image.value
    shown.controls["Q"].value = 2
    assert "remain" in shown.message and shown.result is None and shown.image.value != before
    shown.controls["Q"].value = 0
    assert shown.message == "" and shown.image.value == before
    with pytest.raises(tsedu.DataError, match="from 0 to 4"):
        shown.set(p=9)


def test_a_programming_error_is_raised():
    shown = explorer.Explorer(
        "t",
        {"k": controls.slider("k", 1, 0, 2)},
        lambda k: 1 / k,
        lambda *_: None,
        code=lambda k: "",
    )
    with pytest.raises(ZeroDivisionError):
        shown.controls["k"].value = 0


def test_moves_add_no_artists_and_leave_no_trace():
    shown = widgets.differencing_explorer()
    before, artists = shown.image.value, [len(p.ax.get_children()) for p in shown.figure.panels]
    sweep(shown)
    assert shown.image.value == before
    assert [len(p.ax.get_children()) for p in shown.figure.panels] == artists


def test_the_quick_picture_is_what_matplotlib_would_draw():
    shown = widgets.order_explorer().set(q=1)
    quick = np.asarray(Image.open(io.BytesIO(shown.image.value)), float)
    shown.figure.figure.canvas.draw()
    plain = np.asarray(shown.figure.figure.canvas.buffer_rgba(), float)[..., :3]
    assert (abs(quick - plain) > 40).mean() < 0.001


@pytest.mark.parametrize(("in_lab", "outputs"), [(False, 1), (True, 2)])
def test_the_opening_view_is_also_a_png(in_lab, outputs, monkeypatch):
    shown = []
    monkeypatch.setattr(explorer, "display", lambda data, **_: shown.append(data))
    if in_lab:
        monkeypatch.setenv("JPY_SESSION_NAME", "lesson.ipynb")
    widgets.differencing_explorer()._ipython_display_()
    assert len(shown) == outputs and "image/png" in shown[-1] and explorer._VIEW in shown[0]


@pytest.mark.parametrize("name", ["<b>x</b>", r"$a_b$ $\oops$", "_x", "运量"])
def test_names_stay_text(name):
    y = AIR.rename(name)
    shown = widgets.differencing_explorer(y)
    assert name in shown.figure.panels[0].frame.title
    figure = plots.lines({name: y}, title=name)
    figure.png()
    (text,) = figure.axes[0].get_legend().get_texts()
    assert text._preprocess_math(text.get_text()) == (name, False)


@pytest.mark.parametrize("y", [AIR * 150, AIR * 1e-7, AIR / 1000 + 1e6])
def test_long_numbers_are_not_clipped(y):
    assert sweep(widgets.differencing_explorer(y)) == []


def test_undated_and_gappy_series_work():
    assert sweep(widgets.differencing_explorer(list(AIR[:50]))) == []
    assert sweep(widgets.order_explorer(AIR[:60].mask(AIR == 199)), count=2) == []


def test_plots_draw_on_a_plain_axis_and_pyplot_is_never_imported():
    from matplotlib.figure import Figure

    ax = Figure().add_subplot()
    assert plots.acf(AIR, 5, ax=ax) is ax.figure and ax.get_xlabel() == "lag"
    code = "import sys, tsedu; tsedu.widgets.order_explorer(); sys.exit('matplotlib.pyplot' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
