"""The papers' result tables, exactly as printed."""

import pandas as pd

from ..bundle import bundled
from ..series.checks import one_of


def printed(paper: str, table: str) -> pd.DataFrame:
    """A table as printed, errors included, such as ``printed("myanmar", "forecasts")``.

    The values are model-transcribed from scanned text, so a misprint cannot always be told from
    a scanning fault.
    """
    folder = bundled("datasets", "printed")
    one_of(paper, "paper", sorted(p.name for p in folder.iterdir() if p.is_dir()))
    one_of(table, "table", sorted(p.stem for p in (folder / paper).glob("*.csv")))
    return pd.read_csv(folder / paper / f"{table}.csv", dtype={"table": str}, encoding="utf-8")
