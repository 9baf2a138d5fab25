"""What surrounds a panel's marks: its limits, ticks, labels, title and legend."""

from dataclasses import dataclass, field
from math import ceil, inf, log10
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FixedFormatter, FixedLocator, NullLocator

from ..series.checks import Array
from .scales import Ticks, as_dates, date_ticks, decimal_years, log_ticks, number_ticks, padded
from .style import BLACK, LABEL_SIZE, TICK_SIZE, TITLE_SIZE, literal

_LETTER_WIDTH = 0.56  # of an average letter, as a share of the font size


@dataclass
class Scale:
    """One axis: the range of what was drawn on it, and any settings that override that."""

    label: str = ""
    low: float = inf
    high: float = -inf
    least_positive: float = inf
    fixed: tuple[float | None, float | None] = (None, None)
    ticks: Ticks | None = None
    log: bool = False
    dates: bool = False
    integers: bool = True

    def place(self, values: Any, *, widen: bool = True) -> Array:
        """Numbers or dates as positions on this axis, which widens to include them."""
        dates = as_dates(values)
        self.dates |= dates is not None
        at = np.atleast_1d(np.asarray(values if dates is None else decimal_years(dates), float))
        finite = at[np.abs(at) < 1e200]
        if widen and len(finite):
            self.low, self.high = min(self.low, finite.min()), max(self.high, finite.max())
            self.least_positive = min(
                self.least_positive, finite.min(where=finite > 0, initial=inf)
            )
            self.integers = self.integers and bool((finite == finite.round()).all())
        return at

    def limits(self, *, snap: bool) -> tuple[float, float]:
        """The range to show."""
        low, high = (self.low, self.high) if self.low <= self.high else (0.0, 1.0)
        if self.log:
            low, high = (self.least_positive, high) if self.least_positive < inf else (1.0, 10.0)
            low, high = (10.0**k for k in padded(log10(low), log10(high), snap=snap))
        else:
            low, high = padded(low, high, snap=snap)
        low = low if self.fixed[0] is None else self.fixed[0]
        high = high if self.fixed[1] is None else self.fixed[1]
        return (low, high) if low != high else padded(low, high, snap=snap)

    def tick_marks(self, limits: tuple[float, float], most: int) -> Ticks:
        """Where the ticks go and what they say."""
        low, high = sorted(limits)
        if self.ticks is not None:
            return self.ticks
        if self.dates or self.log:
            return (date_ticks if self.dates else log_ticks)(low, high, most)
        return number_ticks(low, high, most, integers=self.integers and high - low > 3)


@dataclass
class Frame:
    """The settings of one panel for one picture."""

    title: str = ""
    x: Scale = field(default_factory=Scale)
    y: Scale = field(default_factory=Scale)
    legend: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    equal: bool = False
    bare: bool = False


def _fitted(size: float, text: str, points: float) -> float:
    """The font size, made smaller if the text would not otherwise fit in ``points``."""
    longest = max(map(len, text.split("\n")))
    return round(max(min(size, points / (_LETTER_WIDTH * max(longest, 1))), 0.72 * size), 1)


def _handle(kind: str, color: str, detail: Any, alpha: float) -> Line2D | Patch:
    if kind == "area":
        return Patch(facecolor=color, alpha=alpha, linewidth=0)
    if kind == "line":
        return Line2D([], [], color=color, linestyle=detail, linewidth=2, alpha=alpha)
    face = "none" if kind == "ring" else color
    return Line2D([], [], color=color, linestyle="", marker=detail, markerfacecolor=face)


def _apply_axis(axis: Axis, scale: Scale, ticks: Ticks, points: float) -> None:
    axis.set_major_locator(FixedLocator(ticks[0]))
    axis.set_major_formatter(FixedFormatter([literal(label) for label in ticks[1]]))
    axis.set_minor_locator(NullLocator())
    size = _fitted(LABEL_SIZE, scale.label, points)
    axis.set_label_text(literal(scale.label), fontsize=size, color=BLACK)


def apply(frame: Frame, ax: Axes, applied: dict[str, Any], *, snap: bool) -> None:
    """Set up ``ax`` as ``frame`` asks, skipping each part that ``applied`` shows is in place.

    ``applied`` is left holding a hashable description of each part.
    """

    def changed(part: str, *description: Any) -> bool:
        before, applied[part] = applied.get(part), description
        return before != description

    box, whole, points = ax.get_position(original=True), ax.figure.bbox, 72 / ax.figure.dpi
    width, height = box.width * whole.width * points, box.height * whole.height * points
    if changed("shape", frame.equal, frame.bare):
        ax.set_aspect("equal" if frame.equal else "auto", adjustable="box")
        ax.set_anchor("W" if frame.equal else "C")
        ax.axison = not frame.bare

    x, y = frame.x, frame.y
    limits = x.limits(snap=False)
    if changed("x", limits, x.label, x.ticks, x.log, x.dates, x.integers):
        if x.log != (ax.get_xscale() == "log"):
            ax.set_xlim(1, 2)
            ax.set_xscale("log" if x.log else "linear")
        ax.set_xlim(limits)
        room = min(width, 1.5 * height) if frame.equal else width
        _apply_axis(ax.xaxis, x, x.tick_marks(limits, int(np.clip(room // 48, 3, 12))), width)
    limits = y.limits(snap=snap)
    if changed("y", limits, y.label, y.ticks, y.log, y.dates, y.integers):
        if y.log != (ax.get_yscale() == "log"):
            ax.set_ylim(1, 2)
            ax.set_yscale("log" if y.log else "linear")
        ax.set_ylim(limits)
        most = int(np.clip(height // 22, 4, 8))
        _apply_axis(ax.yaxis, y, y.tick_marks(limits, most), height + 30)

    entries = len(frame.legend)
    lengths = [len(label) * _LETTER_WIDTH * TICK_SIZE + 26 for label in frame.legend]
    rows = max(ceil(sum(lengths) / (width + 10)), 1) if entries else 0
    if changed("legend", *frame.legend.items()):
        if (old := ax.get_legend()) is not None and (entries or snap):
            old.remove()
        if entries:
            ax.legend(
                [_handle(*style) for style in frame.legend.values()],
                [literal(label) for label in frame.legend],
                loc="lower left", bbox_to_anchor=(0, 1), ncols=ceil(entries / rows),
                frameon=False, fontsize=TICK_SIZE, labelcolor=BLACK, borderaxespad=0.15,
                borderpad=0.1, handlelength=1.3, handletextpad=0.4, columnspacing=1,
                labelspacing=0.15,
            )  # fmt: skip
    if changed("title", frame.title, rows):
        size = _fitted(TITLE_SIZE, frame.title, width + 10)
        ax.set_title(literal(frame.title), x=0, y=1, ha="left", pad=6 + 13.5 * rows,
                     fontsize=size, color=BLACK)  # fmt: skip
