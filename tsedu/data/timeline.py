"""Which columns hold the dates, and putting the rows on an even calendar."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..errors import DataError
from ..series.checks import Array
from ..series.dates import name_some, regularise
from . import limits
from .columns import Column, filled_down, named
from .date_forms import take_apart
from .dates import (
    Fields,
    bad_date,
    calendar,
    coded_dates,
    moments,
    settle_fiscal,
    settle_roman,
    split_year,
)
from .kinds import CLOCK, DATE, NUMBER, SEASON, TEXT, YEARS, counts_up, kind_of, spread, year_in
from .numerals import numeral
from .settings import Settings, as_list, name_rows, quoted

_RANGES = {"month": 12, "quarter": 4, "week": 53, "day": 31, "hour": 24}
_SPACING = {
    "Y": "yearly", "Q": "quarterly", "M": "monthly", "W": "weekly", "D": "daily", "h": "hourly",
    "min": "timed to the minute", "s": "timed to the second",
}  # fmt: skip


@dataclass(frozen=True)
class Timeline:
    """The date and row number of each row that is kept, and the columns that gave them."""

    index: pd.Index
    rows: Array
    keep: Array
    used: list[str]

    @property
    def dated(self) -> bool:
        """Whether the labels are dates, and not a count."""
        return isinstance(self.index, pd.PeriodIndex | pd.DatetimeIndex)


def _floats(cells: Array) -> Array:
    """Cells as numbers, with NaN for the rest."""
    try:
        values = cells.astype(float)
        return np.where(np.isfinite(values), values, np.nan)
    except ValueError:
        codes, distinct = pd.factorize(cells)
        found = [(numeral(cell), year_in(cell)) for cell in distinct]
        return np.array([year or (n.value(n.marks[0]) if n else np.nan) for n, year in found])[
            codes
        ]


def _head(column: Column) -> Array:
    values = _floats(column.cells[:500])
    return values[~np.isnan(values)]


def _holds_years(column: Column, columns: list[Column]) -> bool:
    values = _head(column) if column.kind == NUMBER else np.zeros(0)
    if not len(values) or np.isin(values, YEARS).mean() < 0.8:
        short = len(values) and column.role == "year" and np.isin(values, range(100)).all()
        return bool(short and values.max() > 60 and values.min() != 1 and len(values) < 100)
    if column.role in ("year", "date"):
        return True
    changes = values[np.diff(values, prepend=0) != 0]
    others = [c for c in columns if c is not column]
    first = columns[0]
    one_each = first.kind == TEXT and len(set(first.cells[:500])) == len(first.cells[:500])
    if one_each or not any(c.numeric for c in others):
        return False
    if any(c.kind == SEASON for c in others) or len(changes) <= len(values) / 3:
        return bool((np.abs(np.diff(changes)) == 1).all() and len(changes) > 1) or counts_up(
            changes
        )
    return counts_up(values) and np.median(np.abs(np.diff(values))) in (1, 5, 10)


def _holds_codes(column: Column, columns: list[Column]) -> bool:
    stated = column.role in ("date", "month", "quarter", "week", "day", "year")
    if column.kind != NUMBER or not (stated or (column is columns[0] and len(columns) > 1)):
        return False
    values = _head(column)
    return len(values) > 0 and coded_dates(values, stated) is not None


def _main_column(columns: list[Column]) -> Column | None:
    """The column that holds the year, and perhaps more of the date."""
    found = []
    for k, column in enumerate(columns):
        mixed = column.kind in (SEASON, NUMBER) and column.role != "year"
        kinds = {kind_of(cell) for cell in spread(column.cells, 40)} if mixed else set()
        headed = column.kind == SEASON and (year_in(column.cells[0]) or DATE in kinds)
        written = column.kind == DATE or bool(headed)
        if written or _holds_years(column, columns) or _holds_codes(column, columns):
            varied = len(set(spread(column.cells, 500)))
            if column.role or varied > 1 or len(column.cells) == 1:
                found.append((bool(column.role) or (written and k == 0), varied, -k))
    if not found:
        return None
    main = columns[-max(found)[2]]
    for _, _, k in found:
        _refuse_second_table(main, columns[-k])
    return main


def _refuse_second_table(main: Column, other: Column) -> None:
    """Two tables side by side repeat the heading of their dates, and need not share the dates."""
    names = {re.sub(r" \(\d+\)$", "", column.name) for column in (main, other)}
    if len(names) == 1 and (differ := main.cells != other.cells).any():
        raise DataError(
            f"{quoted(main.name)} and {quoted(other.name)} give different dates in row "
            f"{main.rows[differ][0]}, as if two tables stood side by side. Say which goes with "
            f"your values, as in dates={other.name!r}."
        )


def _part(column: Column, role: str, f: Fields) -> None:
    """Add a column of months, quarters, weeks, days or times to the fields."""
    if column.kind == NUMBER:
        numbers = _floats(column.cells)
        found = Fields(len(numbers), take_apart(np.where(np.isnan(numbers), column.cells, "")))
        numbers = np.where(np.isin(numbers, range(_RANGES[role] + 1)), numbers, -1)
        found.fill(role, numbers.astype(np.int16))
    else:
        found = Fields(len(column.cells), take_apart(column.cells))
    settle_roman(found)
    readable = np.any([found.has(name) for name in (*_RANGES, "half")], axis=0)
    heading = (column.cells == "") & (role in ("month", "quarter"))
    if not (readable | heading).all():
        raise bad_date(column, int((readable | heading).argmin()), f"which is not a valid {role}")
    for name, values in found.items():
        f.fill(name, values)


def _unnamed_season(main: Column, columns: list[Column]) -> tuple[Column, str] | None:
    """Numbers from 1 to 12, or from 1 to 4, beside a column in which each year repeats."""
    k = columns.index(main)
    if len(set(main.cells[:500])) > 0.6 * len(main.cells[:500]):
        return None
    for column in columns[k + 1 : k + 2] + columns[max(k - 1, 0) : k]:
        values = _head(column) if column.kind == NUMBER else np.zeros(1)
        cyclic = counts_up(values) and values.min() == 1 and values.max() in (4, 12)
        if cyclic and column.role in (None, "date"):
            return column, "quarter" if values.max() == 4 else "month"
    return None


def _companions(main: Column, f: Fields, columns: list[Column]) -> list[tuple[Column, str]]:
    """The columns that make the main one's dates finer."""

    def first(role: str, kind: str = "") -> list[tuple[Column, str]]:
        fits = (
            c for c in columns
            if c is not main and (c.kind == kind or (c.role == role and c.kind == NUMBER
                                  and np.isin(_head(c), range(_RANGES[role] + 1)).mean() > 0.8))
        )  # fmt: skip
        return [(c, role) for c in fits][:1]

    found = []
    if not f.keys() & {"month", "quarter", "week", "half", "a"}:
        seasons = [c for c in columns if c.kind == SEASON and c is not main]
        seasons.sort(key=lambda c: -len(set(c.cells[:500])))
        by_name = first("month") or first("quarter")
        weeks = [] if first("day") else first("week")
        found = weeks or (first("month") or [(c, "month") for c in seasons[:1]] or by_name)
        if not found and (unnamed := _unnamed_season(main, columns)):
            found = [unnamed]
        if found and found[0][1] == "month" and found[0][0].role in (None, "date"):
            values = _head(found[0][0]) if found[0][0].kind == NUMBER else np.zeros(0)
            found = [(found[0][0], "quarter")] if len(values) and values.max() == 4 else found
    monthly = "month" in f or any(role == "month" for _, role in found)
    if monthly and not f.keys() & {"day", "a"}:
        found += first("day")
    daily = f.keys() & {"day", "a"} or any(role == "day" for _, role in found)
    if daily and "hour" not in f:
        found += first("hour", CLOCK)
    return found


