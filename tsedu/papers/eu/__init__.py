"""Santalova (2009), on semi-parametric regression models for EU transport volumes."""

from ..._discover import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
