"""The replication page: every numeric table of the four papers, with its status.

Each module of a paper's package may define ``ENTRIES``, a list of ``Entry``.
``python -m tsedu.papers.replication docs/replication.md`` writes the page.
"""

import pkgutil
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from pathlib import Path

from .comparison import Comparison

PAPERS = {
    "rubber": "Daud (1982): rubber prices",
    "myanmar": "Mya Thanda (1997): Myanmar's transport",
    "egypt": "Montasser (1983): Egypt's freight",
    "eu": "Santalova (2009): EU transport",
}


class Status(StrEnum):
    """What became of a printed table."""

    REPRODUCES = "reproduces"
    CONVENTION = "reproduces under an unstated convention"
    DIFFERS = "differs"
    UNEXPLAINED = "unexplained"
    NO_INPUTS = "inputs not printed"


@dataclass(frozen=True)
class Entry:
    """One table: its number, what it holds, its status, why, and the comparison that shows it."""

    table: str
    content: str
    status: Status
    note: str = ""
    comparison: Callable[[], Comparison] | None = None


def entries(paper: str) -> list[Entry]:
    """All of a paper's entries, in the order of its modules' names."""
    package = import_module(f"{__package__}.{paper}")
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    modules = [import_module(f"{package.__name__}.{name}") for name in names]
    return [entry for module in modules for entry in getattr(module, "ENTRIES", [])]


_INTRODUCTION = """\
# Replication

Every numeric table of the four papers, recomputed where its inputs were printed. The counts
come from running each comparison; `python -m tsedu.papers.replication docs/replication.md`
rewrites this page, and a test keeps it current.

The printed values are model-transcribed from scanned text, and the statuses are
model-labelled. Without the page images, a stray digit may be a misprint or a scanning fault.
`tsedu.papers.printed(paper, table)` returns a table as printed, errors included.

| status | meaning |
|---|---|
| reproduces | the stated method gives the printed numbers, apart from the stray cells counted |
| reproduces under an unstated convention | so does a method that the paper does not state |
| differs | the stated method gives other numbers, and the note says why |
| unexplained | it gives other numbers, and we have not found the reason |
| inputs not printed | it cannot be recomputed; any count is a check of internal consistency |
"""


def _row(entry: Entry) -> str:
    count = entry.comparison().verdict if entry.comparison else ""
    cells = [entry.table, entry.content, entry.status, count, entry.note]
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def page() -> str:
    """The whole page, in Markdown."""
    lines = [_INTRODUCTION]
    for paper, heading in PAPERS.items():
        found = entries(paper)
        tally = Counter(entry.status for entry in found)
        counts = "; ".join(f"{status}, {tally[status]}" for status in Status if tally[status])
        lines += [f"## {heading}\n", f"{len(found)} entries: {counts}.\n"]
        lines += ["| table | content | status | cells | note |", "|---|---|---|---|---|"]
        lines += [*map(_row, found), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8", newline="\n")
