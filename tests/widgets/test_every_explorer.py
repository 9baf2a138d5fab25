import pytest
from sweeping import sweep

from tsedu import widgets

EXPLORERS = [name for name in widgets.__all__ if name.endswith("_explorer")]


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_control_responds_across_its_range(name):
    assert sweep(getattr(widgets, name)()) == []
