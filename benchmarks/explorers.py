"""Key press to new picture in JupyterLab, beside ipywidgets.interact; dragging; a lesson's memory."""

import inspect
import statistics
import sys
import tempfile
from pathlib import Path

import nbformat
import psutil
from measuring import Row

from tsedu import widgets

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import jupyterlab_driver as lab  # noqa: E402

# Each explorer, and the control that the keys move.
CASES = {"differencing": "d", "order": "q", "bandwidth": "bandwidth"}
PRESSES = 24


def under_interact(explorer, name, tidy):
    """The same computation and the same panels, in a new figure each move.

    The panels' places are given in advance, or, if ``tidy``, found by tight_layout as is usual.
    """
    import ipywidgets
    import matplotlib.pyplot as plt

    from tsedu.plots.panel import Panel

    def view(**moved):
        result = explorer._compute(**explorer.values | moved)
        figure = plt.figure(figsize=explorer.figure.figure.get_size_inches(), dpi=96)
        if tidy:
            mosaic = figure.subplot_mosaic("AA;BC")
            panels = [Panel(mosaic[letter]) for letter in "ABC"]
        else:
            places = (panel.ax.get_position(original=True) for panel in explorer.figure.panels)
            panels = [Panel(figure.add_axes(place)) for place in places]
        explorer._draw(result, *panels)
        for panel in panels:
            panel.done()
        if tidy:
            figure.tight_layout()
        plt.show()
        print(explorer._readout(result))

    ipywidgets.interact(view, **{name: explorer.controls[name]})


_SETUP = """
from itertools import cycle
from tsedu import widgets

def make(kind):
    explorer = getattr(widgets, kind + "_explorer")()
    if kind == "order":  # it remembers its fits, and this test is of a refit on every move
        compute = explorer._compute
        kept = next(c.cell_contents for c in compute.__closure__ if isinstance(c.cell_contents, dict))
        explorer._compute = lambda **values: (kept.clear(), compute(**values))[1]
        explorer.set(Q=1)
    return explorer

def paused(kind):
    explorer = make(kind)
    explorer._paused = True
    return explorer

def swap_only(kind, name):  # the cost of Jupyter and the browser alone
    explorer = paused(kind)
    pictures = cycle([bytes(explorer.image.value) + b"0", explorer.image.value])
    explorer.controls[name].observe(lambda _: setattr(explorer.image, "value", next(pictures)), "value")
    return explorer
"""

# Resolves with the milliseconds from the next key press until a new picture has loaded.
_WATCH = """cell => { window.timing = new Promise(done => {
  let pressed
  document.addEventListener('keydown', event => { pressed = event.timeStamp }, {once: true, capture: true})
  cell.addEventListener('load', () => done(performance.now() - pressed), {once: true, capture: true})
}) }"""


def _latency(page, cell, label: str) -> float:
    buttons = cell.locator(".widget-toggle-buttons").filter(has_text=label).first.locator("button")
    found = []
    for k in range(PRESSES):
        cell.evaluate(_WATCH)
        if buttons.count():
            buttons.nth((1, 2, 1, 0)[k % 4]).press("Enter")
        else:
            lab.handle(cell, label).first.press("ArrowRight" if k % 4 < 2 else "ArrowLeft")
        found.append(page.evaluate("window.timing"))
        page.wait_for_timeout(200)
    return statistics.median(found)


def _drag(page, cell, label: str) -> str:
    """Sweep the slider from end to end, and time the last picture from the release."""
    grip = lab.handle(cell, label).first
    grip.hover()
    box = grip.bounding_box()
    cell.evaluate(
        "c => { window.loads = []; c.addEventListener('load', () => loads.push(performance.now()), true) }"
    )
    page.mouse.down()
    page.mouse.move(box["x"] - 120, box["y"], steps=30)
    track = grip.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
    page.mouse.move(track["x"] + track["width"], box["y"], steps=60)
    released = page.evaluate("performance.now()")
    page.mouse.up()
    page.wait_for_timeout(3000)
    loads = page.evaluate("window.loads")
    return f"{len(loads)} pictures; the last {max(loads[-1] - released, 0):.0f} ms after the mouse stopped"


def _in_browser() -> list[Row]:
    rows = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        lab.server(Path(scratch)) as facts,
        lab.browser_page() as page,
    ):
        for kind, name in CASES.items():
            label = getattr(widgets, f"{kind}_explorer")().controls[name].description
            sources = [
                _SETUP + inspect.getsource(under_interact),
                f"make({kind!r})",
                *(f"under_interact(paused({kind!r}), {name!r}, {tidy})" for tidy in (False, True)),
                f"swap_only({kind!r}, {name!r})",
            ]
            notebook = nbformat.v4.new_notebook(
                cells=[nbformat.v4.new_code_cell(s) for s in sources]
            )
            notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, Path(scratch, "course", f"{kind}.ipynb"))
            lab.open_notebook(page, facts, f"{kind}.ipynb")
            lab.run_all(page)
            page.wait_for_timeout(2000)
            cells = page.locator(".jp-CodeCell")
            ours, lean, usual, floor = (_latency(page, cells.nth(i), label) for i in (1, 2, 3, 4))
            result = (
                f"{lean / ours:.1f} × fixed layout, {usual / ours:.1f} × tight layout "
                f"({ours:.0f} ms; a bare swap takes {floor:.0f} ms)"
            )
            rows.append(
                (f"key press to picture, {kind} explorer", "5 × interact; under 100 ms", result)
            )
            if kind == "bandwidth":
                rows.append(
                    (
                        "dragging the bandwidth slider",
                        "no backlog",
                        _drag(page, cells.nth(1), label),
                    )
                )
            lab.close_kernel(page)
        rows.append(_lesson_memory(page, facts))
    return rows


def _lesson_memory(page, facts) -> Row:
    server, kernels = psutil.Process(facts["pid"]), []
    for lesson in ("2_myanmar_transport/5c_forecasts", "4_eu_transport/4_single_index"):
        lab.open_notebook(page, facts, f"notebooks/{lesson}.ipynb")
        lab.run_all(page)
        kernels.append(max(child.memory_info().rss for child in server.children()) / 1e6)
        lab.close_kernel(page)
    result = f"server {server.memory_info().rss / 1e6:.0f} MB; "
    result += f"kernel {min(kernels):.0f} to {max(kernels):.0f} MB"
    return "resident memory of a running lesson (two lessons)", "", result


def run() -> list[Row]:
    return _in_browser() if lab.BROWSER else [("in the browser", "", "not run: no Chromium")]
