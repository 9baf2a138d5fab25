import csv
import io
import os
from datetime import datetime
from html import escape

import ipywidgets as ipw
import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from sweeping import check_view

import tsedu
from tsedu.cli import main
from tsedu.course import exports
from tsedu.display import table_html
from tsedu.evaluation.guidance import STEPS, forecast_rows

VALUES = (50 + np.random.default_rng(0).normal(size=16).cumsum()).round(3)
AMBIGUOUS = "date,sales\n" + "".join(f"01/{k + 1:02}/2024,{v}\n" for k, v in enumerate(VALUES[:12]))


def yearly(name="sales"):
    return f"year,{name}\n" + "".join(f"{2000 + k},{v}\n" for k, v in enumerate(VALUES))


def upload(bench, text, name="mine.csv"):
    data, button = text.encode(), bench.picker.upload
    if ipw.__version__.startswith("7"):
        button.set_trait("value", {name: {"metadata": {"name": name}, "content": data}})
    else:
        file = {"name": name, "type": "", "size": len(data), "content": memoryview(data)}
        button.value = (file | {"last_modified": datetime(2024, 1, 1)},)


def run(notebook, leave_out="plots."):
    """Run a notebook's code, and return its variables with the last line's value."""
    names = {}
    sources = [c.source for c in notebook.cells if c.cell_type == "code"]
    code = "\n".join(source for source in sources if not source.startswith(leave_out))
    exec(code, names)
    return names, eval(code.splitlines()[-1], names)


def test_a_reader_s_question_is_settled_on_the_page(tmp_path):
    bench = tsedu.workbench(folder=tmp_path)
    upload(bench, AMBIGUOUS)
    assert "date_order" in bench.picker.problem
    bench.buttons["forecasts"].click()
    assert "Nothing was saved" in bench.status.value and not list(tmp_path.iterdir())
    bench.picker.settings["date_order"].value = "dmy"
    assert str(bench.analysis.y.index[-1]) == "2024-12"
    bench.picker.settings["skip"].value = "three"
    assert "row numbers" in bench.picker.problem
    bench.picker.settings["skip"].value = "4"
    assert bench.analysis.y.isna().sum() == 1
    upload(bench, "%PDF-1.4")
    assert "PDF" in bench.picker.problem
    bench.picker.bundled.value = "myanmar_transport"
    bench.picker.column.value = "rail_freight_kton"
    assert bench.analysis.y.equals(tsedu.load("myanmar_transport")["rail_freight_kton"] * 1.0)


def test_a_long_table_offers_its_labels_and_a_workbook_its_sheets():
    table = tsedu.load("eu_economy")
    bench = tsedu.workbench(table.to_csv(index=False))
    bench.picker.where["geo"].value = "LV"
    bench.picker.column.value = "price_level"
    np.testing.assert_allclose(bench.analysis.y, table.loc[table["geo"] == "LV", "price_level"])
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for name, factor in (("small", 1), ("large", 10)):
            sheet = pd.DataFrame({"year": range(2000, 2016), name: factor * VALUES})
            sheet.to_excel(writer, sheet_name=name, index=False)
    bench = tsedu.workbench(book)
    bench.picker.sheet.value = "large"
    np.testing.assert_allclose(bench.analysis.y, 10 * VALUES)


def test_every_step_fits_its_picture():
    explorer = tsedu.widgets.analysis_explorer()
    for step in STEPS:
        check_view(explorer.set(step=step))


