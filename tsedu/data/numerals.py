"""Numbers as people write them: either decimal mark, groups of thousands, signs, units and flags."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import DataError
from ..series.checks import Array
from ..series.dates import name_some
from .settings import Settings, as_list, name_rows, quoted


class Stored(str):
    """A number that a workbook holds as a number, so that its point is beyond doubt."""

    __slots__ = ()


class Formula(str):
    """A formula whose result was never saved."""

    __slots__ = ()


_MISSING = re.compile(
    r"|[-–—−.…:?*/_]+|: ?[a-z@]{1,4}|\(?(n[./]? ?[ad]\.?|x|s[./]d\.?|k\. ?a\.?)\)?|<na>|nan|null|"
    r"none|nil|missing|no data|not available|н/д|[$€£] ?-|- ?[$€£]|#[a-z/0¡¿]+[!?]|#n/?[avdb]",
    re.IGNORECASE,
)
_MONEY = (
    r"[A-Z]{0,3}[$€£¥₹₽₩₺₴₦₱฿¢]|USD|EUR|GBP|CHF|JPY|CNY|INR|SEK|NOK|DKK|PLN|RM|Rs\.?|kr\.?|zł|Kč"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+])? ?(?P<money>{_MONEY})? ?(?P<open>\()?(?P<late>[-+])? ?(?P<inner>{_MONEY})? ?"
    r"(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?P<power>[eE][-+]?\d{1,3})?"
    r"(?P<after>-)?(?: ?(?P<unit>[^\d\s()\[\]*†.,:;=+-][^\d()\[\]*†,:;=]{0,19}?))??(?(open) ?\))"
    r"(?P<flag> ?[*†]+| (?!bn)[bcdefnprsuz]{1,3}| ?[(\[][A-Za-z]{1,3}[)\]]|(?<=\d)[pr])?"
)
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "*") | {"’": "'"})
_UNDER = {  # the digits that make sense under each decimal mark
    ".": re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d*)(?:\.\d*)?"),
    ",": re.compile(r"(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d+)?"),
}
_OTHER = {".": ",", ",": "."}
_SENTINELS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 9999, 99999, 999999)


class Numeral(NamedTuple):
    """A cell taken apart. ``marks`` are the decimal marks under which its digits make sense."""

    digits: str
    marks: str
    negative: bool = False
    power: str = ""
    unit: str = ""
    flag: str = ""

    def value(self, mark: str) -> float:
        """The number, given the decimal mark."""
        size = float(self.digits.replace(_OTHER[mark], "").replace(mark, ".") + self.power)
        return -size if self.negative else size


def is_missing(cell: str) -> bool:
    """Whether a cell is one of the usual marks for "no value"."""
    return bool(_MISSING.fullmatch(cell))


def is_symbol(unit: str) -> bool:
    """Whether a unit is a currency or per-cent sign, and so cannot be an ordinary word."""
    return unit in ("", "%", "‰") or bool(re.fullmatch(_MONEY, unit))


def numeral(cell: str) -> Numeral | None:
    """A cell taken apart, or None if it is no number.

    >>> numeral("(€1.234,50)").value(",")
    -1234.5
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_SIGNS))
    found = _NUMBER.fullmatch(cell.removeprefix("'")) if len(cell) < 80 else None
    if not found:
        return None
    sign, money, bracket, late, inner, written, power, after, unit, flag = found.groups("")
    digits = written.replace(" ", "").replace("'", "")
    marks = "".join(mark for mark, form in _UNDER.items() if form.fullmatch(digits))
    if marks == ".," and (power or digits != written):  # a mark here can only be a decimal one
        marks = "".join(mark for mark in marks if mark in digits) or marks
    signs = sign + bracket + late + after
    if not marks or len(signs) > 1:
        return None
    return Numeral(digits, marks, signs not in "+", power, money + inner + unit, flag.strip())


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some of these cells prove to be in use."""
    found = (numeral(cell) for cell in cells if type(cell) is str)
    return {n.marks for n in found if n and len(n.marks) == 1}


class Habits(NamedTuple):
    """What the rest of a file says about its numbers."""

    marks: set[str]
    sep: str | None
    dotted_dates: bool = False


def _settle(found: list[Numeral], habits: Habits) -> str | None:
    """The decimal mark of a column in which every mark could be either, as in 1,234."""
    doubtful = [n for n in found if not n.digits.isdigit()]
    seen = "." if "." in doubtful[0].digits else ","
    if len(habits.marks) == 1:
        return min(habits.marks)
    if habits.sep == "," and seen == ".":
        return "."
    sizes = [float(n.digits) for n in found if n.digits.isdigit() and float(n.digits)]
    if sizes:  # 987 beside 1.012 means a thousand and twelve; 2 beside 1.012 does not
        ratio = np.median(sizes) / np.median([abs(n.value(seen)) for n in doubtful])
        if not 10 < ratio < 30:
            return seen if ratio <= 10 else _OTHER[seen]
    if habits.sep == ",":
        return "."
    if habits.sep == ";" or habits.dotted_dates:
        return "," if seen == "," else None
    return "." if seen == "." else None


def _plain_floats(cells: Array, habits: Habits, settings: Settings) -> Array | None:
    """The quick way, for a column of bare digits whose decimal mark is not in doubt."""
    text = "\n".join(cells)
    if re.search(r"[^\d\n.,eE+-]", text) or ("." in text and "," in text):
        return None
    mark = "," if "," in text else "."
    if mark in text:
        sure = mark == "." and habits.sep == "," and "," not in habits.marks
        if settings.decimal != mark and (
            settings.decimal or not (sure or marks_shown(cells[:200]) == {mark})
        ):
            return None
    if mark == ",":
        cells = np.array(text.replace(",", ".").split("\n"), object)
    try:
        values = np.where(cells == "", "nan", cells).astype(float)
    except ValueError:
        return None
    if mark == ",":
        settings.note("The decimal mark is a comma (decimal=).")
    return None if np.isinf(values).any() else values


def _decimal_mark(found: dict[str, Numeral], at: dict[str, int], habits: Habits, name: str) -> str:
    proof = {n.marks: cell for cell, n in reversed(found.items()) if len(n.marks) == 1}
    if len(proof) == 2:
        point, comma = (f"{quoted(proof[mark])} in row {at[proof[mark]]}" for mark in ".,")
        raise DataError(
            f"Column {quoted(name)} mixes two ways of writing numbers: {point} and {comma}. "
            "Correct the odd one out, or leave its row out with skip=."
        )
    doubtful = next((cell for cell, n in found.items() if not n.digits.isdigit()), None)
    if proof or doubtful is None:
        return next(iter(proof), ".")
    mark = _settle(list(found.values()), habits)
    if mark is None:
        point, comma = (f"{found[doubtful].value(mark):g}" for mark in ".,")
        raise DataError(
            f"Row {at[doubtful]} of {quoted(name)} has {quoted(doubtful)}, and nothing in the file "
            f"says what that means. Pass decimal='.' for {point}, or decimal=',' for {comma}."
        )
    return mark


def _odd_units(found: dict[str, Numeral], counts: dict[str, int]) -> tuple[str, list[str]]:
    """The column's unit, and the cells that disagree with it."""
    tally: dict[str, int] = {}
    for cell, n in found.items():
        tally[n.unit] = tally.get(n.unit, 0) + counts[cell]
    money = [unit for unit in tally if unit not in "%‰" and is_symbol(unit)]
    usual = max(money or tally, key=tally.__getitem__, default="")
    return usual, [
        cell
        for cell, n in found.items()
        if n.unit != usual and (n.unit or not (money or n.value(n.marks[0]) == 0))
    ]


