"""From sheets to an assignment, and from a download of 30 submissions to a gradebook."""

import csv
import hashlib
import zipfile
from copy import deepcopy

import nbformat
import pytest

import tsedu
from tsedu.cli import main
from tsedu.course.assignments import read_assignment
from tsedu.course.exercises import BEGIN, END

pytest.importorskip("nbgrader")


@pytest.fixture(scope="module")
def assignment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "week1"
    assert (
        main(["assign", "start_0", "-o", str(folder), "--seed", "spring", "--title", "<b>1</b>"])
        == 0
    )
    return folder


def solved(assignment, student, **changes):
    """The handed-out notebook as a student who solved it would return it, then changed."""
    source, notebook = read_assignment(assignment)
    for mine, theirs in zip(notebook.cells, source.cells, strict=True):
        if BEGIN in theirs.source:
            mine.source = theirs.source.replace(BEGIN, "").replace(END, "")
    notebook.cells[1].source = f'STUDENT_ID = "{student}"'
    for name, text in changes.items():
        cell = next(c for c in notebook.cells if c.id == "start_0-" + name[1:].replace("_", "-"))
        if text is None:
            notebook.cells.remove(cell)
        else:
            cell.source = text
    return notebook


def march_for(student):
    tsedu.use_variant(student, "spring")
    try:
        return float(tsedu.exercise_data("start_0.2").iloc[-10])
    finally:
        tsedu.use_variant(None)


def test_the_release_holds_no_solution_or_test(assignment):
    source, release = read_assignment(assignment)
    nbformat.validate(release)
    text = "\n".join(cell.source for cell in release.cells)
    assert (
        "idxmax" not in text and "assert" not in text and "<b>" not in text and "](../" not in text
    )
    assert "idxmax" in "\n".join(cell.source for cell in source.cells)


def test_nbgrader_accepts_the_metadata(assignment):
    from nbgrader.nbgraderformat import MetadataValidator

    for notebook in read_assignment(assignment):
        assert MetadataValidator().validate_nb(notebook) is None


def test_existing_work_and_unknown_sheets_are_refused(assignment, tmp_path, capsys):
    assert main(["assign", "start_0", "-o", str(assignment), "--seed", "x"]) == 2
    assert main(["assign", "nope", "-o", str(tmp_path / "a"), "--seed", "x"]) == 2
    assert main(["grade", str(tmp_path), str(tmp_path), "-o", str(tmp_path / "b")]) == 2
    assert main(["grade", str(assignment), str(tmp_path), "-o", str(tmp_path / "b")]) == 2
    said = capsys.readouterr().err
    for reason in ("not empty", "no sheet 'nope'", "not an assignment", "among the submissions"):
        assert reason in said


