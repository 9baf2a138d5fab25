"""Kernel smooths and single-index models."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps

from ..regression.kernel import KernelFit
from .figure import Where, panel_on
from .style import BLACK, BLUE, GREY, ORANGE, PALETTE, RED, name_of, units

_MOST_DOTS = 2000


def _drawn_rows(n: int) -> slice:
    """Every row, or an evenly thinned set where there are too many to tell apart."""
    return slice(None, None, -(-n // _MOST_DOTS))


def kernel_smooth(
    fit: KernelFit, ax: Where = None, *, point: float | None = None, title: str | None = None
) -> Any:
    """The data and their smooth. With a ``point``, each dot grows with its weight there."""
    panel, rows = panel_on(ax), _drawn_rows(len(fit.x))
    x, y = fit.x.to_numpy()[rows], fit.y.to_numpy()[rows]
    grid = np.linspace(fit.x.min(), fit.x.max(), 240)
    panel.points(x, y, color=GREY, size=5, alpha=0.7, label="data")
    if point is not None:
        w = np.abs(fit.weights(point).to_numpy()[rows])
        heard = w >= 0.02 * w.max()
        size = 4 + 8 * np.sqrt(w[heard] / w.max())
        panel.points(x[heard], y[heard], color=ORANGE, size=size, alpha=0.8, label="with weight")
    panel.line(grid, fit.at(grid), width=2.2, label="smooth")
    if point is not None:
        estimate = fit.at(np.array([point]))
        panel.points([point], estimate, color=BLACK, size=8, marker="D", label="estimate")
    panel.label(title or f"Kernel smooth of {name_of(fit.y)}", units(fit.x), units(fit.y))
    return panel.done()


def kernel_shares(fit: KernelFit, point: float, ax: Where = None) -> Any:
    """Each row's weight in the estimate at one point, as a share of the largest."""
    panel, rows = panel_on(ax), _drawn_rows(len(fit.x))
    w, x = fit.weights(point).to_numpy(), fit.x.to_numpy()
    panel.segments(x[rows], 0, x[rows], (w / w.max())[rows], color=ORANGE, width=1.6)
    panel.vline(point, color=BLACK)
    panel.limits(y=(-1.05 if fit.degree else 0, 1.05))
    panel.label("Weights at the point", units(fit.x), "relative weight")
    return panel.done()


def smoothing_errors(
    curve: pd.DataFrame, ax: Where = None, *, at: float | None = None, title: str | None = None
) -> Any:
    """The two error curves of ``bandwidth_curve`` or ``index_profile``, marked ``at`` one setting."""
    panel, by_angle = panel_on(ax), curve.index.name == "angle"
    x = curve.index.to_numpy()
    panel.log(x=not by_angle)
    panel.line(x, curve["fitted"].to_numpy(), color=GREY, dash="--", label="fitted rows")
    panel.line(x, curve["left out"].to_numpy(), color=BLUE, width=2.2, label="leave-one-out")
    if at is not None:
        panel.vline(at, color=RED, dash="-", width=1.5)
    if by_angle:
        panel.ticks(x=[0, 45, 90, 135, 180])
    panel.limits(y=(0, None))
    panel.label(
        title or f"Error at each {'angle' if by_angle else 'bandwidth'}",
        "angle of β, degrees" if by_angle else "bandwidth h",
        "mean squared error",
    )
    return panel.done()


def index_plane(X: pd.DataFrame, y: pd.Series, beta: Any = None, ax: Where = None) -> Any:
    """Rows by their first two regressors, shaded by the rank of y, with the direction ``beta``.

    Rows on one of the thin lines have the same index.
    """
    panel, rows = panel_on(ax, width=5, height=4), _drawn_rows(len(y))
    points = X.to_numpy()[:, :2]
    centre = points.mean(axis=0)
    reach = 1.08 * np.abs(points - centre).max()
    if beta is not None:
        along = np.asarray(beta, float) / np.linalg.norm(beta)
        across = np.array([-along[1], along[0]])
        feet = centre + np.outer(np.linspace(-1.2, 1.2, 9) * reach, along)
        panel.segments(*(feet - 2 * reach * across).T, *(feet + 2 * reach * across).T, alpha=0.35)
        panel.line(*np.array([centre, centre + 0.9 * reach * along]).T, color=RED, width=2.5)
        beside = centre + reach * (0.8 * along - 0.2 * across)
        panel.text(beside[0], beside[1], "β", color=RED, size=14)
    rank = y.rank(pct=True).to_numpy()[rows]
    panel.points(*points[rows].T, color=colormaps["viridis_r"](0.08 + 0.92 * rank), size=7)
    panel.limits(centre[0] + [-reach, reach], centre[1] + [-reach, reach])
    panel.equal()
    panel.label("Darker dots have larger y", name_of(X.iloc[:, 0]), name_of(X.iloc[:, 1]))
    return panel.done()


def procedure_trace(trace: pd.DataFrame, ax: Where = None, *, column: str = "R") -> Any:
    """One column of a descent's trace against the step, with a line for each bandwidth."""
    panel = panel_on(ax)
    panel.log(y=True)
    floor = 1e-6 * trace[column].max()
    for k, (h, run) in enumerate(trace[column].groupby(level=0, sort=False)):
        steps, color = run.index.get_level_values(1).to_numpy(), PALETTE[k % len(PALETTE)]
        panel.line(
            steps, run.clip(lower=floor).to_numpy(), color=color, marker="o", label=f"h = {h:g}"
        )
    panel.frame.x.integers = True
    names = {"R": "The criterion", "|β|": "The length of β"}
    panel.label(f"{names.get(column, column)} at each step", "step", column)
    return panel.done()
