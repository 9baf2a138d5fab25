"""Set tsedu up in .venv, then open it or test it.

    python start.py [JupyterLab's options]
    python start.py test [pytest's options]

Only the standard library is used here, because nothing else is installed yet.
"""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECORD = VENV / "tsedu-setup.json"  # says "finished" only once an install has run to its end


def fingerprint() -> str:
    """Changes when the pins or the dependencies do."""
    files = (ROOT / name for name in ("constraints.txt", "pyproject.toml"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def read_record() -> "dict | None":
    """None if this script has never touched .venv."""
    try:
        return json.loads(RECORD.read_text(encoding="utf-8"))
    except FileNotFoundError:
        return None
    except ValueError:
        return {}


def write_record(**facts: object) -> None:
    VENV.mkdir(exist_ok=True)
    RECORD.write_text(json.dumps(facts), encoding="utf-8")


def python_works() -> bool:
    try:
        return subprocess.call([str(PYTHON), "-c", ""], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def step(number: int, what: str, command: "list[str]", advice: str) -> None:
    print(f"[{number}/2] {what}", flush=True)
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"\nThat step failed. {advice} Then run the same command again.")


def set_up(extras: "list[str]") -> None:
    """Make sure that .venv holds the pinned packages, with these extras."""
    record, works = read_record(), python_works()
    sound = works and (record is None or record.get("finished") == str(ROOT))
    had = (record or {}).get("extras", []) if sound else []
    if sound and record and record.get("pins") == fingerprint() and set(extras) <= set(had):
        return
    if sound:
        print("[1/2] Using the virtual environment in .venv", flush=True)
    else:  # a half-made, moved or broken environment is cheaper to replace than to mend
        step(1, "Making a virtual environment in .venv",
             [sys.executable, "-m", "venv", "--clear", "--without-pip", str(VENV)],
             "Check that you may write to this folder.")  # fmt: skip
    write_record(finished=None)
    has_pip = sound and record is not None
    if not has_pip and subprocess.call([str(PYTHON), "-m", "ensurepip"], stdout=subprocess.DEVNULL):
        sys.exit(
            "This Python cannot install pip. On Debian or Ubuntu: sudo apt install python3-venv"
        )
    extras = sorted({*extras, *had})
    target = f".[{','.join(extras)}]" if extras else "."
    step(2, "Installing the pinned packages (a few minutes, the first time only)",
         [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check",
          "-c", "constraints.txt", "-e", target],
         "Check your internet connection and free disk space.")  # fmt: skip
    write_record(finished=str(ROOT), pins=fingerprint(), extras=extras)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this is the message for older Pythons)
        sys.exit("tsedu needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments[:1] == ["test"]:
        set_up(["test"])
        command = ["pytest", "-n", "auto", "--dist", "loadfile", *arguments[1:]]
    else:
        set_up([])
        command = ["tsedu", "lab", str(ROOT), *arguments]
    running = subprocess.Popen([str(PYTHON), "-m", *command], cwd=ROOT)
    while True:
        try:
            return running.wait()
        except KeyboardInterrupt:  # the program had the same Ctrl-C, and decides what to do
            continue


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command to start the set-up afresh.")
