"""Whether an explorer's memory grows as its controls are moved."""

import gc
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from measuring import Row

from tsedu import widgets

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from sweeping import positions  # noqa: E402

# One of each kind of mark and of state: bars, remembered fits, dots, contours, a heat map, a game.
KINDS = ["differencing", "order", "bandwidth", "holt_winters", "gravity", "name_that_process"]


def _growth(name: str) -> float:
    """Megabytes gained over 1,000 random moves, after 200 to fill the caches."""
    explorer, rng = getattr(widgets, name)(), np.random.default_rng(0)
    controls, marks = list(explorer.controls.values()), []
    for count in (200, 1000):
        for _ in range(count):
            control = controls[rng.integers(len(controls))]
            if hasattr(control, "click"):
                control.click()
            else:
                options = [v for v in positions(control, 41) if v != control.value]
                control.value = options[rng.integers(len(options))]
        gc.collect()
        marks.append(psutil.Process().memory_info().rss / 1e6)
    return marks[1] - marks[0]


def run() -> list[Row]:
    names = [f"{kind}_explorer" for kind in KINDS]
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:  # a fresh process for each
        gains = dict(zip(names, pool.map(_growth, names), strict=True))
    worst = max(gains, key=gains.get)
    result = (
        f"median {np.median(list(gains.values())):+.1f} MB; most {gains[worst]:+.1f} MB ({worst})"
    )
    return [
        (f"resident memory gained in 1,000 random moves, {len(names)} explorers", "flat", result)
    ]
