"""Santalova (2009), on semi-parametric regression models for EU transport volumes."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
