"""Named columns of cells: finding one by name, and keeping some of the rows."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..errors import DataError
from ..series.checks import Array
from ..series.dates import name_some
from .kinds import EMPTY, MEASURE, NUMBER, kind_of_column
from .settings import Settings, as_list, quoted
from .words import plain, role_of


@dataclass(frozen=True, eq=False)
class Column:
    """Cells with their row numbers. ``aliases`` are its other headings, such as a code."""

    name: str
    cells: Array
    rows: Array
    aliases: Sequence[str] = ()
    known_kind: str | None = None

    @cached_property
    def kind(self) -> str:
        """What most of its cells look like."""
        return self.known_kind or kind_of_column(self.cells)

    @property
    def numeric(self) -> bool:
        """Whether it holds numbers, or nothing at all."""
        return self.kind in (NUMBER, MEASURE, EMPTY)

    @property
    def role(self) -> str | None:
        """What its name says that it holds."""
        return role_of(self.name)

    def take(self, which: Array) -> "Column":
        """Some of the rows."""
        return replace(self, cells=self.cells[which], rows=self.rows[which])


def tidy(text: str) -> str:
    """A label with single spaces and composed accents."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def spelling(label: str) -> str:
    """What "AT", "at" and "AT." have in common."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def distinct_names(names: Sequence[str]) -> list[str]:
    """Number the second and later uses of a name."""
    used: dict[str, int] = {}
    result = []
    for name in names:
        while name in used:
            used[name] += 1
            name = f"{name} ({used[name]})"
        used[name] = 1
        result.append(name)
    return result


def matching(columns: Sequence[Column], wanted: Any) -> list[Column]:
    """The columns with this name; failing that, with it in any case or as another heading."""
    exact, loose = tidy(str(wanted)), plain(wanted)
    tests = (
        lambda c: c.name == exact,
        lambda c: bool(loose) and plain(c.name) == loose,
        lambda c: bool(loose) and loose in map(plain, c.aliases),
    )
    return next((found for test in tests if (found := [c for c in columns if test(c)])), [])


def _offer(wanted: Any, names: Sequence[str]) -> str:
    loose = plain(wanted)
    close = [name for name in names if loose in plain(name)] or get_close_matches(
        str(wanted), names
    )
    if close:
        return f"Did you mean {' or '.join(map(repr, close[:3]))}?"
    return f"There are {name_some(map(repr, names), 12)}."


def named(columns: Sequence[Column], wanted: Any) -> Column:
    """The one column with this name."""
    found = matching(columns, wanted)
    if len(found) > 1:
        options = name_some(repr(column.name) for column in found)
        raise DataError(f"{wanted!r} fits several columns: {options}. Give one of those names.")
    if not found:
        offer = _offer(wanted, [column.name for column in columns])
        raise DataError(f"The table has no column {wanted!r}. {offer}")
    return found[0]


def filled_down(cells: Array) -> Array:
    """Repeat each value over the empty cells below it, as merged cells leave them."""
    return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]


def select(columns: list[Column], settings: Settings) -> list[Column]:
    """The rows that ``where`` asks for."""
    for name, wanted in (settings.where or {}).items():
        column = named(columns, name)
        labels = [tidy(cell) for cell in pd.unique(column.cells)]
        codes = pd.factorize(column.cells)[0]
        chosen: list[int] = []
        for value in as_list(wanted):
            text = tidy(str(value))
            found = [k for k, label in enumerate(labels) if spelling(label) == spelling(text)]
            if not found:
                raise DataError(
                    f"No row has {value!r} under {column.name!r}. {_offer(value, labels)}"
                )
            chosen += found
        keep = np.isin(codes, chosen)
        if not keep.any():
            raise DataError(f"where= gives no value to look for under {column.name!r}. Name one.")
        settings.note(
            f"Of {len(keep)} rows, the {keep.sum()} where {quoted(column.name)} is "
            f"{name_some(map(quoted, as_list(wanted)))} are kept (where=)."
        )
        columns = [c.take(keep) for c in columns]
    return columns


def telling_apart(candidates: Sequence[Column], codes: Array) -> list[Column]:
    """The first few columns that separate the rows which share a code."""
    chosen, count = [], len(pd.unique(codes))
    for column in candidates:
        if count == len(codes):
            break
        own, labels = pd.factorize(column.cells)
        joint, distinct = pd.factorize(codes.astype(np.int64) * len(labels) + own)
        if len(distinct) > count:
            chosen.append(column)
            codes, count = joint, len(distinct)
    return chosen
