"""Learn forecasting in Jupyter: estimators, plots, live controls and self-checking exercises."""

from ._discover import attach

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = attach(
    __name__,
    __file__,
    (
        "errors.py",
        "series",
        "data",
        "arima",
        "seasonal",
        "transfer",
        "regression",
        "evaluation",
        "course",
        "papers/comparison.py",
    ),
    ("plots", "widgets", "papers"),
)
