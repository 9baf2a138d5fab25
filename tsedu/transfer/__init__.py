"""One series driven by another: spurious regression, prewhitening and transfer functions."""
