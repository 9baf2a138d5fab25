"""The cells of an .xlsx workbook, one sheet at a time."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from ..errors import DataError
from . import limits
from .cells import Cells, gather
from .numerals import Formula, Stored
from .sources import SAVE_AGAIN

_UNSAVED = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>\s*|<v></v>\s*)?</c>")


@contextmanager
def _damage_explained() -> Iterator[None]:
    """openpyxl raises whatever a damaged file trips over, and warns of styles that do not matter."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except DataError:
        raise
    except Exception as problem:
        raise DataError(
            "The workbook is damaged or incomplete. Download it again, or open it in a "
            "spreadsheet program and save a fresh copy."
        ) from problem


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        moment = (value + datetime.timedelta(seconds=0.5)).isoformat(" ", "seconds")
        return moment.removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return str(value).replace("_x000D_", "").replace("\r", "").strip()


class Workbook:
    """An opened workbook. ``sheets`` names the visible sheets, and ``hidden`` the others."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        with _damage_explained(), zipfile.ZipFile(BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
            limits.within(size, limits.UNPACKED_BYTES, "Unpacked, the workbook", "bytes")
            names = archive.namelist()
            if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
                if {"content.xml", "xl/workbook.bin", "Index/Document.iwa"} & set(names):
                    raise DataError(f"This is an .ods, .xlsb or Numbers workbook. {SAVE_AGAIN}")
                raise DataError(
                    "This is a zip archive, not an .xlsx workbook. Unpack it, and read the table "
                    "inside."
                )
            self._has_unsaved = any(
                _UNSAVED.search(archive.read(name)) for name in names if "worksheets/" in name
            )
            self._book = self._open(data_only=True)
        self.sheets = [s.title for s in self._book.worksheets if s.sheet_state == "visible"]
        self.hidden = [s.title for s in self._book.worksheets if s.sheet_state != "visible"]

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        return load_workbook(
            BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
        )

    def _records(self, name: str) -> Iterator[tuple[int, list[str]]]:
        sheet = self._book[name]
        sheet.reset_dimensions()  # exporters often state the wrong size
        typed: Iterator[Any] = iter(())
        if self._has_unsaved:
            twin = self._open(data_only=False)[name]
            twin.reset_dimensions()
            typed = twin.iter_rows(values_only=True)
        seen = 0
        for row, cells in enumerate(sheet.iter_rows(), 1):
            seen += len(cells) or 1
            limits.within(seen, limits.CELLS, f"Sheet {name!r}", "cells")
            record = [_text(cell.value) for cell in cells]
            for k, entry in enumerate(next(typed, ())):
                if entry is not None and cells[k].value is None and cells[k].data_type == "n":
                    record[k] = Formula(getattr(entry, "text", entry))
            while record and not record[-1]:
                record.pop()
            yield row, record

    def cells(self, name: str) -> Cells:
        """One sheet, with dates as ISO text."""
        with _damage_explained():
            return gather(self._records(name), None)
