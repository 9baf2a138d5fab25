"""Settings shared by the tests, the docstring examples and the notebooks."""

import os

os.environ.pop("JPY_SESSION_NAME", None)
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")  # the matrices are small, and the tests run in parallel

from hypothesis import settings  # noqa: E402

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collectstart(collector):
    """Each HTML output has a plain-text twin, and that is the one nbval compares."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