def write_batch(assignment, folder):
    """30 submissions. Returns each file's expected score and a phrase from its note."""
    expected = {}

    def add(file, content, score, phrase=""):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str | bytes) else nbformat.writes(content)
        (folder / file).write_bytes(text if isinstance(text, bytes) else text.encode())
        expected[file] = score, phrase

    def notebook(student, **changes):
        return solved(assignment, student, **changes)

    blank = read_assignment(assignment)[1]
    add("blank.ipynb", blank, 0, "blank")
    add("canvas_101_5001_week1.ipynb", notebook("s01"), 4)
    add("Student 02_77_assignsubmission_file_/week1.ipynb", notebook("S02 "), 4)
    add("typed.ipynb", notebook("s03", x2_answer=f"answer = {march_for('s03'):.1f}"), 4)
    add(
        "copied.ipynb",
        notebook("s04", x2_answer=f"answer = {march_for('s03'):.1f}"),
        3,
        "start_0.2",
    )
    add(
        "loop.ipynb",
        notebook("s05", x2_answer="while True:\n    print('x' * 99)"),
        3,
        "endless loop",
    )
    add("exit.ipynb", notebook("s06", x1_answer="import os\nos._exit(1)"), 3, "stopped Python")
    add("deleted.ipynb", notebook("s07", x3_answer=None), 3, "answer cell of start_0.3 was deleted")
    add(
        "edited.ipynb",
        notebook("s08", x1_answer="answer = 1", x1="pass"),
        3,
        "test of start_0.1 was edited",
    )
    add(
        "no_test.ipynb",
        notebook("s09", x1_answer="answer = 1", x1=None),
        3,
        "test of start_0.1 was deleted",
    )
    add("=1+1.ipynb", notebook("=1+1"), 4, "2 submissions")
    add("again.ipynb", notebook("=1+1", x4_answer="answer = input()"), 3, "2 submissions")
    add(
        "markup.ipynb",
        notebook("<b>x</b>", x1_answer="raise ValueError('<i>y</i>')"),
        3,
        "start_0.1",
    )
    add("syntax.ipynb", notebook("学生", x3_answer="answer = ("), 3, "start_0.3")
    stripped = notebook("s10")
    stripped.cells.insert(3, nbformat.v4.new_code_cell("def top(y):\n    return y.idxmax()"))
    for k, cell in enumerate(stripped.cells):
        cell.metadata, cell.id, cell.source = (
            {},
            f"c{k}",
            cell.source.replace("answer = y.idxmax()", "answer = top(y)"),
        )
    add("no_metadata.ipynb", stripped, 4)
    forged = deepcopy(blank)
    forged.cells[1].source = 'STUDENT_ID = "s11"'
    for cell in (c for c in forged.cells if c.cell_type == "code"):
        cell.execution_count, cell.outputs = 1, [nbformat.v4.new_output("stream", text="right")]
    add("forged_outputs.ipynb", forged, 0, "blank")
    whole = nbformat.writes(notebook("s12"))
    damaged = [
        "",
        whole[:900],
        "[]",
        '{"cells": 3}',
        '{"cells": [{}]}',
        b"\xff\xfe\x00",
        "<html>",
        "[" * 10**5,
    ]
    for k, content in enumerate(damaged):
        add(f"corrupt{k}.ipynb", content, 0, "corrupt")
    add(
        "other.ipynb",
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1")]),
        0,
        "none of",
    )
    for name in ("essay.pdf", "week1.py", "broken.zip"):
        add(name, "text", 0, "not a notebook")
    add("week1.ipynb.json", whole.encode("utf-8-sig"), 4)
    with zipfile.ZipFile(folder / "s13.zip", "w") as archive:
        archive.writestr("week1.ipynb", nbformat.writes(notebook("s13")))
        archive.writestr("__MACOSX/._week1.ipynb", "clutter")
    return expected | {"s13.zip/week1.ipynb": (4, "")}


def test_thirty_submissions_each_get_a_row_and_a_reason(assignment, tmp_path, capsys):
    inbox, out = tmp_path / "download", tmp_path / "marks"
    expected = write_batch(assignment, inbox)

    def snapshot():
        return {p: hashlib.sha256(p.read_bytes()).digest() for p in inbox.rglob("*") if p.is_file()}

    before = snapshot()
    assert main(["grade", str(assignment), str(inbox), "-o", str(out), "--timeout", "20"]) == 0
    assert "with your permissions" in capsys.readouterr().out
    assert snapshot() == before

    with (out / "gradebook.csv").open(encoding="utf-8-sig", newline="") as opened:
        rows = {row["file"].lstrip("'"): row for row in csv.DictReader(opened)}
    assert len(rows) == len(expected) == 30
    for file, (score, phrase) in expected.items():
        row = rows[file]
        assert (row["score"], row["out_of"]) == (str(score), "4"), row
        assert phrase in row["notes"] and bool(phrase) == bool(row["notes"]), row
        assert not any(value.startswith("=") for value in row.values())
        assert (out / row["feedback"]).is_file()
    assert rows["=1+1.ipynb"]["student_id"] == "'=1+1"
    page = (out / rows["markup.ipynb"]["feedback"]).read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "&lt;i&gt;y" in page and "<b>" not in page
