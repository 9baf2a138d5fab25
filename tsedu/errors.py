"""The one error that tsedu raises for input it cannot use."""


class DataError(ValueError):
    """Unusable input. The message says what is wrong, where, and what to do next."""
