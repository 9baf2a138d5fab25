"""Daud (1982), *A Forecasting Methodology as Applied to Rubber Prices*."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
