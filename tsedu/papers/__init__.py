"""Each paper's printed tables, its private conventions, and how they compare with ours."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submodules={"rubber", "myanmar", "egypt", "eu"},
    submod_attrs={"comparison": ["compare", "Comparison"], "tables": ["printed"]},
)
