"""Reading what students handed in, and setting their work into the instructor's notebook."""

import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import nbformat

from ..errors import DataError
from .assignments import ID_CELL
from .masters import exercise_in, is_test

LARGEST = 50_000_000  # bytes


@dataclass
class Submission:
    """One file. ``notebook`` is ready to run, or None if the ``notes`` say why it cannot be."""

    file: str
    student_id: str = ""
    notebook: Any = None
    notes: list[str] = field(default_factory=list)


def _read_zipped(archive: Path, name: str) -> bytes:
    with zipfile.ZipFile(archive) as opened, opened.open(name) as member:
        return member.read(LARGEST + 1)


def _read_file(path: Path) -> bytes:
    with path.open("rb") as opened:
        return opened.read(LARGEST + 1)


def list_files(place: Path) -> dict[str, Callable[[], bytes]]:
    """A reader for each file in a folder or zip, at any depth. Zips within a folder are opened too."""
    if not place.exists():
        raise DataError(f"{place} does not exist. Name the folder or zip file of submissions.")
    found: dict[str, Callable[[], bytes]] = {}
    for path in sorted(p for p in place.rglob("*") if p.is_file()) if place.is_dir() else [place]:
        name = path.relative_to(place).as_posix() if place.is_dir() else path.name
        if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                members = sorted(m.filename for m in archive.infolist() if not m.is_dir())
            found |= {f"{name}/{m}": partial(_read_zipped, path, m) for m in members}
        else:
            found[name] = partial(_read_file, path)

    def is_clutter(name: str) -> bool:
        return any(p.startswith(".") or p == "__MACOSX" for p in PurePosixPath(name).parts)

    return {name: read for name, read in found.items() if not is_clutter(name)}


def _code_cells(content: bytes) -> list[tuple[Any, str]]:
    """The claimed ID and the source of each code cell. Saved outputs are never trusted or used."""
    cells = []
    for cell in json.loads(content)["cells"]:
        if cell["cell_type"] == "code":
            claimed = (
                (cell.get("metadata") or {}).get("nbgrader", {}).get("grade_id", cell.get("id"))
            )
            text = "".join(cell["source"]).encode("utf-8", "replace").decode("utf-8")
            cells.append((str(claimed), text))
    return cells


def _student_id(sources: list[str]) -> str:
    pattern = r"""^STUDENT_ID\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))"""
    given = ["".join(m).strip() for text in sources for m in re.findall(pattern, text, re.M)]
    return next(filter(None, reversed(given)), "")


def _graft(cells: list[tuple[Any, str]], source: Any, release: Any, notes: list[str]) -> Any:
    """The instructor's notebook, holding the student's answer cells and any that they added."""
    handed_out = {c.id: c for c in release.cells if c.cell_type == "code"}
    answers = {exercise_in(c.source): c.id for c in handed_out.values() if exercise_in(c.source)}
    by_text = {c.source: c.id for c in reversed(handed_out.values())}
    own: dict[str, str] = {}
    added, last = defaultdict(list), ID_CELL
    for claimed, text in cells:  # some editors drop the metadata, so the text is a second clue
        slot = (
            claimed if claimed in handed_out else answers.get(exercise_in(text), by_text.get(text))
        )
        if slot is None or slot in own:
            added[last].append(text)
        else:
            own[slot], last = text, slot
    if not own.keys() & answers.values():
        raise DataError("none of this assignment's exercises is in the notebook")

    notebook = deepcopy(source)
    notebook.cells = []
    for cell in deepcopy([c for c in source.cells if c.cell_type == "code"]):
        name = exercise_in(cell.source)
        if cell.id in answers.values():
            if cell.id not in own:
                notes.append(f"the answer cell of {name} was deleted")
            cell.source = own.get(cell.id, "answer = ...")
        elif cell.id == ID_CELL:  # the grader sets the variant itself
            cell.source = 'STUDENT_ID = "graded"'
        elif own.get(cell.id, "").strip() != handed_out[cell.id].source.strip():
            what = f"the test of {name}" if is_test(cell) else f"the given cell {cell.id}"
            notes.append(
                f"{what} was {'edited' if cell.id in own else 'deleted'}; the original was used"
            )
        notebook.cells += [cell, *map(nbformat.v4.new_code_cell, added[cell.id])]
    return notebook


def read_submission(file: str, read: Callable[[], bytes], source: Any, release: Any) -> Submission:
    """Never raises: whatever is wrong with the file becomes a note."""
    submission = Submission(file)
    try:
        if not re.search(r"\.ipynb(\.(json|txt))?$", file, re.I):
            raise DataError("not a notebook (.ipynb), so not marked")
        if len(content := read()) > LARGEST:
            raise DataError(f"over {LARGEST // 10**6} MB, so not marked")
        cells = _code_cells(content)
        submission.student_id = _student_id([text for _, text in cells])
        submission.notebook = _graft(cells, source, release, submission.notes)
        if not submission.student_id:
            submission.notes.append("no student ID, so the data was drawn from the file's name")
    except DataError as problem:
        submission.notes.append(str(problem))
    except Exception as problem:  # a damaged file can fail in any way, and must not stop the rest
        submission.notes.append(f"corrupt: not a readable notebook ({type(problem).__name__})")
    return submission
