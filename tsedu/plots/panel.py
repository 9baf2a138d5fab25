"""``Panel``: the marks that every plot is drawn with.

A plot function simply says what to draw. In an explorer the same function runs again on each
move, and the panel then updates the artists that it already has instead of making new ones.
Wherever a position is asked for, dates will do.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from .frame import Frame, apply
from .style import BLACK, BLUE, GREY, TICK_SIZE, dress, literal


class Panel:
    """One matplotlib axis (``.ax``), drawn on through a small vocabulary of marks."""

    def __init__(self, ax: Axes, *, live: bool = False) -> None:
        self.ax, self.live = ax, live
        self.frame = Frame()
        self.applied: dict[str, Any] = {}
        self.marks: list[Artist] = []
        self._kept: dict[tuple[str, int], Any] = {}
        self._used: Counter[str] = Counter()
        if ax.has_data():
            self.frame.x.place(ax.dataLim.intervalx)
            self.frame.y.place(ax.dataLim.intervaly)
        dress(ax)

    def clear(self) -> None:
        """Start a new picture."""
        for artist in self.marks:
            artist.set_visible(False)
        self.frame, self.marks = Frame(), []
        self._used.clear()

    def done(self) -> Any:
        """Put the limits, ticks, labels and legend in place, and return the figure."""
        if not self.live:  # an explorer does this once, after all its plot functions have run
            apply(self.frame, self.ax, self.applied, snap=False)
        return self.ax.figure

    def _next(self, kind: str, make: Callable[[], Any], **style: Any) -> Any:
        """The next artist of this kind, kept from the last picture if there was one."""
        key = (kind, self._used[kind])
        self._used[kind] += 1
        if key not in self._kept:
            self._kept[key] = self.ax.add_artist(make())
        artist = self._kept[key]
        artist.set_visible(True)
        artist.set_zorder(1 + len(self.marks) / 1000)  # later marks lie on top
        for name, value in style.items():
            getattr(artist, f"set_{name}")(value)
        self.marks.append(artist)
        return artist

    def _xy(self, x: Any, y: Any) -> Any:
        """Positions from x and y, or from one Series and its index."""
        if y is None:
            x, y = (x.index if isinstance(x, pd.Series) else np.arange(len(x))), x
        return np.broadcast_arrays(self.frame.x.place(x), self.frame.y.place(y))

    def _key(self, label: str | None, kind: str, color: Any, detail: Any, alpha: float) -> None:
        if label:
            first = color if isinstance(color, str) else next(iter(color), GREY)
            self.frame.legend[str(label)] = (kind, first, detail, alpha)

    def label(self, title: str | None = None, x: str | None = None, y: str | None = None) -> None:
        """Set the title and the axis labels. They are plain text: write φ, not LaTeX."""
        self.frame.title = self.frame.title if title is None else str(title)
        self.frame.x.label = self.frame.x.label if x is None else str(x)
        self.frame.y.label = self.frame.y.label if y is None else str(y)

    def limits(self, x: Sequence[Any] | None = None, y: Sequence[Any] | None = None) -> None:
        """Fix the (low, high) range of an axis. An end given as None follows the data."""
        for scale, ends in ((self.frame.x, x), (self.frame.y, y)):
            if ends is not None:
                low, high = (
                    e if e is None else float(scale.place(e, widen=False)[0]) for e in ends
                )
                scale.fixed = (low, high)

    def include(self, x: Any = (), y: Any = ()) -> None:
        """Leave room for these positions without drawing anything, so that an axis holds still."""
        self.frame.x.place(x)
        self.frame.y.place(y)

    def ticks(self, x: Any = None, y: Any = None) -> None:
        """Put ticks at the given numbers, or name them with a dict of position: label."""
        for scale, at in ((self.frame.x, x), (self.frame.y, y)):
            if at is not None:
                named = at if isinstance(at, dict) else {value: f"{value:g}" for value in at}
                scale.ticks = (tuple(map(float, named)), tuple(map(str, named.values())))

    def log(self, x: bool = False, y: bool = False) -> None:
        """Use a logarithmic scale."""
        self.frame.x.log, self.frame.y.log = x, y

    def equal(self) -> None:
        """Give a unit the same length on both axes, so that circles are round."""
        self.frame.equal = True

    def line(
        self, x: Any, y: Any = None, *, color: str = BLUE, label: str | None = None,
        width: float = 1.7, dash: str = "-", marker: str = "", alpha: float = 1.0,
    ) -> None:  # fmt: skip
        """A line through (x, y), or through a Series against its index."""
        self._next(
            "line", lambda: Line2D([], [], markersize=4), color=color, linewidth=width,
            linestyle=dash, marker=marker, alpha=alpha,
        ).set_data(*self._xy(x, y))  # fmt: skip
        self._key(label, "line", color, dash, alpha)

    def hline(
        self, y: Any, *, color: str = GREY, label: str | None = None, width: float = 1.0,
        dash: str = "-",
    ) -> None:  # fmt: skip
        """A horizontal line across the panel."""
        self._next(
            "hline", lambda: Line2D([0, 1], [0, 0], transform=self.ax.get_yaxis_transform()),
            ydata=self.frame.y.place(y).repeat(2), color=color, linewidth=width, linestyle=dash,
        )  # fmt: skip
        self._key(label, "line", color, dash, 1.0)

    def vline(
        self, x: Any, *, color: str = GREY, label: str | None = None, width: float = 1.0,
        dash: str = "--",
    ) -> None:  # fmt: skip
        """A vertical line up the panel."""
        self._next(
            "vline", lambda: Line2D([0, 0], [0, 1], transform=self.ax.get_xaxis_transform()),
            xdata=self.frame.x.place(x).repeat(2), color=color, linewidth=width, linestyle=dash,
        )  # fmt: skip
        self._key(label, "line", color, dash, 1.0)

    def points(
        self, x: Any, y: Any = None, *, color: Any = BLUE, label: str | None = None,
        size: Any = 5.5, marker: str = "o", hollow: bool = False, alpha: float = 1.0,
    ) -> None:  # fmt: skip
        """Dots. ``color`` and ``size`` (a diameter, in points) may differ from dot to dot."""

        def make() -> PathCollection:
            shape = MarkerStyle(marker)
            path = shape.get_path().transformed(shape.get_transform())
            return PathCollection(
                [path], offset_transform=self.ax.transData, transform=IdentityTransform()
            )

        self._next(
            f"points {marker}", make, offsets=np.column_stack(self._xy(x, y)),
            sizes=np.atleast_1d(np.asarray(size, float)) ** 2, alpha=alpha, edgecolor=color,
            facecolor="none" if hollow else color, linewidth=1.6 if hollow or marker in "x+" else 0,
        )  # fmt: skip
        self._key(label, "ring" if hollow else "dot", color, marker, alpha)

    def _areas(self, shapes: Any, color: Any, alpha: float, label: str | None) -> None:
        self._next(
            "areas", lambda: PolyCollection([], linewidths=0), verts=shapes, facecolor=color,
            alpha=alpha,
        )  # fmt: skip
        self._key(label, "area", color, None, alpha)

    def bars(
        self, x: Any, y: Any = None, *, color: Any = BLUE, label: str | None = None,
        width: float = 0.6, base: float = 0.0, alpha: float = 1.0,
    ) -> None:  # fmt: skip
        """Bars from ``base`` to y. ``width`` is a share of the spacing between bars."""
        x, y = self._xy(x, y)
        half = width / 2 * (np.diff(np.unique(x)).min() if len(np.unique(x)) > 1 else 1.0)
        left, right = self.frame.x.place(x - half), self.frame.x.place(x + half)
        self.frame.x.integers = bool((x == x.round()).all())
        floor = self.frame.y.place(base).repeat(len(x))
        corners = np.array([[left, floor], [left, y], [right, y], [right, floor]])
        self._areas(corners.transpose(2, 0, 1), color, alpha, label)

    def band(
        self, x: Any, low: Any, high: Any, *, color: str = BLUE, label: str | None = None,
        alpha: float = 0.2,
    ) -> None:  # fmt: skip
        """Shade between two curves, or between two levels."""
        (at, low), (_, high) = self._xy(x, low), self._xy(x, high)
        kept = np.isfinite(low) & np.isfinite(high)
        outline = [np.r_[at[kept], at[kept][::-1]], np.r_[low[kept], high[kept][::-1]]]
        self._areas([np.column_stack(outline)] if kept.any() else [], color, alpha, label)

    def polygon(
        self, x: Any, y: Any, *, color: str = BLUE, label: str | None = None, alpha: float = 0.2
    ) -> None:
        """Shade the inside of a closed shape."""
        self._areas([np.column_stack(self._xy(x, y))], color, alpha, label)

    def segments(
        self, x0: Any, y0: Any, x1: Any, y1: Any, *, color: Any = GREY, label: str | None = None,
        width: Any = 1.0, alpha: float = 1.0,
    ) -> None:  # fmt: skip
        """Straight lines from (x0, y0) to (x1, y1). ``color`` and ``width`` may differ by line."""
        ends = np.column_stack(np.broadcast_arrays(*self._xy(x0, y0), *self._xy(x1, y1)))
        self._next(
            "segments", lambda: LineCollection([]), segments=ends.reshape(-1, 2, 2), color=color,
            linewidth=width, alpha=alpha,
        )  # fmt: skip
        self._key(label, "line", color, "-", alpha)

    def text(
        self, x: Any, y: Any, text: object, *, color: str = BLACK, size: float = TICK_SIZE,
        ha: str = "center", va: str = "center",
    ) -> None:  # fmt: skip
        """Words at a point. Each costs an explorer about a millisecond a move."""
        at = self.frame.x.place(x, widen=False)[0], self.frame.y.place(y, widen=False)[0]
        self._next(
            "text", Text, position=at, text=literal(text), color=color, fontsize=size,
            horizontalalignment=ha, verticalalignment=va,
        )  # fmt: skip

    def words(self, text: str, *, size: float = 13, color: str = BLACK) -> None:
        """Fill the panel with words instead of a graph."""
        self.frame.bare = True
        self.limits((0, 1), (0, 1))
        self.text(0.5, 0.5, text, size=size, color=color)

    def heatmap(
        self, table: Any, *, colors: str = "Blues", low: float | None = None,
        high: float | None = None,
    ) -> None:  # fmt: skip
        """A grid of shades with the first row on top. A DataFrame's labels become the ticks."""
        values = np.ma.masked_invalid(np.asarray(table, float))
        rows, columns = values.shape
        extent = (-0.5, columns - 0.5, rows - 0.5, -0.5)
        shades = (values.min() if low is None else low, values.max() if high is None else high)
        self._next(
            "heatmap", lambda: AxesImage(self.ax, interpolation="nearest"), data=values,
            extent=extent, cmap=colors, clim=shades,
        )  # fmt: skip
        self.limits(extent[:2], extent[2:])
        if isinstance(table, pd.DataFrame):
            self.ticks(dict(enumerate(table.columns)), dict(enumerate(table.index)))

    def contours(
        self, x: Any, y: Any, z: Any, *, levels: Any = 12, colors: str = "Blues_r"
    ) -> None:
        """Shaded contours of ``z[row of y, column of x]``, darkest where lowest.

        A whole number of ``levels`` places them so that each shade covers about the same area.
        """
        x, y = self.frame.x.place(x), self.frame.y.place(y)
        z = np.ma.masked_invalid(np.asarray(z, float))
        if np.ndim(levels) == 0:
            levels = np.unique(np.quantile(z.compressed(), np.linspace(0, 1, levels + 1) ** 1.5))
        self.limits((x.min(), x.max()), (y.min(), y.max()))
        if len(levels) < 2:
            return
        slot = ("contours", self._used["contours"])
        source = hash((x.tobytes(), y.tobytes(), z.tobytes(), tuple(levels), colors))
        if slot in self._kept and self._kept[slot].get_gid() != str(source):
            self._kept.pop(slot).remove()
        if slot not in self._kept:
            from matplotlib import colormaps

            shades = colormaps[colors](np.linspace(0.2, 1, len(levels) - 1))
            self._kept[slot] = self.ax.contourf(x, y, z, levels=levels, colors=shades)
        self._next("contours", lambda: None, gid=str(source))
