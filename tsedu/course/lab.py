"""Opening a workspace in JupyterLab."""

import os
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

START = "notebooks/00_start_here.ipynb"


def lab_command(folder: Path, options: Sequence[str]) -> list[str]:
    """JupyterLab at the start notebook, on loopback unless told otherwise, with its token left on."""
    chosen = any(option.split("=")[0] in ("--ip", "--ServerApp.ip") for option in options)
    return [
        sys.executable, "-m", "jupyterlab", str(folder / START), f"--ServerApp.root_dir={folder}",
        *([] if chosen else ["--ip=127.0.0.1"]), *options,
    ]  # fmt: skip


def open_lab(folder: Path, options: Sequence[str]) -> int:
    """Run JupyterLab until it is shut down."""
    print("Opening JupyterLab. Leave this window open; Ctrl-C here stops it.", flush=True)
    environment = os.environ | {
        "PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")]),
        "JUPYTER_PREFER_ENV_PATH": "1",  # this Python's kernel, not one registered elsewhere
    }
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # small matrices are faster on one
        environment.setdefault(threads, "1")
    server = subprocess.Popen(lab_command(folder.resolve(), options), env=environment)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:  # Jupyter had the same Ctrl-C, and asks whether to stop
            continue
