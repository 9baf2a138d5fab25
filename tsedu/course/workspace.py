"""A student's own copy of the course, which an update never overwrites.

``.tsedu/manifest.json`` records the hash of each file as it was last copied in. A file that still
has that hash is untouched, and may be replaced by a newer one.
"""

import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from .. import __version__
from ..bundle import bundled
from ..errors import DataError

FORMAT = 1
FOLDERS = ("notebooks", "exercises", "demos", "datasets", "docs")
NEW_VERSIONS = "new_versions"


@dataclass
class Changes:
    """What ``copy_course`` did, by path within the workspace."""

    folder: Path
    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)  # an edited file: its newer version

    def __str__(self) -> str:
        lines = [
            f"The course is in {self.folder}: {len(self.added)} files added, "
            f"{len(self.updated)} updated, {len(self.kept)} kept as you edited them."
        ]
        lines += [f"  Kept {name}; the new version is {new}" for name, new in self.beside.items()]
        return "\n".join(lines)


def course_files(source: Path) -> dict[str, Path]:
    """Every file that a workspace gets. The solved masters stay behind."""
    paths = (path for folder in FOLDERS for path in sorted((source / folder).rglob("*")))
    named = {path.relative_to(source).as_posix(): path for path in paths if path.is_file()}
    hidden = ("/.", "/__pycache__/", "/masters/")
    return {name: path for name, path in named.items() if not any(h in name for h in hidden)}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _write(path: Path, content: bytes) -> None:
    """All or nothing, so that an interruption leaves no half file to be mistaken for an edit."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    partial.write_bytes(content)
    partial.replace(path)


def _read_manifest(path: Path) -> dict[str, str]:
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        newer, files = manifest["format"] > FORMAT, dict(manifest["files"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}  # with no record, every file that differs counts as edited
    if newer:
        raise DataError(
            f"{path.parent.parent} was made by a newer tsedu. Upgrade tsedu to open it."
        )
    return files


def _holds(path: Path) -> str | None:
    """The hash of a plain file; None for a folder or a link, which is never replaced."""
    return _hash(path.read_bytes()) if path.is_file() and not path.is_symlink() else None


def _put_beside(folder: Path, name: str, content: bytes) -> str:
    """Store a newer version under ``new_versions``, where the student may also have worked."""
    attempt = 1
    while True:
        release = __version__ if attempt == 1 else f"{__version__}-{attempt}"
        relative = f"{NEW_VERSIONS}/{release}/{name}"
        if not os.path.lexists(folder / relative):
            _write(folder / relative, content)
        if _holds(folder / relative) == _hash(content):
            return relative
        attempt += 1


def copy_course(folder: Path, source: Path | None = None) -> Changes:
    """Add missing files, update untouched ones, and put new versions of edited ones beside them."""
    source, folder = source or bundled(), folder.expanduser()
    changes = Changes(folder)
    if folder.resolve() == source.resolve():  # a checkout is its own workspace
        return changes
    if folder.exists() and not folder.is_dir():
        raise DataError(f"{folder} is a file. Name a folder for the workspace.")
    manifest = folder / ".tsedu" / "manifest.json"
    copied = _read_manifest(manifest)
    for name, original in course_files(source).items():
        content, target = original.read_bytes(), folder / name
        shipped, found = _hash(content), _holds(target)
        if not os.path.lexists(target):
            _write(target, content)
            changes.added.append(name)
        elif found != shipped and found is not None and found == copied.get(name):
            _write(target, content)
            changes.updated.append(name)
        elif found != shipped:
            changes.kept.append(name)
            if copied.get(name) != shipped:
                changes.beside[name] = _put_beside(folder, name, content)
        copied[name] = shipped
    record = {"format": FORMAT, "version": __version__, "files": copied}
    _write(manifest, json.dumps(record, indent=1).encode("utf-8"))
    return changes
