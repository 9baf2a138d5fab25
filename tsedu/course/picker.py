"""The top of the workbench: choosing a file or a bundled series, and answering the reader."""

import re
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets as ipw
import numpy as np
import pandas as pd

from ..data.datasets import catalogue, load
from ..data.reading import FileDescription, describe_file
from ..data.sources import content
from ..display import Summary, literal_html
from ..errors import DataError
from ..series.checks import as_series

BUNDLED = (
    "airline_passengers", "myanmar_transport", "rubber_prices", "egypt_gdp", "uk_gas",
    "uk_road_casualties", "peace_bridge", "commodity_prices", "melbourne_sydney", "series_m",
)  # fmt: skip
_MENUS: dict[str, tuple[str, dict[str, Any]]] = {
    "date_order": ("dates are", {"day first": "dmy", "month first": "mdy", "year first": "ymd"}),
    "decimal": ("decimal mark", {"point": ".", "comma": ","}),
    "freq": ("one value each", {"year": "Y", "quarter": "Q", "month": "M", "week": "W", "day": "D",
                                "hour": "h"}),
    "repeats": ("for repeated dates", {f"take the {k}": k for k in ("sum", "mean", "first", "last")}),
    "sep": ("separator", {"comma": ",", "semicolon": ";", "tab": "\t", "spaces": " ", "none": ""}),
    "layout": ("dates run", {"down": "down", "across": "across"}),
    "century": ("two-digit years start in the", {f"{c}s": c for c in (1800, 1900, 2000)}),
}  # fmt: skip
_BOXES = {
    "missing": "closed; -999", "skip": "rows: 14; 20", "keep": "rows: 14; 20",
    "header": "a row, or none", "dates": "columns, or none", "start": "1989-01",
    "encoding": "cp1252",
}  # fmt: skip


def _typed(name: str, text: str) -> Any:
    """What was typed in a box, as the reader's argument."""
    if name in ("header", "dates") and text.casefold() in ("none", "false"):
        return False
    if name in ("skip", "keep", "header"):
        if not re.fullmatch(r"[0-9]+([,; ]+[0-9]+)*", text):
            raise DataError(f"The box {name} takes row numbers, such as 14, not {text!r}.")
        rows = [int(row) for row in re.findall("[0-9]+", text)]
        return rows[0] if name == "header" else rows
    return [part.strip() for part in text.split(";")] if name in ("missing", "dates") else text


def labelled(label: str, control: Any) -> Any:
    """A control with a label that stays plain text, whoever wrote it."""
    words = ipw.HTML(literal_html(escape(label)), layout=ipw.Layout(margin="6px 4px 0 0"))
    return ipw.HBox([words, control], layout=ipw.Layout(margin="0 14px 0 0"))


def row(children: Sequence[Any]) -> Any:
    """Controls side by side, on as many lines as they need."""
    return ipw.HBox(list(children), layout=ipw.Layout(flex_flow="row wrap", align_items="center"))


