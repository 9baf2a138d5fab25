"""Montasser (1983), *Predicting the National Freight Transport Demand*."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
