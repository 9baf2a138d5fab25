"""Grading a batch of submissions into a gradebook and a feedback page for each."""

import csv
import re
from collections import Counter
from html import escape
from pathlib import Path
from typing import Any

from ..display import spreadsheet_text
from ..errors import DataError
from ..series.checks import whole
from .assignments import read_assignment, require_new_folder
from .marking import Mark, mark
from .masters import exercise_in, is_test
from .pages import html_page
from .submissions import Submission, list_files, read_submission
from .variants import variant_key

WARNING = (
    "Grading runs the students' code on this computer, with your permissions. It is not a "
    "sandbox: use an account or a machine that holds nothing private."
)


def _feedback_page(title: str, submission: Submission, marks: list[Mark], total: str) -> str:
    parts = [f"<h1>{escape(title)}</h1>"]
    parts.append(
        f"<p>{escape(submission.student_id or submission.file)}: <strong>{total}</strong></p>"
    )
    parts += [f'<p class="note">Note: {escape(note)}.</p>' for note in submission.notes]
    for each in marks:
        parts.append(f"<h2>{escape(each.exercise_id)}: {each.points:g} of {each.out_of:g}</h2>")
        parts.append(f"<p>{escape(each.reason)}</p><pre>{escape(each.code[:20_000])}</pre>")
    return html_page(title, "\n".join(parts))


def _marks_of(submission: Submission, seed: str, timeout: int) -> list[Mark]:
    if submission.notebook is None:
        return []
    key = variant_key(submission.student_id or submission.file, seed)
    try:
        marks = mark(submission.notebook, key, timeout, submission.notes)
    except Exception as problem:  # whatever one notebook does, the others are still marked
        submission.notes.append(f"could not be run ({type(problem).__name__}: {problem})")
        return []
    if all("not answered yet" in each.reason for each in marks):
        submission.notes.append("blank: no exercise was answered")
    elif lost := [each.exercise_id for each in marks if each.points < each.out_of]:
        submission.notes.append(f"no mark for {', '.join(lost)}")
    return marks


def _flag_shared_ids(submissions: list[Submission]) -> None:
    counts = Counter(variant_key(s.student_id, "") for s in submissions)
    for each in submissions:
        if each.student_id and (count := counts[variant_key(each.student_id, "")]) > 1:
            each.notes.append(f"{count} submissions give this student ID")


def grade_folder(assignment: Path, submissions: Path, output: Path, timeout: int = 60) -> Path:
    """Write ``gradebook.csv`` and ``feedback/`` in ``output``. The submissions are only read."""
    source, release = read_assignment(assignment)
    whole(timeout, "timeout", 1)
    require_new_folder(output)
    if output.resolve().is_relative_to(submissions.resolve()):
        raise DataError(
            f"{output} is among the submissions. Choose a folder outside {submissions}."
        )
    batch = [read_submission(*file, source, release) for file in list_files(submissions).items()]
    if not batch:
        raise DataError(f"There are no files in {submissions}. Name the folder of submissions.")
    _flag_shared_ids(batch)
    facts = source.metadata["tsedu"]
    worth = {
        exercise_in(c.source): c.metadata["nbgrader"]["points"] for c in source.cells if is_test(c)
    }

    (output / "feedback").mkdir(parents=True)
    book = output / "gradebook.csv"
    with book.open(
        "w", encoding="utf-8-sig", newline=""
    ) as opened:  # the mark tells Excel it is UTF-8
        rows = csv.writer(opened)
        rows.writerow(["student_id", "file", "score", "out_of", *worth, "notes", "feedback"])
        for number, submission in enumerate(batch, 1):
            marks = _marks_of(submission, facts["seed"], timeout)
            points: dict[Any, float] = {each.exercise_id: each.points for each in marks}
            score, out_of = sum(points.values()), sum(worth.values())
            name = re.sub(r"[^\w-]+", "_", submission.student_id or Path(submission.file).stem)
            page = f"feedback/{number:03}_{name[:40]}.html"
            text = _feedback_page(facts["title"], submission, marks, f"{score:g} of {out_of:g}")
            (output / page).write_text(text, encoding="utf-8", errors="replace")
            who = [spreadsheet_text(submission.student_id), spreadsheet_text(submission.file)]
            scores = [f"{v:g}" for v in (score, out_of, *(points.get(e, 0) for e in worth))]
            rows.writerow([*who, *scores, spreadsheet_text("; ".join(submission.notes)), page])
            opened.flush()
            print(
                f"[{number}/{len(batch)}] {submission.file!r}: {score:g} of {out_of:g}", flush=True
            )
    return book