class Picker:
    """Calls ``changed`` whenever ``series`` may be new. It is None while there is a ``problem``."""

    def __init__(self, data: Any, changed: Callable[[], None]) -> None:
        self.series: pd.Series | None = None
        self.problem, self._name, self._busy = "", "", False
        self.origin: list[str] = []
        self._source: bytes | pd.DataFrame = b""
        self._changed = changed
        self.upload = ipw.FileUpload(description="Upload a file", layout=ipw.Layout(width="auto"))
        titles = catalogue()["title"]
        self.bundled = self._menu([("", None), *((titles[k], k) for k in BUNDLED)], self._pick)
        self.sheet, self.column = self._menu([], self._turn_sheet), self._menu([], self._read)
        self.where: dict[str, Any] = {}
        self.settings = {
            name: self._menu([("guess", None), *options.items()], self._read)
            for name, (_, options) in _MENUS.items()
        }
        for name, example in _BOXES.items():
            self.settings[name] = ipw.Text(
                placeholder=example, continuous_update=False, layout=ipw.Layout(width="130px")
            )
            self.settings[name].observe(lambda _: self._guarded(self._read), "value")
        labels = {k: f"{_MENUS[k][0]} ({k})" if k in _MENUS else k for k in self.settings}
        self._answers = ipw.Accordion(
            [row([labelled(labels[k], c) for k, c in self.settings.items()])]
        )
        self._answers.set_title(0, "Answer the reader, or overrule its guesses")
        self._answers.selected_index = None
        self._sheets, self._groups, self._account = (
            labelled("sheet", self.sheet),
            row([]),
            ipw.HTML(),
        )
        self.widget = ipw.VBox([
            row([self.upload, labelled("or pick", self.bundled)]),
            row([self._sheets, labelled("column", self.column), self._groups]),
            self._account, self._answers,
        ])  # fmt: skip
        self.upload.observe(lambda _: self._guarded(self._uploaded), "value")
        self._busy = True
        if data is None:
            self.bundled.value = BUNDLED[0]
            self._pick()
        elif isinstance(data, pd.DataFrame):
            self._open(data, "your table")
        elif isinstance(data, pd.Series | np.ndarray | list):
            y = as_series(data, gaps=True)
            self._open(y.to_frame("value" if y.name is None else y.name), "your series")
        else:
            self._open(*content(data))
        self._show()
        self._busy = False

    def _menu(self, options: Sequence[Any], action: Callable[[], None]) -> Any:
        menu = ipw.Dropdown(options=options, layout=ipw.Layout(width="auto", max_width="520px"))
        menu.observe(lambda _: self._guarded(action), "value")
        return menu

    def _guarded(self, action: Callable[[], None]) -> None:
        """Respond to the user, but not to the changes that the response itself makes."""
        if self._busy:
            return
        self._busy = True
        try:
            action()
        except DataError as problem:
            self.series, self.problem, self.origin = None, str(problem), []
        finally:
            self._busy = False
        self._show()
        self._changed()

    def _pick(self) -> None:
        if self.bundled.value is not None:
            self._open(load(self.bundled.value), f"the bundled data set {self.bundled.value}")

    def _uploaded(self) -> None:
        if self.upload.value:
            self.bundled.index = 0
            self._forget(b"", "the upload")
            self._open(*content(self.upload))

    def _forget(self, source: bytes | pd.DataFrame, name: str) -> None:
        self._source, self._name, self.where = source, name, {}
        self.sheet.options = self.column.options = self._groups.children = ()
        for key, control in self.settings.items():
            control.value = "" if key in _BOXES else None

    def _open(self, source: bytes | pd.DataFrame, name: str) -> None:
        self._forget(source, name)
        self._read()

    def _turn_sheet(self) -> None:
        self.column.options, self.where = (), {}
        self._read()

    def _read(self) -> None:
        if isinstance(self._source, bytes):
            self._read_file(self._source)
            return
        numbers = self._source.select_dtypes("number")
        if not numbers.shape[1]:
            raise DataError("The table has no column of numbers. Check its dtypes.")
        _offer(self.column, list(numbers.columns))
        self.series = as_series(numbers.iloc[:, self.column.index], gaps=True)
        self.problem, self.origin = "", [f"From {self._name}."]

    def _read_file(self, raw: bytes) -> None:
        given = {k: c.value for k, c in self.settings.items() if k in _MENUS}
        given |= {k: _typed(k, v) for k in _BOXES if (v := self.settings[k].value.strip())}
        found = describe_file(raw, sheet=self.sheet.value, **given)
        _offer(self.sheet, found.sheets, found.sheet)
        _offer(self.column, found.columns, None if found.series is None else found.series.name)
        self._offer_groups(found)
        where = {name: menu.value for name, menu in self.where.items() if menu.value is not None}
        if found.columns and (
            where or found.series is None or found.series.name != self.column.value
        ):
            given |= {"sheet": self.sheet.value, "where": where or None}
            found = describe_file(raw, self.column.value, **given)
        asked = {"column": self.column.value} | given
        arguments = ", ".join(f"{k}={v!r}" for k, v in asked.items() if v is not None)
        said = [str(part) for part in found.summary().parts]
        self.series, self.problem = found.series, found.problem
        self.origin = [f"Read from {self._name}{f', with {arguments}' * bool(arguments)}."]
        self.origin += [line for line in said if line.startswith(("•", "Result"))]

    def _offer_groups(self, found: FileDescription) -> None:
        self.where = {k: self.where.get(k) or self._menu([], self._read) for k in found.groups}
        for name, labels in found.groups.items():
            _offer(self.where[name], [None, *labels])
        self._groups.children = [labelled(name, menu) for name, menu in self.where.items()]

    def _show(self) -> None:
        self._account.value = Summary("", self.origin, [self.problem] * bool(self.problem)).html()
        self._sheets.layout.display = None if len(self.sheet.options) > 1 else "none"
        self._answers.layout.display = None if isinstance(self._source, bytes) else "none"
        if self.problem:
            self._answers.selected_index = 0


def _offer(menu: Any, values: Sequence[Any], otherwise: Any = None) -> None:
    """Give a menu new options, and keep its choice if that is still among them."""
    chosen = next((v for v in (menu.value, otherwise) if v is not None and v in values), None)
    menu.options = [("all" if value is None else str(value), value) for value in values]
    if values:
        menu.index = 0 if chosen is None else list(values).index(chosen)