def _written(
    main: Column, columns: list[Column], settings: Settings
) -> tuple[Array, Array, list[Column]]:
    cells = main.cells
    if main.kind == NUMBER:
        codes, distinct = pd.factorize(cells)
        cells = np.array([str(year_in(cell) or cell) for cell in distinct], object)[codes]
    f = Fields(len(cells), take_apart(cells))
    if main.kind == NUMBER and "year" not in f:
        f.fill("yy", np.nan_to_num(_floats(cells), nan=-1).astype(int))
    fiscal = settle_fiscal(f, main, settings)
    settle_roman(f)
    parts = _companions(main, f, columns)
    if parts and (cells == "").any():
        above = filled_down(np.where(cells == "", "", np.arange(len(cells)).astype(object)))
        above = np.where(above == "", 0, above).astype(int)
        f = Fields(len(cells), {name: values[above] for name, values in f.items()})
        settings.note(f"An empty cell under {quoted(main.name)} repeats the one above it.")
    for column, role in parts:
        _part(column, role, f)
    if fiscal and "month" in f:  # the months after December fall in the second year
        year, month = f["year"], f["month"]
        turns = np.flatnonzero((np.diff(year) == 1) & (np.diff(month) % 12 == 1))
        backs = np.flatnonzero((np.diff(year) == -1) & (np.diff(month) % 12 == 11))
        opening = month[turns[0] + 1] if len(turns) else month[backs[0] if len(backs) else 0]
        f["year"] = year + ((month < opening) & (month > 0))
        settings.note(f"Each fiscal year is taken to start in month {opening}.")
    elif parts and {"year", "month"} <= f.keys() and "day" not in f:
        same_year, step = np.diff(f["year"]) == 0, np.diff(f["month"])
        if (step % 12 == 1).all() and (same_year & (step == -11)).any():
            k = int(same_year.argmin()) + 1 if not same_year.all() else 0
            raise split_year(f"month {f['month'][k]}", f["year"][k])
    shown = main
    if parts and len(cells) < 100_000:
        joined = [" ".join(row) for row in zip(cells, *(c.cells for c, _ in parts), strict=True)]
        shown = replace(main, cells=np.array([text.strip() for text in joined], object))
    return *moments(f, shown, settings), [main, *(column for column, _ in parts)]


