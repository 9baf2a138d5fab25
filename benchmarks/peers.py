"""The same ARIMA fit in each package, at default settings, with estimates in one common form."""

import json
import shutil
import subprocess
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_discrete_lyapunov, toeplitz

import tsedu


@dataclass(frozen=True)
class Task:
    """One fit: a series, its orders, and whether a mean is estimated."""

    y: np.ndarray
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int]
    has_mean: bool = False

    def prepared(self) -> "Task":
        """The same fit on the differenced and rescaled series, which suits the peers best."""
        (p, d, q), (P, D, Q, s) = self.order, self.seasonal
        w = np.diff(self.y, d)
        for _ in range(D):
            w = w[s:] - w[:-s]
        return Task(w / w.std(), (p, 0, q), (P, 0, Q, s), self.has_mean)


# Each returns AR, MA, seasonal AR and seasonal MA coefficients, with R's signs, then any mean.
def by_tsedu(task: Task) -> list[float]:
    fit = tsedu.fit_arima(task.y, task.order, task.seasonal, constant=task.has_mean)
    _ = fit.loglik, fit.stderr  # computed on demand here; the peers always compute them
    return [-v if name.lower().startswith("theta") else v for name, v in fit.params.items()]


def by_statsmodels(task: Task) -> list[float]:
    from statsmodels.tsa.arima.model import ARIMA

    seasonal = task.seasonal if any(task.seasonal[:3]) else (0, 0, 0, 0)
    with warnings.catch_warnings(action="ignore"):
        values = (
            ARIMA(
                task.y,
                order=task.order,
                seasonal_order=seasonal,
                trend="c" if task.has_mean else "n",
            )
            .fit()
            .params[:-1]
        )
    return np.roll(values, -task.has_mean).tolist()


def by_statsforecast(task: Task) -> list[float]:
    from statsforecast.models import ARIMA

    model = ARIMA(
        task.order,
        season_length=task.seasonal[3],
        seasonal_order=task.seasonal[:3],
        include_mean=task.has_mean,
    )
    with warnings.catch_warnings(action="ignore"):
        return [float(v) for v in model.fit(task.y).model_["coef"].values()]


PYTHON = {"tsedu": by_tsedu, "statsmodels": by_statsmodels, "statsforecast": by_statsforecast}

_R_FIT = """
run <- function(y, o, s, mean, times) {
  seconds <- c()
  for (i in 1:times) {
    start <- Sys.time()
    fit <- try(suppressWarnings(arima(y, o, list(order = s[1:3], period = s[4]),
      include.mean = mean > 0)), silent = TRUE)
    seconds[i] <- as.numeric(Sys.time() - start, units = "secs")
  }
  found <- if (inherits(fit, "try-error")) "null" else
    paste0("[", paste(sprintf("%.17g", coef(fit)), collapse = ","), "]")
  cat("[", found, ",", sprintf("%.6f", median(seconds)), "]\\n")
}
"""


def by_r(tasks: list[Task], times: int = 1) -> list[tuple[list[float] | None, float]] | None:
    """Estimates (None after an error) and median seconds for each task; None without R."""
    if not shutil.which("Rscript"):
        return None

    def vector(values) -> str:
        return "c(" + ",\n".join(repr(float(v)) for v in values) + ")"

    calls = [
        f"run({vector(t.y)}, {vector(t.order)}, {vector(t.seasonal)}, {int(t.has_mean)}, {times})"
        for t in tasks
    ]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "fit.R")
        script.write_text(_R_FIT + "\n".join(calls), encoding="utf-8")
        done = subprocess.run(["Rscript", script], capture_output=True, check=True, text=True)
    return [tuple(json.loads(line)) for line in done.stdout.splitlines()]


def score(task: Task, estimates: list[float] | None) -> float:
    """A prepared task's log-likelihood, from the full covariance matrix. No package shares this code."""
    if estimates is None or not np.isfinite(estimates).all():
        return -np.inf
    (p, _, q), (P, _, Q, s) = task.order, task.seasonal
    ar, ma, sar, sma, mean = np.split(np.array(estimates, float), np.cumsum([p, q, P, Q]))

    def product(regular: np.ndarray, seasonal: np.ndarray) -> np.ndarray:
        spread = np.zeros(len(seasonal) * s + 1)
        spread[::s] = [1, *seasonal]
        return np.convolve([1, *regular], spread)

    left, right = product(-ar, -sar), product(ma, sma)
    w, n, size = task.y - mean.sum(), len(task.y), max(len(left), len(right))
    step, shock = np.eye(size, k=1), np.pad(right, (0, size - len(right)))
    step[: len(left) - 1, 0] = -left[1:]
    if np.abs(np.linalg.eigvals(step)).max() >= 1:
        return -np.inf
    with warnings.catch_warnings(action="ignore"):
        column = solve_discrete_lyapunov(
            step, np.outer(shock, shock), method="direct" if size < 30 else None
        )[:, 0]
    autocovariances = []
    for _ in range(n):
        autocovariances.append(column[0])
        column = step @ column
    try:
        root = cho_factor(toeplitz(autocovariances))
    except np.linalg.LinAlgError:
        return -np.inf
    squares = w @ cho_solve(root, w)
    return -n / 2 * (np.log(2 * np.pi * squares / n) + 1) - np.log(root[0].diagonal()).sum()
