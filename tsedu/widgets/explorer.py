"""The one mechanism behind every widget: controls → a plain function → a picture."""

import os
from collections.abc import Callable, Mapping
from html import escape
from textwrap import fill
from typing import Any

import ipywidgets as ipw
from IPython.display import display

from ..display import Summary, literal_html
from ..errors import DataError
from ..plots.figure import describe, picture_bundle, small_png
from ..plots.live import LiveFigure, quick_png
from ..series.checks import one_of

_VIEW = "application/vnd.jupyter.widget-view+json"

# JupyterLab gets the opening picture as a second output, which a working widget hides. If the
# widget cannot be shown ("model not found"), this rule is absent too, and the picture remains.
_STYLE = """<style>
.jp-OutputArea-child:has(.tsedu-explorer) + .jp-OutputArea-child:has(.jp-RenderedImage)
  {display: none}
.tsedu-explorer .widget-toggle-buttons {display: flex; flex-direction: row; align-items: baseline}
.tsedu-explorer .widget-toggle-buttons .widget-toggle-button {margin: 0 2px 2px 0}
.tsedu-explorer .widget-toggle-buttons .widget-label {margin-right: 8px}
.tsedu-explorer .widget-slider .widget-readout {text-align: left; min-width: 58px; font-weight: bold}
.tsedu-large {--jp-widgets-font-size: 20px; --jp-widgets-inline-height: 36px; font-size: 20px}
.tsedu-large .widget-slider, .tsedu-large .widget-dropdown {min-width: 440px}
.tsedu-large .widget-checkbox {width: auto !important}
</style>"""


class Explorer:
    """Controls that redraw one picture.

    On each move it calls ``compute`` with the controls' values by name, then
    ``draw(result, *panels)``. If ``compute`` raises ``DataError``, the explanation goes in
    ``message`` and ``result`` is None; any other error is raised.

    ``code`` takes the same values and returns the Python that reproduces the view, written in
    terms of ``tsedu`` and the variables in ``names``. ``readout`` turns the result into the
    words under the picture. ``layout``, ``height`` and ``margins`` go to ``LiveFigure``.
    """

    def __init__(
        self,
        title: str,
        controls: Mapping[str, Any],
        compute: Callable[..., Any],
        draw: Callable[..., Any],
        *,
        code: Callable[..., str],
        names: Mapping[str, Any] | None = None,
        readout: Callable[[Any], Summary | str] | None = None,
        layout: str = "A",
        height: float | None = None,
        margins: dict[str, float] | None = None,
    ) -> None:
        self.title, self.controls, self.names = title, dict(controls), dict(names or {})
        self.result: Any = None
        self.message = self.code = self.readout = ""
        self.figure = LiveFigure(layout, height, margins)
        self.image = ipw.Image(format="png", layout=ipw.Layout(max_width="100%", margin="4px 0"))
        self._compute, self._draw, self._code, self._readout = compute, draw, code, readout
        self._words = ipw.HTML()
        self._clicks: dict[str, int] = {}
        self._paused = False
        for name, control in self.controls.items():
            if isinstance(control, ipw.Button):
                self._clicks[name] = 0
                control.on_click(lambda _, name=name: self._click(name))
            else:
                control.observe(lambda _: self.refresh(), "value")
        heading = ipw.HTML(_STYLE + literal_html(f"<strong>{escape(title)}</strong>"))
        wrapped = ipw.Layout(flex_flow="row wrap", align_items="center", overflow="visible")
        self.widget = ipw.VBox(
            [
                heading,
                ipw.HBox(list(self.controls.values()), layout=wrapped),
                self.image,
                self._words,
            ],
            layout=ipw.Layout(max_width=f"{self.figure.size[0]}px"),
        )
        self.widget.add_class("tsedu-explorer")
        self.refresh()

    @property
    def values(self) -> dict[str, Any]:
        """The current setting of each control."""
        settings = {
            name: self._clicks[name] if isinstance(control, ipw.Button) else control.value
            for name, control in self.controls.items()
        }
        return {k: float(f"{v:.10g}") if isinstance(v, float) else v for k, v in settings.items()}

    def set(self, **values: Any) -> "Explorer":
        """Move several controls, then redraw once."""
        for name, value in values.items():
            self._check_setting(name, value)
        self._paused = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._paused = False
        self.refresh()
        return self

    def _check_setting(self, name: str, value: Any) -> None:
        one_of(name, "A control's name", [n for n in self.controls if n not in self._clicks])
        control = self.controls[name]
        if hasattr(control, "options"):
            one_of(value, name, [o[1] if isinstance(o, tuple) else o for o in control.options])
        elif hasattr(control, "min"):
            low, high = control.min, control.max
            if isinstance(control, ipw.FloatLogSlider):
                low, high = control.base**low, control.base**high
            if not low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high):
                raise DataError(f"The slider {name} runs from {low:g} to {high:g}, not to {value}.")

    def large(self) -> "Explorer":
        """Enlarge the picture and the type, for a projector."""
        self.figure.zoom(1.4)
        self.widget.add_class("tsedu-large")
        self.widget.layout.max_width = f"{self.figure.size[0]}px"
        self.image.value = quick_png(self.figure.render())
        return self

    def _click(self, name: str) -> None:
        self._clicks[name] += 1
        self.refresh()

    def refresh(self) -> None:
        """Recompute and redraw."""
        if self._paused:
            return
        values, panels = self.values, self.figure.panels
        for panel in panels:
            panel.clear()
        try:
            self.result, self.message = self._compute(**values), ""
            self._draw(self.result, *panels)
            said = self._readout(self.result) if self._readout else ""
        except DataError as problem:
            self.result, self.message = None, str(problem)
            said = Summary("", notes=[self.message])
            for panel in panels:
                panel.clear()
                panel.words("")
            panels[0].words(fill("This setting cannot work. The reason is below.", 26))
        self.image.value = quick_png(self.figure.render())
        summary = Summary("", [said]) if isinstance(said, str) else said
        self.readout, self.code = summary.text(), self._code(**values)
        style = "white-space:pre-wrap;word-break:normal;margin:.4em 0;line-height:1.3;opacity:.85"
        self._words.value = summary.html() + literal_html(
            f'<pre style="{style}"><code>{escape(self.code)}</code></pre>'
        )

    def __repr__(self) -> str:
        lines = [f"{self.title} (run this cell for the live controls)", self.readout]
        return "\n".join(filter(None, lines))

    def _ipython_display_(self) -> None:
        self.show(self.widget)

    def show(self, widget: Any) -> None:
        """Display a widget that holds this explorer, with a still picture for those with no kernel."""
        alt = f"{self.title}. {describe(self.figure.panels)}"
        data, metadata = picture_bundle(small_png(self.figure.render()), repr(self), alt)
        view = {_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}
        if "JPY_SESSION_NAME" in os.environ:  # set by the server behind JupyterLab and Notebook
            display(view | {"text/plain": "Run this cell for the live controls."}, raw=True)
            view = {}
        display(view | data, metadata=metadata, raw=True)
