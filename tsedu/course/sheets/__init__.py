"""The exercises: one module for each sheet, each with a list named ``EXERCISES``."""