def _count(columns: list[Column], settings: Settings) -> Timeline | None:
    """Without dates, a column that numbers the observations still shows order and gaps."""
    keep = np.ones(len(columns[0].rows), bool)
    for column in columns:
        if column.kind == SEASON:
            f = Fields(len(keep), take_apart(column.cells))
            season, cycle = (f["month"], 12) if "month" in f else (f["quarter"], 4)
            steps = np.diff(season) % cycle
            if season.min() > 0 and len(steps) and steps.all() and np.median(steps) == 1:
                settings.note(f"{quoted(column.name)} has no years, so the rows are numbered.")
                return Timeline(pd.Index(np.cumsum([1, *steps])), column.rows, keep, [])
        leading = column is columns[0] and (
            column.name == "column 1" or column.name.lower() == "id"
        )
        if column.kind != NUMBER or len(columns) == 1 or not (column.role or leading):
            continue
        values = _floats(column.cells)
        steps = np.diff(values)
        ordered = counts_up(values) and (steps * np.sign(np.median(steps)) >= 0).all()
        if ordered and (column.role or (values[0] in (0, 1) and np.median(steps) == 1)):
            settings.note(f"{quoted(column.name)} numbers the rows (dates=).")
            index = pd.Index(values.astype(np.int64), name=column.role and column.name)
            return Timeline(index, column.rows, keep, [column.name])
    return None


def _stated(columns: list[Column], settings: Settings) -> tuple[Column, list[Column]]:
    """The columns that ``dates=`` names, under names that say what each holds."""
    given = [named(columns, name) for name in as_list(settings.dates)]
    roles = ["date"] if len(given) == 1 else ["year", "month", "day", "hour"]
    if not 0 < len(given) <= len(roles):
        raise DataError("dates is one column's name, or a list such as ['year', 'month'].")
    renamed = [c if c.role else replace(c, name=r) for c, r in zip(given, roles, strict=False)]
    return renamed[0], renamed


