"""From the fields of a column of dates to moments in time. The whole column settles each doubt."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import DataError
from ..series.checks import Array
from .columns import Column
from .kinds import YEARS, counts_up
from .numerals import Formula
from .settings import Settings, name_rows, quoted
from .words import plain

LATEST_SHORT_YEAR = 2039
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Fields(dict[str, Array]):
    """Year, month, day and so on for each row, with −1 where a row lacks one."""

    def __init__(self, size: int, found: dict[str, Array]) -> None:
        super().__init__(found)
        self._absent = np.broadcast_to(np.int16(-1), size)

    def __missing__(self, name: str) -> Array:
        return self._absent

    def has(self, name: str) -> Array:
        """Which rows have a field."""
        return self[name] >= 0

    def fill(self, name: str, values: Array) -> None:
        """Supply a field to the rows that lack it."""
        if (values >= 0).any():
            self[name] = np.where(self.has(name), self[name], values)


class Moments(NamedTuple):
    """The start of each row's period. ``keep`` leaves out rows that sum up finer ones."""

    times: Array
    keep: Array


def bad_date(column: Column, k: int, why: str = "which is not a date") -> DataError:
    """The refusal of one cell."""
    cell, row = column.cells[k], column.rows[k]
    if isinstance(cell, Formula):
        why = "a formula with no saved result (open the workbook and save it again)"
    found = f"has {quoted(cell)} under {quoted(column.name)}, {why}" if cell else "has no date"
    return DataError(
        f"Row {row} {found}. Correct it, pass skip=[{row}] to leave the row out, or pass "
        "dates=False to take the rows in order."
    )


