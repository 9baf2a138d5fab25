"""Montasser (1983), *Predicting the National Freight Transport Demand*."""

from ..._discover import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