def _refuse(bad: list[str], at: dict[str, int], name: str, why: str) -> DataError:
    cell = min(bad, key=at.__getitem__)
    if isinstance(cell, Formula):
        return DataError(
            f"Row {at[cell]} of {quoted(name)} is a formula, {quoted(cell)}, with no saved result. "
            "Open the workbook in a spreadsheet program and save it again."
        )
    others = sorted(at[other] for other in bad if other != cell)
    more = f" See also {name_rows(others)}." if others else ""
    return DataError(
        f"Row {at[cell]} of {quoted(name)} has {quoted(cell)}, {why}. Correct it, or pass "
        f"missing=[{quoted(cell, 200)}] to leave a gap there.{more}"
    )


def _written_floats(
    cells: Array, rows: Array, name: str, habits: Habits, settings: Settings
) -> Array:
    codes, distinct = pd.factorize(cells)
    first = np.unique(codes, return_index=True)[1]
    at = dict(zip(distinct, rows[first].tolist(), strict=True))
    gaps = {str(mark).strip().casefold() for mark in as_list(settings.missing)}
    absent = {cell: None for cell in distinct if is_missing(cell) or cell.casefold() in gaps}
    parsed = {cell: numeral(cell) for cell in distinct if cell not in absent}
    found = {cell: n for cell, n in parsed.items() if n}
    if len(found) < len(parsed):
        raise _refuse([c for c in parsed if c not in found], at, name, "which is not a number")
    unit, odd = _odd_units(found, dict(zip(distinct, np.bincount(codes), strict=True)))
    if odd:
        usual = f"are in {quoted(unit)}" if unit else "are plain numbers"
        raise _refuse(odd, at, name, f"but the other values {usual}")
    mark = settings.decimal or _decimal_mark(found, at, habits, name)
    if odd := [cell for cell, n in found.items() if mark not in n.marks]:
        raise _refuse(odd, at, name, f"which is not a number with decimal={mark!r}")
    values = {cell: n.value(mark) for cell, n in found.items()}
    if odd := [cell for cell, value in values.items() if abs(value) == np.inf]:
        raise _refuse(odd, at, name, "which is too large to hold")

    examples = [
        next((cell for cell, n in found.items() if test(cell, n)), None)
        for test in (
            lambda cell, n: _OTHER[mark] in n.digits or n.digits not in cell,
            lambda cell, n: mark in n.digits and (mark == "," or habits.sep != ","),
            lambda cell, n: n.negative and not cell.startswith("-"),
        )
    ]
    if shown := [f"{quoted(c)} is read as {values[c]:.12g}" for c in dict.fromkeys(examples) if c]:
        settings.note(f"In {quoted(name)}, {' and '.join(shown)} (decimal=).")
    if unit:
        settings.note(f"In {quoted(name)}, the unit {quoted(unit)} is dropped, without rescaling.")
    if flagged := [cell for cell, n in found.items() if n.flag]:
        flags = name_some(sorted({repr(found[cell].flag) for cell in flagged}))
        where = name_rows(at[cell] for cell in flagged)
        settings.note(f"In {quoted(name)}, flags ({flags}) are dropped and values kept: {where}.")
    if marks := [cell for cell in absent if cell]:
        nil = " Some tables use a dash for zero: check." if set(marks) & set("-–—") else ""
        settings.note(f"In {quoted(name)}, {name_some(map(quoted, marks))} means no value.{nil}")
    return np.array([values.get(cell, np.nan) for cell in distinct], float)[codes]


def read_numbers(cells: Array, rows: Array, name: str, habits: Habits, settings: Settings) -> Array:
    """A column of cells as floats. ``rows`` are their row numbers in the file."""
    values = np.full(len(cells), np.nan)
    written = np.ones(len(cells), bool)
    if habits.sep is None:
        written = np.array([type(cell) is not Stored for cell in cells], bool)
        values[~written] = cells[~written].astype(float)
    if written.any():
        rest = cells[written]
        quick = None if settings.missing is not None else _plain_floats(rest, habits, settings)
        values[written] = (
            _written_floats(rest, rows[written], name, habits, settings) if quick is None else quick
        )
    for mark in as_list(settings.missing):
        values[values == pd.to_numeric(str(mark), errors="coerce")] = np.nan
    odd = np.isin(values, _SENTINELS)
    others = np.abs(values[~odd & ~np.isnan(values)])
    if odd.any() and len(others):
        code = values[odd][0]
        if abs(code) > 3 * others.max() or (code < 0 and not (values[~odd] < 0).any()):
            settings.note(
                f"In {quoted(name)}, {code:g} ({name_rows(rows[values == code])}) is kept as a "
                f"number. If it is a code for no value, pass missing=[{code:g}]."
            )
    return values
