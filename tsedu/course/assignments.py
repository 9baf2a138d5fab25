"""Building a graded assignment from exercise sheets, in nbgrader's format."""

import re
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat

from .. import __version__
from ..bundle import bundled
from ..errors import DataError
from .exercises import exercises_of
from .masters import STUB, marking

FORMAT = 1
ID_CELL = "student-id"

_INSTRUCTIONS = """\
Type your student ID in the next cell and run it. Your data is drawn from that ID, so your \
numbers will differ from the practice sheets' and from your classmates'. Real series may come \
with small random changes, and are then named "perturbed".

Each exercise is worth one mark. Replace the dots after `answer =`, and add cells if you need \
them. Before you hand this notebook in, choose *Kernel → Restart Kernel and Run All Cells* and \
check that it says what you expect."""


def require_new_folder(folder: Path) -> None:
    """Refuse to write among existing files."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise DataError(f"{folder} already exists and is not empty. Choose a new folder.")


def _opening(title: str, seed: str) -> list[Any]:
    plain_title = re.sub(r"([^\w\s])", lambda mark: f"&#{ord(mark[1])};", " ".join(title.split()))
    heading = nbformat.v4.new_markdown_cell(f"# {plain_title}\n\n{_INSTRUCTIONS}")
    student = nbformat.v4.new_code_cell('STUDENT_ID = ""')
    variant = nbformat.v4.new_code_cell(f"import tsedu\n\ntsedu.use_variant(STUDENT_ID, {seed!r})")
    heading.metadata["nbgrader"] = marking("heading")
    student.metadata["nbgrader"] = marking(ID_CELL, solution=True)
    variant.metadata["nbgrader"] = marking("variant")
    return [heading, student, variant]


def _cells_of(sheet: str) -> list[Any]:
    exercises_of(sheet)  # explains an unknown name
    cells = nbformat.read(bundled("exercises", "masters", f"{sheet}.ipynb"), 4).cells
    for cell in cells:
        role = cell.metadata["nbgrader"]
        if not role["grade_id"].startswith(sheet):
            role["grade_id"] = f"{sheet}-{role['grade_id']}"
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:  # an assignment travels alone, so links into the course become plain words
            cell.source = re.sub(r"\[([^\]]*)\]\((?!https?:)[^)]*\)", r"\1", cell.source)
    return cells


def _released(source: Any) -> Any:
    from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, ComputeChecksums, LockCells

    notebook, _ = ClearSolutions(code_stub={"python": STUB}).preprocess(deepcopy(source), {})
    notebook.cells[1] = deepcopy(source.cells[1])  # the ID cell has no solution to remove
    for step in (ClearHiddenTests(), LockCells(), ComputeChecksums()):
        notebook, _ = step.preprocess(notebook, {})
    return notebook


def build_assignment(
    sheets: Sequence[str], folder: Path, seed: str, title: str | None = None
) -> Path:
    """Write ``source/`` (solutions and tests) and ``release/``, and return the notebook to hand out."""
    require_new_folder(folder)
    sheets, name = list(dict.fromkeys(Path(s).stem for s in sheets)), folder.resolve().name
    cells = _opening(title or name, seed) + [cell for sheet in sheets for cell in _cells_of(sheet)]
    for cell in cells:
        cell["id"] = cell.metadata["nbgrader"]["grade_id"]
    facts = {
        "format": FORMAT,
        "version": __version__,
        "seed": seed,
        "sheets": sheets,
        "title": title or name,
    }
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    source = nbformat.from_dict(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel, "tsedu": facts})
    )
    for part, notebook in (("source", source), ("release", _released(source))):
        (folder / part).mkdir(parents=True)
        (folder / part / f"{name}.ipynb").write_text(
            nbformat.writes(notebook) + "\n", encoding="utf-8"
        )
    return folder / "release" / f"{name}.ipynb"


def read_assignment(folder: Path) -> tuple[Any, Any]:
    """The instructor's notebook, and the one that was handed out."""
    found = [sorted((folder / part).glob("*.ipynb")) for part in ("source", "release")]
    if any(len(paths) != 1 for paths in found):
        raise DataError(
            f"{folder} is not an assignment: it needs one notebook in source/ and one in release/. "
            "Name the folder that tsedu assign made."
        )
    source, release = (nbformat.read(paths[0], 4) for paths in found)
    if source.metadata.get("tsedu", {}).get("format") != FORMAT:
        raise DataError(f"{folder} was made by a newer tsedu, or by another tool. Upgrade tsedu.")
    return source, release
