"""A progress bar in plain text, for a notebook or a terminal."""

import sys
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
_WIDTH = 24


def with_progress(items: Sequence[T], what: str, show: bool | None = None) -> Iterator[T]:
    """Yield the items, redrawing one line as they go. By default a script's output gets no bar."""
    if show is None:
        show = "ipykernel" in sys.modules or sys.stdout.isatty()

    def draw(done: int, end: str) -> None:
        if show:
            filled = _WIDTH * done // max(len(items), 1)
            bar = "#" * filled + "." * (_WIDTH - filled)
            print(f"\r[{bar}] {done} of {len(items)} {what}", end=end, flush=True)

    for done, item in enumerate(items):
        if done % max(len(items) // 50, 1) == 0:
            draw(done, "")
        yield item
    draw(len(items), "\n")
