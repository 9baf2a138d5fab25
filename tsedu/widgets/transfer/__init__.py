"""Explorers for spurious regression, Marquardt's method and transfer functions."""
