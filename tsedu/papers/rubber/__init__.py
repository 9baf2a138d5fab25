"""Daud (1982), *A Forecasting Methodology as Applied to Rubber Prices*."""

from ..._discover import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
