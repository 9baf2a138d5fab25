"""Solved sheets in nbgrader's format, and the student copies made from them."""

import re
from copy import deepcopy
from typing import Any

import nbformat

from .exercises import BEGIN

STUB = "answer = ...  # replace the dots with your answer; add any working above this line"


def marking(grade_id: str, *, grade: bool = False, solution: bool = False) -> dict[str, Any]:
    """A cell's nbgrader metadata."""
    fields = {"grade": grade, "grade_id": grade_id, "locked": not solution, "schema_version": 3}
    return fields | {"solution": solution, "task": False} | ({"points": 1} if grade else {})


def exercise_in(code: str) -> str | None:
    """The exercise that a cell checks, if any."""
    found = re.search(r"""check\(\s*["']([\w.]+)["']""", code)
    return found[1] if found else None


def is_test(cell: Any) -> bool:
    """Whether a cell is one that earns marks."""
    return bool(cell.metadata.get("nbgrader", {}).get("grade"))


def mark_up(master: Any) -> Any:
    """Give each cell its nbgrader role, and follow each solution with the test that marks it."""
    cells = []
    for number, cell in enumerate(c for c in master.cells if "BEGIN HIDDEN TESTS" not in c.source):
        cells.append(cell)
        if BEGIN not in cell.source:
            cell.metadata["nbgrader"] = marking(f"given-{number}")
            continue
        exercise_id = str(exercise_in(cell.source))
        name = exercise_id.replace(".", "-")
        cell.metadata["nbgrader"] = marking(f"{name}-answer", solution=True)
        test = nbformat.v4.new_code_cell(
            f"# The mark for {exercise_id} is recorded here. Leave this cell as it is.\n"
            "### BEGIN HIDDEN TESTS\n"
            f'feedback, answer = tsedu.check("{exercise_id}", answer), ...\n'
            "assert feedback, feedback\n"
            "### END HIDDEN TESTS"
        )
        test.metadata["nbgrader"] = marking(name, grade=True)
        cells.append(test)
    master.cells = cells
    return nbformat.from_dict(master)


def student_copy(master: Any) -> Any:
    """The practice sheet: nbgrader removes the solutions, and the marking cells and outputs go."""
    from nbgrader.preprocessors import ClearSolutions

    sheet, _ = ClearSolutions(code_stub={"python": STUB}).preprocess(deepcopy(master), {})
    sheet.cells = [cell for cell in sheet.cells if not is_test(cell)]
    for cell in sheet.cells:
        cell.metadata = nbformat.NotebookNode()
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:  # the copy lives one folder further up
            cell.source = cell.source.replace("](../../", "](../")
    return sheet
