"""Settings shared by the tests, the docstring examples and the notebooks."""

import os
import socket
from contextlib import suppress
from itertools import cycle, islice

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


def pytest_configure():
    """Give each parallel worker its own ports, or two kernels starting at once may pick the same."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        from jupyter_client.connect import LocalPortCache

        first = 20_000 + 150 * (int(worker.removeprefix("gw")) % 80)
        ports = cycle(range(first, first + 150))

        def free_port(cache, ip):
            for port in islice(ports, 150):
                with socket.socket() as probe, suppress(OSError):
                    probe.bind((ip, port))
                    return port
            return any_port(cache, ip)

        any_port, LocalPortCache.find_available_port = LocalPortCache.find_available_port, free_port
