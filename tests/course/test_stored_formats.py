"""What users stored with an earlier release still opens. The samples are never regenerated."""

import csv
import json
import shutil
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsedu
from tsedu.cli import main
from tsedu.course.workspace import copy_course

STORED = Path(__file__).parents[1] / "data" / "formats" / "1"


def test_a_workspace_updates_and_keeps_its_edit(tmp_path):
    home = shutil.copytree(STORED / "workspace", tmp_path / "home")
    changes = copy_course(home)
    assert changes.updated == ["docs/glossary.md"] and changes.kept == ["docs/arima.md"]
    assert "my own note" in (home / "docs/arima.md").read_text(encoding="utf-8")


def test_an_assignment_grades_its_submission_to_the_same_gradebook(tmp_path):
    pytest.importorskip("nbgrader")
    assert (
        main(["grade", str(STORED / "week1"), str(STORED / "submitted"), "-o", str(tmp_path)]) == 0
    )

    def rows(folder):
        with (folder / "gradebook.csv").open(encoding="utf-8-sig", newline="") as opened:
            return list(csv.DictReader(opened))

    (then,), (now,) = rows(STORED), rows(tmp_path)
    assert then["score"] == "3" and then.items() <= now.items()


def size(data):
    """The total size of every number in an exercise's data."""
    if isinstance(data, pd.DataFrame):
        data = data.select_dtypes("number")
    if isinstance(data, pd.DataFrame | pd.Series | np.ndarray):
        data = np.ravel(data).tolist()
    if isinstance(data, tsedu.ArimaProcess):
        data = data.coefficients
    if isinstance(data, dict):
        data = list(data.values())
    if isinstance(data, list | tuple):
        return sum(map(size, data))
    if isinstance(data, str | bytes):
        return len(data)
    return abs(float(data)) if isinstance(data, Real) and np.isfinite(data) else 0.0


def test_a_student_still_gets_the_same_data():
    then = json.loads((STORED / "variant_sizes.json").read_text(encoding="utf-8"))
    tsedu.use_variant("s1", "seed")
    try:
        now = {exercise_id: size(tsedu.exercise_data(exercise_id)) for exercise_id in then}
    finally:
        tsedu.use_variant(None)
    assert now == pytest.approx(then, rel=1e-4)
