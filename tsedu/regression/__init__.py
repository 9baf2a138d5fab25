"""Regression on tables: linear, kernel, single-index, gravity and systems of equations."""
