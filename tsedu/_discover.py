"""Gather a package's public names from the ``__all__`` of its modules."""

import ast
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lazy_loader


def attach(
    package: str, file: str, folders: tuple[str, ...] = (".",), submodules: tuple[str, ...] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """Return ``__getattr__``, ``__dir__`` and ``__all__`` for a package, importing nothing yet."""
    root = Path(file).parent
    names: dict[str, list[str]] = {}
    for folder in folders:
        start = root / folder
        for path in [start] if start.is_file() else sorted(start.rglob("[!_]*.py")):
            text = path.read_text(encoding="utf-8")
            if "\n__all__ = " in text:
                listed = text.split("\n__all__ = ")[1].split("]")[0] + "]"
                module = ".".join(path.relative_to(root).with_suffix("").parts)
                names[module] = ast.literal_eval(listed)
    return lazy_loader.attach(package, submodules=set(submodules), submod_attrs=names)
