"""The controls that explorers are built from: core ipywidgets, in one size and style."""

from collections.abc import Mapping, Sequence
from math import ceil, log10
from typing import Any

import ipywidgets as ipw

_WIDTH = 300  # pixels: three controls fill the width of the picture


def _look(label: str, width: int = _WIDTH) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "initial"},
        "layout": ipw.Layout(width=f"{width}px", max_width="100%", margin="2px 16px 2px 0"),
    }


def _slider_width(label: str) -> int:
    return max(_WIDTH, 180 + 7 * len(label))


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider: of whole numbers if every argument is an int, of decimals otherwise."""
    settings = {"value": value, "min": low, "max": high, "step": step}
    if all(isinstance(v, int) for v in settings.values()):
        return ipw.IntSlider(**settings, **_look(label, _slider_width(label)))
    places = max(ceil(-log10(step) - 1e-9), 0)
    places += abs(round(step, places) - step) > 1e-12
    return ipw.FloatSlider(
        **settings, readout_format=f".{places}f", **_look(label, _slider_width(label))
    )


def log_slider(label: str, value: float, low: float, high: float, steps: int = 60) -> Any:
    """A slider whose steps multiply. ``low`` and ``high`` are values, not exponents."""
    ends = {"min": log10(low), "max": log10(high), "step": log10(high / low) / steps}
    return ipw.FloatLogSlider(
        value=value, **ends, readout_format=".3g", **_look(label, _slider_width(label))
    )


def stepper(label: str, options: Sequence[Any] | Mapping[str, Any], value: Any) -> Any:
    """A slider along a list, such as dates. A mapping gives each value its label."""
    return ipw.SelectionSlider(
        options=_pairs(options), value=value, **_look(label, _slider_width(label) + 20)
    )


def toggle(label: str, value: bool = False) -> Any:
    """A tick box."""
    return ipw.Checkbox(value=value, indent=False, **_look(label, 40 + 8 * len(label)))


def _pairs(options: Sequence[Any] | Mapping[str, Any]) -> list[tuple[str, Any]]:
    if isinstance(options, Mapping):
        return list(options.items())
    return [(str(option), option) for option in options]


def choice(label: str, options: Sequence[Any] | Mapping[str, Any], value: Any = ...) -> Any:
    """One of several options: a row of buttons if they are short, and a menu if not."""
    pairs = _pairs(options)
    value = pairs[0][1] if value is ... else value
    if len(pairs) > 5 or sum(len(text) for text, _ in pairs) > 44:
        longest = max(len(text) for text, _ in pairs)
        width = min(max(7 * (len(label) + longest) + 80, 200), 2 * _WIDTH)
        return ipw.Dropdown(options=pairs, value=value, **_look(label, width))
    buttons = ipw.ToggleButtons(options=pairs, value=value, **_look(label))
    buttons.style.button_width, buttons.layout.width = "auto", "auto"
    return buttons


def button(label: str) -> Any:
    """A button. The explorer passes it to ``compute`` as the number of clicks so far."""
    return ipw.Button(description=label, layout=ipw.Layout(width="auto", margin="2px 16px 2px 0"))