def _days(year: Array, month: Array, day: Array) -> Array:
    """Dates, with NaT where there is no such day."""
    months = ((year.astype(np.int64) - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    real = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return np.where(real & (year >= YEARS.start) & (year < YEARS.stop), days, np.datetime64("NaT"))


def _full_years(short: Array, century: int | None) -> Array:
    """Two-digit years as one unbroken run, which starts after the widest gap among them."""
    seen = np.unique(short[short >= 0]).astype(int)
    if not len(seen):
        return short
    first = seen[np.diff(seen, prepend=seen[-1] - 100).argmax()]
    since = (short - first) % 100
    if century is None:
        century = 2000 if 2000 + first + since[short >= 0].max() <= LATEST_SHORT_YEAR else 1900
    return np.where(short >= 0, century + first + since, -1)


def _distinct(times: Array) -> Array:
    """As ``np.unique``, which is slow on dates."""
    ordered = np.sort(times.view(np.int64))
    return ordered[np.r_[True, np.diff(ordered) > 0]].view(times.dtype)


def _evenness(days: Array, daily: bool = False) -> float:
    """The share of the calendar from the first date to the last that the dates fill."""
    distinct = _distinct(days)
    if daily:
        return len(distinct) / (np.ptp(distinct.astype(np.int64)) + 1)
    months = _distinct(distinct.astype("datetime64[M]"))
    ticks = (months if len(months) == len(distinct) else distinct).astype(np.int64)
    if len(ticks) < 2:
        return 1.0
    return len(ticks) / (np.ptp(ticks) / np.gcd.reduce(np.diff(ticks)) + 1)


def _settle_order(f: Fields, column: Column, settings: Settings) -> None:
    """Turn 01/02/1989 into a day and a month."""
    at = np.flatnonzero(f.has("a"))
    a, b, c = f["a"], f["b"], f["c"]
    orders = {"dmy": (c, b, a), "mdy": (c, a, b)} | ({"ymd": (a, b, c)} if "c" in f else {})
    readings = {}
    for name, (short, month, day) in orders.items():
        year = np.where(f.has("c"), _full_years(short, settings.century), f["year"])
        readings[name] = _days(year[at], month[at], day[at])
    order = settings.date_order
    if order and order not in orders:
        raise bad_date(column, at[0], "which does not start with the year, as date_order says")
    if order is None:
        order, reason = _likeliest_order(readings, f, column, at)
        settings.note(f"Dates have the {_WORDS[order]}{reason} (date_order=).")
    short, month, day = orders[order]
    f.fill("yy", np.where(f.has("c"), short, -1))
    f.fill("month", month)
    f.fill("day", day)
    _undo_swaps(f, settings)


def _undo_swaps(f: Fields, settings: Settings) -> None:
    """A spreadsheet with the wrong order turns days 1 to 12 into months and leaves the rest as text."""
    text, year, month, day = f.has("a"), f["year"], f["month"], f["day"]
    if text.all() or (day[text] <= 12).any() or (day[~text] > 12).any() or year.min() < 0:
        return
    swapped = np.where(text, month, day), np.where(text, day, month)
    before, after = pd.Index(_days(year, month, day)), pd.Index(_days(year, *swapped))
    if [d.is_monotonic_increasing or d.is_monotonic_decreasing for d in (before, after)] == [0, 1]:
        f["month"], f["day"] = swapped
        settings.note(
            "A spreadsheet has swapped the day and the month wherever the day is 12 or less. They "
            "are swapped back, which puts the rows in order."
        )


def _likeliest_order(
    readings: dict[str, Array], f: Fields, column: Column, at: Array
) -> tuple[str, str]:
    faults = {order: np.isnat(days) for order, days in readings.items()}
    possible = [order for order in readings if not faults[order].any()]
    if "ymd" in possible and len(possible) == 1 and _evenness(readings["ymd"]) < 0.3:
        possible = []
    if not possible:
        order = min(["dmy", "mdy"], key=lambda order: faults[order].sum())
        raise bad_date(
            column, at[faults[order].argmax()], f"which is not a date with the {_WORDS[order]}"
        )
    if len(possible) == 1:
        rival = "mdy" if possible == ["dmy"] else "dmy"
        k = at[faults[rival].argmax()]
        return possible[0], f", as {quoted(column.cells[k])} in row {column.rows[k]} shows"
    timed = f["hour"].max() > f["hour"].min()  # then the days should follow one another
    even = {order: _evenness(readings[order], timed) for order in possible}
    possible = [order for order in possible if even[order] > max(even.values()) / 2]
    if len(possible) == 1:
        return possible[0], ", since only that spaces them evenly"
    if "ymd" in possible and "dashed" not in f:
        possible.remove("ymd")
    name = plain(column.name).replace(" ", "")
    stated = [order for order, hint in (("dmy", "ddmm"), ("mdy", "mmdd")) if hint in name]
    if column.role == "month":
        stated = [o for o in possible if (readings[o] == readings[o].astype("datetime64[M]")).all()]
    if stated and stated[0] in possible:
        return stated[0], ", as the column's name suggests"
    if "dotted" in f and "dmy" in possible:
        return "dmy", ", as is usual with full stops"
    differ = readings[possible[0]] != readings[possible[-1]]
    if not differ.any():
        return possible[0], ""
    k = int(differ.argmax())
    options = " or ".join(
        f"date_order={order!r} for {readings[order][k].item().day} {readings[order][k].item():%B %Y}"
        for order in possible
    )
    raise DataError(
        f"Row {column.rows[at[k]]} has {quoted(column.cells[at[k]])}, and the other dates make "
        f"sense in either order. Pass {options}."
    )


def settle_fiscal(f: Fields, column: Column, settings: Settings) -> bool:
    """Tell 1980/81 from 1980-01, and 1989-4 the quarter from 1989-4 the month."""
    year, after = f["year"], f["after"]
    follows = (after == (year + 1) % 100) | (f["next"] == year + 1)
    pairs = f.has("after") | f.has("next")
    if not pairs.any():
        return False
    sure = (after[pairs] > 12).any() or "next" in f or len(np.unique(year[pairs])) > 1
    if sure and follows[pairs].mean() > 0.5 and settings.date_order != "ymd":
        if not follows[pairs].all():
            raise bad_date(column, int((pairs & ~follows).argmax()), "which is not a fiscal year")
        k = int(pairs.argmax())
        settings.note(
            f"A fiscal year counts as the year in which it starts: {quoted(column.cells[k])} is "
            f"{year[k]}"
            + ("." if "next" in f or after.max() > 12 else " (date_order='ymd' for months).")
        )
        return True
    if "next" in f:
        raise bad_date(column, int(f.has("next").argmax()), "which is not a single year")
    weekly = column.role == "week" or (after.max() in (52, 53) and (after > 12).mean() > 0.5)
    narrow = f.has("narrow")[pairs].all() and after.max() == 4 and len(np.unique(year[pairs])) > 1
    f.fill(
        "week" if weekly else "quarter" if narrow or column.role == "quarter" else "month", after
    )
    return False


def split_year(month: object, year: object) -> DataError:
    """The refusal of a year that runs from, say, April to March, but is written as one year."""
    return DataError(
        f"The months run from {month} round the new year, so {year} may be the year in which they "
        "start or the year in which they end. Write the years in the form 1989/90, or pass "
        "dates=False with start= if there is one row for each month."
    )


def settle_roman(f: Fields) -> None:
    """I to IV are quarters; I to XII are months."""
    f.fill("quarter" if f["roman"].max() <= 4 else "month", f["roman"])


def _settle_years(f: Fields, column: Column, settings: Settings) -> None:
    if "yy" in f:
        short, month = f["yy"], f["month"]
        could_be_days = "day" not in f and "month" in f and short.max() <= 31 and len(short) > 2
        if could_be_days and ((np.diff(month) == 0) & (np.diff(short) != 0)).mean() > 0.5:
            raise bad_date(column, 0, "which looks like a day and a month without a year")
        years = _full_years(short, settings.century)
        f.fill("year", years)
        seen = years[years > 0]
        settings.note(f"Two-digit years are read as {seen.min()} to {seen.max()} (century=).")
    yearless = ~f.has("year") & (f.has("month") | f.has("quarter"))
    if yearless.any() and f.has("year").any():
        above = np.maximum.accumulate(np.where(f.has("year"), np.arange(len(yearless)), 0))
        season, cycle = (f["month"], 12) if "month" in f else (f["quarter"], 4)
        steps = np.where((season[1:] > 0) & (season[:-1] > 0), np.diff(season), 0)
        forwards = np.median(steps) >= 0
        turns = np.cumsum(
            np.r_[0, steps < -cycle / 2] if forwards else -1 * np.r_[0, steps > cycle / 2]
        )
        known = yearless & f.has("year")[above]
        f.fill("year", np.where(known, f["year"][above] + turns - turns[above], -1))
        settings.note("A month or quarter without a year follows on from the last year above it.")


def _finest(f: Fields, column: Column, settings: Settings) -> Array:
    """Where years, quarters and months share a column, the rows of just one kind."""
    grain = np.select(
        [f.has("day"), f.has("week"), f.has("month"), f.has("quarter"), f.has("half")],
        [np.int8(k) for k in (2, 2, 2, 1, 1)],
        np.int8(0),
    )
    asked = {"Y": 0, "Q": 1}.get(settings.freq or "")
    keep = grain == (asked if asked is not None and (grain == asked).any() else grain.max())
    if not keep.all():
        settings.note(
            f"The dates mix periods of different lengths. Those like "
            f"{quoted(column.cells[keep.argmax()])} are kept, and those like "
            f"{quoted(column.cells[keep.argmin()])} are left out: {name_rows(column.rows[~keep])} "
            "(freq=)."
        )
    return keep


def _seconds(f: Fields, settings: Settings) -> tuple[Array, Array]:
    """Seconds since midnight, and which rows have an impossible time."""
    hour, minute, second = (
        f[name].clip(0).astype(np.int32) for name in ("hour", "minute", "second")
    )
    bad = (hour > 24) | (minute > 59) | (second > 60)
    hour = np.where(f.has("pm"), hour % 12 + 12 * f["pm"], hour)
    seconds = 3600 * hour + 60 * minute + second
    if "west" in f and (seconds != seconds[0]).any():
        offset = 3600 * f["zone_hour"].clip(0).astype(np.int32) + 60 * f["zone_minute"].clip(0)
        seconds = seconds + np.where(f["west"] == 1, offset, -offset)
        if offset.any():
            settings.note("Times with an offset are converted to UTC.")
    return seconds, bad


def moments(f: Fields, column: Column, settings: Settings) -> Moments:
    """The moment at which each row's period starts."""
    if "a" in f:
        _settle_order(f, column, settings)
    _settle_years(f, column, settings)
    if not f.has("year").all():
        raise bad_date(column, int(f.has("year").argmin()))
    keep = _finest(f, column, settings)
    month = np.select(
        [f.has("month"), f.has("quarter"), f.has("half")],
        [f["month"], 3 * f["quarter"] - 2, 6 * f["half"] - 5],
        1,
    )
    days = _days(f["year"], month, np.where(f.has("day"), f["day"], 1))
    bad = np.isnat(days)
    if "week" in f:  # ISO weeks: the first is the one that holds 4 January
        sunday = np.busday_offset(days + 3, 0, "forward", "Sun") + 7 * (f["week"].astype(int) - 1)
        wrong = (sunday - 3).astype("datetime64[Y]") != days.astype("datetime64[Y]")
        bad |= f.has("week") & wrong
        days = np.where(f.has("week"), sunday, days)
    times = days.astype("datetime64[s]")
    if "hour" in f:
        seconds, impossible = _seconds(f, settings)
        times, bad = times + seconds.astype("timedelta64[s]"), bad | impossible
    if bad.any():
        raise bad_date(column, int(bad.argmax()), "which is not in the calendar")
    return Moments(times, keep)


def coded_dates(numbers: Array, named: bool) -> tuple[Array, str] | None:
    """Dates written as numbers, and the name of the code. Without ``named``, they must be even."""
    low, high = numbers.min(), numbers.max()
    whole = numbers.round().astype(np.int64) if max(-low, high) < 1e15 else np.zeros(1, int)
    is_whole, one = bool((numbers == whole).all()), np.ones(len(numbers), int)
    if low >= YEARS.start and high < YEARS.stop and not is_whole:
        year = np.floor(numbers + 1e-6).astype(int)
        part = numbers - year
        readings = (
            (part * 12 + 1, 0.06, "fractions of a year"),
            (part * 30 - 2, 1e-6, "a year and a quarter"),
            (part * 100, 1e-6, "a year and a month"),
        )
        fits = [
            (_days(year, month.round().astype(int), one), code)
            for month, slack, code in readings
            if (abs(month - month.round()) < slack).all()
            and 0.5 < month.min() <= month.max() < 12.5
        ]
        if not fits:
            return None
        times, code = fits[0]
    elif low > 1 and high < 13 and np.isin((numbers % 1 * 1e4).round(6), YEARS).all():
        times = _days((numbers % 1 * 1e4).round().astype(int), whole, one)
        code = "a month and a year"
    elif is_whole and low >= 100 * YEARS.start and high < 100 * YEARS.stop:
        times, code = _days(whole // 100, whole % 100, one), "YYYYMM"
    elif is_whole and low >= 10_000 * YEARS.start and high < 10_000 * YEARS.stop:
        times, code = _days(whole // 10_000, whole // 100 % 100, whole % 100), "YYYYMMDD"
    elif low > 3000 and high < 80_000:
        seconds = (numbers * 1440).round().astype(np.int64) * 60
        times = np.datetime64("1899-12-30T00:00:00") + seconds.astype("timedelta64[s]")
        code, steps = "a spreadsheet's count of days", np.abs(np.diff(numbers))
        if not named and (
            len(steps) < 5 or not np.isin(steps, (28, 29, 30, 31)).all() or np.ptp(steps) == 0
        ):
            return None
    elif named and is_whole and low > 1e8 and high < 5e12:
        times = (whole // (1000 if high > 1e11 else 1)).astype("datetime64[s]")
        code = "the time since 1970"
    else:
        return None
    real = times[~np.isnat(times)]
    if len(real) < 0.8 * len(times):
        return None
    ordered = counts_up(pd.factorize(real, sort=True)[0])
    if not named and not (ordered and len(real) > 4 and _evenness(real) > 0.6):
        return None
    return times.astype("datetime64[s]"), code


def calendar(times: Array, freq: str | None) -> pd.Index:
    """Years, quarters, months, weeks, days or less: the periods that these moments stand for."""
    dates = pd.DatetimeIndex(times)
    if freq:
        return dates.to_period(freq)
    distinct = _distinct(times)
    months = _distinct(distinct.astype("datetime64[M]")).astype(np.int64)
    steps = np.diff(distinct).astype(np.int64)
    four_weekly = len(steps) > 1 and not (steps % (28 * 86400)).any()
    if len(months) == len(distinct) and not four_weekly and (steps >= 20 * 86400).all():
        step = np.gcd.reduce(np.diff(months)) if len(steps) else 1
        return dates.to_period("Y" if step % 12 == 0 else "Q" if step % 3 == 0 else "M")
    if (steps < 86400).any():
        step = np.gcd.reduce(steps)
        return dates.to_period("h" if step % 3600 == 0 else "min" if step % 60 == 0 else "s")
    weekdays = np.asarray(dates.day_of_week)
    usual = int(np.bincount(weekdays).argmax())
    if np.median(steps) % (7 * 86400) == 0 and (weekdays == usual).mean() > 0.8:
        shifts = (usual - weekdays + 3) % 7 - 3  # a holiday moves a weekly report by a day or two
        weeks = (dates + pd.to_timedelta(shifts, "D")).to_period(f"W-{_WEEKDAYS[usual]}")
        if weeks.nunique() == len(distinct):
            return weeks
    if weekdays.max() < 5 and len(distinct) >= 10 and np.median(steps) == 86400:
        return dates.normalize()  # pandas has no lasting period for working days
    return dates.to_period("D")
