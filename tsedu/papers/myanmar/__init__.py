"""Mya Thanda (1997), *Seasonal Models for Monthly Transport Time Series of Myanmar*."""

from ..._discover import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
