"""The charts of Words, from whatever has arrived."""

from dataclasses import replace

import pandas as pd

from ... import plots
from ..._charts import Chart
from ..._work import Values


def rounds(reads: Values) -> pd.DataFrame | None:
    """Those of the joint read, once it has been made."""
    return reads.one.recall if reads and "round" in reads.one.recall else None


def path(arrived: Values, stored: str | None, joint: str | None) -> Chart:
    return plots.read_path.chart(arrived.one[0] if arrived.one else None, stored, joint=joint)


def fading(arrived: Values, zeroed: float, is_saved: bool) -> Chart:
    chart = plots.fading.chart(arrived.one, zeroed)
    return replace(chart, y=replace(chart.y, label="keys read as if undamaged")) if is_saved else chart


def recovery(reads: Values, shown: int, is_saved: bool) -> Chart:
    """A saved memory does not know its pairs, so its rounds are compared with the last."""
    table = rounds(reads)
    if table is None or not is_saved:
        return plots.recovery.chart(table, shown)
    as_at_the_end = table["read"] == table.groupby("key")["read"].transform("last")
    chart = plots.recovery.chart(table.assign(right=as_at_the_end), shown)
    return replace(chart, y=replace(chart.y, label="keys read as at the end"))
