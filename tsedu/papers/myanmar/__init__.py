"""Mya Thanda (1997), *Seasonal Models for Monthly Transport Time Series of Myanmar*."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
