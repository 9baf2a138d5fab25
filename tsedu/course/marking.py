"""Running one submission with nbgrader, and reading its marks."""

import asyncio
import os
import subprocess
import tempfile
from dataclasses import dataclass
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute
from nbgrader.utils import determine_grade

from .masters import exercise_in, is_test
from .variants import GRADING_VARIABLE

_RESTARTS, _MOST_OUTPUTS = 3, 200


@dataclass(frozen=True)
class Mark:
    """One exercise: its points, why, and the code that the student wrote for it."""

    exercise_id: str
    points: float
    out_of: float
    reason: str
    code: str


class _Run(Execute):
    """nbgrader's runner, with its own environment for the kernel and a cap on each cell's output."""

    environment: dict[str, str]
    error_on_timeout = None  # a cell that hangs raises, so that its kernel can be replaced
    at = 0

    def start_new_kernel(self, **options: Any) -> None:
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        super().start_new_kernel(**options | quiet | {"env": self.environment})

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        self.at = index
        return super().preprocess_cell(cell, resources, index)

    def output(self, outs: list[Any], msg: Any, display_id: Any, cell_index: int) -> Any:
        if len(outs) < _MOST_OUTPUTS or msg["msg_type"] == "error":
            return super().output(outs, msg, display_id, cell_index)
        return None


def _run(notebook: Any, key: str, timeout: int) -> tuple[int, str] | None:
    """Run in an empty folder. If a cell hangs or kills the kernel, say which, and how."""
    for cell in notebook.cells:
        cell.outputs, cell.execution_count = [], None
    runner = _Run(timeout=timeout, interrupt_on_timeout=False,
                  shutdown_kernel="immediate", kernel_name="python3", store_widget_state=False)  # fmt: skip
    runner.environment = os.environ | {GRADING_VARIABLE: key}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            runner.preprocess(notebook, {"metadata": {"path": folder}})
        except CellTimeoutError:
            return runner.at, f"ran for over {timeout} seconds (an endless loop?)"
        except (DeadKernelError, asyncio.CancelledError):
            return runner.at, "stopped Python"
    return None


def _error_in(cell: Any) -> str:
    errors = [o for o in cell.outputs if o.output_type == "error"]
    if not errors:
        return ""
    named = "" if errors[0].ename == "AssertionError" and is_test(cell) else f"{errors[0].ename}: "
    return (named + errors[0].evalue).split(" For a hint")[0][:600]


def mark(notebook: Any, key: str, timeout: int, notes: list[str]) -> list[Mark]:
    """Mark each exercise. A cell that hangs is set aside and the rest run again, a few times."""
    cells = notebook.cells
    written = [cell.source for cell in cells]
    stopped: dict[int, str] = {}
    for _ in range(_RESTARTS + 1):
        if (failure := _run(notebook, key, timeout)) is None:
            break
        index, how = failure
        stopped[index] = how
        cells[index].source = "answer = ..."
        after = next(
            (exercise_in(written[i]) for i in range(index, len(cells)) if is_test(cells[i])), None
        )
        notes.append(f"a cell {f'of {after}' if after else 'at the end'} {how}")
    marks, first = [], 0
    for index in (i for i, cell in enumerate(cells) if is_test(cell)):
        test, span = cells[index], range(first, index + 1)
        points, out_of = determine_grade(test)
        problems = [f"Your code {stopped[i]}." for i in span if i in stopped]
        problems += [_error_in(cells[i]) for i in span]
        if test.execution_count is None or index in stopped:
            points, problems = 0, [*problems, "Not reached: too many cells had to be stopped."]
        own = [i for i in span if not cells[i].metadata.get("nbgrader", {}).get("locked")]
        code = "\n\n".join(written[i] for i in own if not written[i].startswith("STUDENT_ID"))
        reason = "Right." if points == out_of else next(filter(None, problems), "The test failed.")
        marks.append(Mark(str(exercise_in(written[index])), points, out_of, reason, code))
        first = index + 1
    return marks
