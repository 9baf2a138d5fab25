"""A file as it was written, and a series whose rows have slipped."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from .figure import Where, panel_on
from .style import BLUE, GREY, RED, time_label, units


def file_lines(lines: Sequence[str], ax: Where = None, *, top: int = 9, foot: int = 3) -> Any:
    """The first and last lines of a text file, with their row numbers."""
    rows = [(str(row), line) for row, line in enumerate(lines, 1)]
    if len(rows) > top + foot + 1:
        rows = [*rows[:top], ("", "…"), *rows[-foot:]]
    panel = panel_on(ax)
    panel.words("")
    cut = [line.replace("\t", " → ") for _, line in rows]
    cut = [line if len(line) <= 20 else line[:19] + "…" for line in cut]
    panel.text(0.1, 0.98, "\n".join(row for row, _ in rows), color=GREY, ha="right", va="top")
    panel.text(0.15, 0.98, "\n".join(cut), ha="left", va="top")
    panel.label("The file")
    return panel.done()


def as_read(true: pd.Series, read: pd.Series, ax: Where = None, *, title: str) -> Any:
    """A series as it really was, behind the same series as it was read."""
    panel = panel_on(ax)
    panel.line(true, color=GREY, width=4, alpha=0.35, label="what happened")
    panel.line(read, color=BLUE, label="as read")
    if len(gaps := read.index[read.isna() & true.reindex(read.index).notna()]):
        panel.points(true[gaps], color=RED, hollow=True, label="gap")
    panel.label(title, time_label(true.index), units(true))
    return panel.done()