def find_timeline(
    columns: list[Column], settings: Settings, *, across: bool = False
) -> Timeline | None:
    """The date of each row; failing that its number in a count; failing that None."""
    if settings.dates is False:
        return None
    stated = settings.dates not in (None, True)
    main, among = _stated(columns, settings) if stated else (_main_column(columns), columns)
    if main is None or (stated and main.kind == NUMBER and not _main_column(among)):
        counted = _count(columns if main is None else [main, *columns], settings)
        if counted or not (stated or across):
            _refuse_unread_dates(columns, counted)
            return counted and replace(counted, used=_names(columns, settings) or counted.used)
        raise bad_date(main or columns[0], 0)
    keep, used, code = np.ones(len(main.cells), bool), [main], ""
    if main.kind == NUMBER and not _holds_years(main, among):
        numbers = _floats(main.cells)
        if np.isnan(numbers).any():
            raise bad_date(main, int(np.isnan(numbers).argmax()))
        if not (coded := coded_dates(numbers, True)):
            raise bad_date(main, int(np.abs(numbers - np.median(numbers)).argmax()))
        times, code = coded[0], f", written as {coded[1]}"
        if np.isnat(times).any():
            raise bad_date(main, int(np.isnat(times).argmax()))
    else:
        times, keep, used = _written(main, among, settings)
    yearly = main.kind == NUMBER and not code and len(used) == 1
    index = calendar(times[keep], settings.freq or ("Y" if yearly else None))
    names = _names(columns, settings) or [column.name for column in used]
    if not across:
        settings.note(f"The dates come from {' and '.join(map(quoted, names))}{code} (dates=).")
    label = names[0] if len(names) == 1 and not names[0].startswith("column ") else "date"
    return Timeline(index.rename(label), main.rows[keep], keep, names)


def _names(columns: list[Column], settings: Settings) -> list[str]:
    given = [] if isinstance(settings.dates, bool) else as_list(settings.dates)
    return [named(columns, name).name for name in given]


def _refuse_unread_dates(columns: list[Column], counted: Timeline | None) -> None:
    """A column that is called "date" and has digits in it must not be passed over."""
    for column in columns if counted is None else []:
        stated = column.role not in (None, "count", "hour") and column.kind == TEXT
        if stated and sum(map(str.isdigit, column.cells[0])) > 3:
            raise bad_date(column, 0, "which is not a form of date that the reader knows")


def spacing(index: pd.Index) -> str:
    """How often the observations come, in a word or two."""
    if isinstance(index, pd.PeriodIndex):
        return _SPACING[index.freqstr.split("-")[0]]
    return "on weekdays" if isinstance(index, pd.DatetimeIndex) else "numbered"


def repeated(timeline: Timeline) -> str:
    """A sentence that names the first date to occur twice, and its rows."""
    index = timeline.index
    first = index[index.duplicated()][0]
    others = index[index.duplicated()].nunique() - 1
    more = (
        f", and {others} other date{'s repeat' if others > 1 else ' repeats'} too" if others else ""
    )
    return f"{first} occurs more than once ({name_rows(timeline.rows[index == first])}){more}."


def even_calendar(timeline: Timeline, settings: Settings) -> pd.Series:
    """For every period from first to last, the position of its row, or NaN. Dates are distinct."""
    index = timeline.index
    ticks = index.asi8 if timeline.dated else index.to_numpy()
    order = np.argsort(ticks, kind="stable")
    steps = np.diff(ticks[order])
    if len(steps) and not isinstance(index, pd.DatetimeIndex):
        span = int(steps.sum() // np.gcd.reduce(steps)) + 1
        if span <= 3 * len(index) + 12:
            limits.within(span, limits.PERIODS, "The span of the dates", "periods")
    try:
        places = regularise(pd.Series(order.astype(float), index[order]))
    except DataError:
        before, after = order[steps.argmax()], order[steps.argmax() + 1]
        raise DataError(
            f"The dates are not evenly spaced, and most of a calendar would be gaps. The longest "
            f"runs from {index[before]} (row {timeline.rows[before]}) to {index[after]} (row "
            f"{timeline.rows[after]}). Correct a mistyped date or leave its row out with skip=; "
            "gather the values with, say, freq='M', repeats='sum'; or pass dates=False."
        ) from None
    if len(index) > 1 and index.is_monotonic_decreasing:
        settings.note("The newest row comes first, so the order is reversed.")
    elif not index.is_monotonic_increasing and timeline.used:
        row = timeline.rows[1:][np.diff(ticks) < 0][0]
        settings.note(f"The rows are put in date order; row {row} is the first out of place.")
    if places.hasnans:
        absent = places.index[places.isna()]
        more = f" and {len(absent) - 5} more" if len(absent) > 5 else ""
        settings.note(
            f"There is no row for {name_some(absent[:5].astype(str))}{more}: left as gaps."
        )
    return places
