"""Explorers: controls that redraw a picture at once."""

from .._discover import attach

__getattr__, __dir__, __all__ = attach(__name__, __file__)
