"""Tables as CSV files that a spreadsheet opens safely."""

from typing import Any

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe; non-ASCII text gets a BOM."""
    text_columns = table.select_dtypes(exclude=["number", "bool"]).columns
    safe = {name: pd.Series(map(_as_text, table[name]), table.index, dtype=object) for name in text_columns}
    text = table.assign(**safe).to_csv(index=False)
    return str(text).encode("utf-8" if text.isascii() else "utf-8-sig", "replace")
