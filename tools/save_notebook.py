"""Run notebooks and save them with outputs that are the same every time.

    python tools/save_notebook.py NOTEBOOK... [--pictures FOLDER]

A master in exercises/masters/ also gets its nbgrader marks and a fresh student copy.
"""

import argparse
import base64
import hashlib
import os
import subprocess
import time
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from tsedu.course import masters

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def tidy(notebook: NotebookNode) -> None:
    """Remove what differs from run to run: cell IDs, timings, versions and widget models."""
    notebook.metadata, notebook.nbformat_minor = nbformat.from_dict(METADATA), 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:8]
        kept = {k: v for k, v in cell.metadata.items() if k in ("nbgrader", "tags")}
        cell.metadata = nbformat.from_dict(kept)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)


def write(notebook: NotebookNode, path: Path) -> None:
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def show(notebook: NotebookNode, stem: str, folder: Path) -> None:
    """Print each output and write each picture to a file, for checking the prose against them."""
    folder.mkdir(parents=True, exist_ok=True)
    for cell in notebook.cells:
        for k, output in enumerate(cell.get("outputs", [])):
            data = output.get("data", {})
            print(f"[{cell.execution_count}]", output.get("text", data.get("text/plain", "")))
            if "image/png" in data:
                picture = folder / f"{stem}_{cell.execution_count:02}_{k}.png"
                picture.write_bytes(base64.b64decode(data["image/png"]))
                print(f"    {picture}")


def save(path: Path, pictures: Path | None) -> None:
    notebook, is_master = nbformat.read(path, 4), path.resolve().parent.name == "masters"
    tidy(notebook)
    if is_master:
        notebook = masters.mark_up(notebook)
    start = time.perf_counter()
    client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
    client.execute(cwd=str(path.parent), stderr=subprocess.DEVNULL)
    tidy(notebook)
    write(notebook, path)
    if is_master:
        write(masters.student_copy(notebook), path.resolve().parent.parent / path.name)
    if pictures:
        show(notebook, path.stem, pictures)
    print(f"{path}: {time.perf_counter() - start:.0f} s, {path.stat().st_size // 1000} KB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--pictures", type=Path, help="print the outputs, and put pictures here")
    arguments = parser.parse_args()
    os.environ.pop("JPY_SESSION_NAME", None)
    for each in arguments.notebooks:
        save(each, arguments.pictures)
