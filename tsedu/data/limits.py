"""How much the reader accepts. Each limit is checked before the work that it guards."""

from ..errors import DataError

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 250_000_000
CELLS = 20_000_000
COLUMNS = 20_000
PERIODS = 5_000_000


def within(size: int, limit: int, what: str, unit: str) -> None:
    """Refuse a size above its limit."""
    if size > limit:
        raise DataError(
            f"{what} is over the reader's limit of {limit:,} {unit}. Save only the rows and "
            "columns that you need, or load the data with pandas and pass the result to tsedu."
        )