def test_exports_agree_and_keep_a_name_as_text(tmp_path):
    name = "=1+1 <b>x</b> $a_b$ /../'''"
    bench = tsedu.workbench(yearly(name), folder=tmp_path)
    bench.explorer.set(horizon=3, transform="log", order=(1, 1, 0))
    table, title = bench.analysis.forecasts, bench.explorer.figure.panels[0].ax.get_title()
    assert title == name.replace("$", r"\$")
    paths = [bench.save_forecasts(), bench.save_notebook(), bench.save_report()]
    assert set(paths) == set(tmp_path.iterdir())
    sheet, notebook, page = (path.read_text(encoding="utf-8-sig") for path in paths)

    _, *rows = csv.reader(sheet.splitlines())
    assert {row[1] for row in rows} == {"'" + name}
    assert [[float(cell) for cell in row[3:]] for row in rows] == table.to_numpy().tolist()

    notebook = nbformat.reads(notebook, 4)
    nbformat.validate(notebook)
    names, same = run(notebook)
    assert same and names["y"].name == name and names["analysis"].forecasts.equals(table)
    assert not any(name in c.source for c in notebook.cells if c.cell_type == "markdown")
    shown = "".join(
        o.data.get("text/html", "") for c in notebook.cells for o in c.get("outputs", [])
    )
    for html in (page, shown):
        assert escape(name) in html and "<b>" not in html
        assert table_html(forecast_rows(table)) in html
    assert page.count('src="') == page.count('src="data:image/png') == 7 and "<script" not in page


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("2020-01-01", periods=16, freq="W-WED"),
        pd.period_range("2020Q1", periods=32, freq="Q-MAR")[::2],
        pd.period_range("2020-01-01 06:00", periods=16, freq="h"),
        pd.period_range("2020-01", periods=16, freq="2M"),
        pd.bdate_range("2020-01-01", periods=16),
        pd.Index(range(-10, 70, 5), name="age"),
    ],
)
def test_any_calendar_survives_being_written_as_code(index):
    assert eval(exports._index_code(index)).equals(index)


def test_saving_never_replaces_a_file(tmp_path):
    (tmp_path / "sales-forecasts.csv").write_text("mine", encoding="utf-8")
    bench = tsedu.workbench(yearly(), folder=tmp_path)
    assert [bench.save_forecasts().name for _ in "ab"] == [f"sales-{k}-forecasts.csv" for k in "23"]
    assert (tmp_path / "sales-forecasts.csv").read_text(encoding="utf-8") == "mine"


def test_the_report_replaces_only_an_earlier_report(tmp_path, capsys):
    source, page, other = (tmp_path / name for name in ("in.csv", "out.html", "other.html"))
    source.write_text(yearly(), encoding="utf-8")
    other.write_text("<!DOCTYPE html><body>mine", encoding="utf-8")
    os.link(source, tmp_path / "link.html")
    for target in (source, other, tmp_path, tmp_path / "link.html"):
        assert main(["report", str(source), "-o", str(target)]) == 2
    assert "is the input file" in capsys.readouterr().err
    assert source.read_text(encoding="utf-8") == yearly() and other.stat().st_size == 25
    for horizon in ("2", "3"):
        assert main(["report", str(source), "-o", str(page), "--horizon", horizon]) == 0
    table = tsedu.analyse(tsedu.read_series(source), 3).forecasts
    assert table_html(forecast_rows(table)) in page.read_text(encoding="utf-8")


def test_the_report_names_the_option_that_settles_a_question(tmp_path, capsys):
    source, page = tmp_path / "in.csv", tmp_path / "out.html"
    source.write_text(AMBIGUOUS, encoding="utf-8")
    assert main(["report", str(source), "-o", str(page)]) == 2
    assert "--date-order" in capsys.readouterr().err and not page.exists()
    assert main(["report", str(source), "-o", str(page), "--date-order", "mdy"]) == 0
    assert "daily" in capsys.readouterr().out


def test_the_exported_notebook_runs_whole_in_a_fresh_kernel(tmp_path):
    bench = tsedu.workbench(yearly("Umsatz (€)"), folder=tmp_path)
    notebook = nbformat.read(bench.save_notebook(), 4)

    def shown():
        return [o.data["text/plain"] for c in notebook.cells for o in c.get("outputs", [])]

    saved = shown()
    NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path))
    assert shown() == [*saved, "True"]
