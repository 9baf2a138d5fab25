"""What counts as a right answer, and what each usual wrong one means."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
import pandas as pd

from ..series.checks import Array

THETA_SIGN = (
    "The sign of θ is probably reversed. This course writes aₜ − θaₜ₋₁, as Box and Jenkins do; "
    "R and statsmodels write aₜ + θaₜ₋₁."
)
DIVISOR = "You probably divided by n where n − 1 is needed, or the other way round."
BACK_TRANSFORM = (
    "That is still on the transformed scale. Undo the log or root to get the original units."
)
DEGREES_OF_FREEDOM = (
    "The degrees of freedom are probably wrong: subtract one for each fitted coefficient."
)
MIRRORED_LAG = "The lag is probably mirrored. In ccf(x, y), a positive lag means that x leads y."

Verdict = tuple[bool, str]


class Judge(Protocol):
    """Decides on an answer."""

    def __call__(self, answer: Any) -> Verdict:
        """Whether it passes, and a sentence for the student."""

    def wrong_answers(self) -> list[Any]:
        """Plausible answers that must fail."""


def _from_text(text: str) -> list[float]:
    text = text.replace("−", "-").strip(" []()%")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"-?\d+,\d+", text):
        text = text.replace(",", ".")
    return [float(part) for part in re.split(r"[,;\s]+", text)]


def as_numbers(answer: Any) -> Array | None:
    """An answer as a flat array, from a number, text, list, dict, array or pandas object."""
    if isinstance(answer, pd.DataFrame) and "forecast" in answer:
        answer = answer["forecast"]
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    try:
        if isinstance(answer, str):
            return np.array(_from_text(answer))
        if isinstance(answer, list | tuple) and any(np.ndim(part) for part in answer):
            return np.concatenate([np.ravel(np.asarray(part, float)) for part in answer])
        return np.ravel(np.asarray(answer, float))
    except (TypeError, ValueError):
        return None


def _is_rounding(given: Array, true: Array) -> Array:
    """Whether each number is the true one to two or more significant figures or decimals."""
    slack = 1e-9 * np.abs(true)
    found = np.abs(given - true) <= slack
    for places in range(13):
        enough = (np.abs(true) >= 10.0 ** (1 - places)) | (places >= 2) & (given != 0)
        found |= enough & (np.abs(given - true.round(places)) <= slack)
    return found


@dataclass(frozen=True)
class Number:
    """One number, or several in order. Any sensible rounding passes.

    ``mistakes`` maps an explanation to the value that the mistake leads to. ``within`` is an
    absolute tolerance, for a value read off a plot; without it the tolerance is 0.2%.
    """

    value: Any
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    within: float | None = None

    def _near(self, given: Array, target: Array) -> bool:
        if given.shape != target.shape:
            return False
        if self.within is not None:
            return bool((np.abs(given - target) <= self.within + 1e-9 * np.abs(target)).all())
        allowed = 0.002 * np.abs(target) + 1e-9 * np.abs(target).max() + 1e-12
        return bool(((np.abs(given - target) <= allowed) | _is_rounding(given, target)).all())

    def __call__(self, answer: Any) -> Verdict:
        given, true = as_numbers(answer), np.ravel(np.asarray(self.value, float))
        wanted = "one number" if len(true) == 1 else f"{len(true)} numbers"
        if given is None:
            return False, f"The answer should be {wanted}, but this is a {type(answer).__name__}."
        if isinstance(answer, pd.Series | Mapping) and isinstance(self.value, pd.Series):
            labelled = pd.Series(answer)
            if labelled.index.is_unique and set(labelled.index) == set(self.value.index):
                given = labelled[self.value.index].to_numpy(float)
        if len(given) > len(true) == np.isfinite(given).sum():  # such as the NaN that diff leaves
            given = given[np.isfinite(given)]
        right = self._near(given, true)
        if right and (self.within is not None or _is_rounding(given, true).all()):
            return True, ""
        for explanation, value in self.mistakes.items():
            slip = np.ravel(np.asarray(value, float))
            if self._near(given, slip) and not (
                right and np.abs(given - true).sum() <= np.abs(given - slip).sum()
            ):
                return False, explanation
        return (True, "") if right else (False, self._diagnose(given, true, wanted))

    def _diagnose(self, given: Array, true: Array, wanted: str) -> str:
        if len(given) != len(true):
            return f"The answer should be {wanted}, but this has {len(given)}."
        if not np.isfinite(given).all():
            return "The answer is missing or infinite. Look for a gap, or a division by zero."
        if self._near(-given, true):
            return "The size is right, but the sign is not."
        if self._near(given * 100, true) or self._near(given / 100, true):
            return "That is out by a factor of 100. Is a percentage wanted, or a proportion?"
        if len(true) > 1:
            if self._near(np.sort(given), np.sort(true)):
                return "Those are the right numbers, in the wrong order."
            first = next((i for i in range(len(true)) if not self._near(given[[i]], true[[i]])), 0)
            return f"Number {first + 1} of {len(true)} is the first that is wrong."
        if abs(given[0] - true[0]) <= 0.03 * abs(true[0]):
            return "Close, but not close enough. Check the formula, and round only at the end."
        return "That is not the expected value."

    def wrong_answers(self) -> list[Any]:
        """The value of each named mistake."""
        return list(self.mistakes.values())


def _plain(value: Any) -> str:
    """A label in a standard spelling."""
    if isinstance(value, np.ndarray | pd.Index | pd.Series | list | tuple):
        return ",".join(map(_plain, value))
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    text = re.sub(r"[\s()\[\]_'\"]|\.(?!\d)", "", str(value).replace("−", "-")).casefold()
    return {"true": "yes", "false": "no"}.get(text, text)


def _same(given: Any, label: Any) -> bool:
    if isinstance(label, pd.Period) and isinstance(given, str | pd.Timestamp):
        try:
            return bool(pd.Period(given, label.freq) == label)
        except ValueError:
            return False
    return _plain(given) == _plain(label)


@dataclass(frozen=True)
class Choice:
    """A word, letter, lag, date, yes or no, or tuple of orders. Case and spacing do not matter.

    ``mistakes`` maps an explanation to the choice that it explains. ``also`` lists other right
    answers.
    """

    value: Any
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    also: Sequence[Any] = ()

    def __call__(self, answer: Any) -> Verdict:
        if any(_same(answer, right) for right in (self.value, *self.also)):
            return True, ""
        found = (why for why, choice in self.mistakes.items() if _same(answer, choice))
        return False, next(found, "That is not it (or it is not in the form asked for).")

    def wrong_answers(self) -> list[Any]:
        """Each named wrong choice."""
        return list(self.mistakes.values())


@dataclass(frozen=True)
class Items:
    """Several labels or lags, in any order."""

    values: Iterable[Any]
    mistakes: Mapping[str, Iterable[Any]] = field(default_factory=dict)

    def __call__(self, answer: Any) -> Verdict:
        if isinstance(answer, str):
            answer = re.split(r"[,;]", answer)
        given = set(map(_plain, answer if isinstance(answer, Iterable) else [answer]))
        true = set(map(_plain, self.values))
        if given == true:
            return True, ""
        found = (why for why, items in self.mistakes.items() if given == set(map(_plain, items)))
        count = (
            f"You have {len(given & true)} right, {len(true - given)} missing and "
            f"{len(given - true)} that should not be there."
        )
        return False, next(found, count)

    def wrong_answers(self) -> list[Any]:
        """Each named wrong set."""
        return [list(items) for items in self.mistakes.values()]


@dataclass(frozen=True)
class Open:
    """A task with many right answers. ``decide`` judges one; ``poor`` gives some that fail."""

    decide: Callable[[Any], Verdict]
    poor: Callable[[], list[Any]]

    def __call__(self, answer: Any) -> Verdict:
        return self.decide(answer)

    def wrong_answers(self) -> list[Any]:
        """The poor answers."""
        return self.poor()
