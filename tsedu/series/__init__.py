"""Checks, transforms, differences and correlations: what comes before any model."""
