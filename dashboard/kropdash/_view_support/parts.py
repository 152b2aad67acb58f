"""The calls of the engine whose rows are a view's data."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from .._work import Call, Priority, Results, Task, keywords


class Part(NamedTuple):
    call: Call
    labels: dict[str, Any] | None = None
    """Columns that mark its rows in the view's data."""
    priority: Priority = Priority.USUAL
    first: int | None = None
    """The M of its grid that the opening sentence needs."""

    def tasks(self) -> list[Task]:
        return self.call.tasks(self.priority, self.first)


Work = Mapping[str, Part | list[Task]]
"""What a view computes, by name. The rows of each `Part` go into its data, and plain tasks are only for its screen."""


def parts_table(parts: Mapping[str, Part], results: Results) -> pd.DataFrame:
    """Until there are rows it has the columns that are known beforehand, so that a function of it can start at once."""
    frames = [
        outcome.rows.assign(**part.labels or {})
        for name, part in parts.items()
        for outcome in results[name]
        if len(outcome.table)
    ]
    frames = frames or [part.call.empty().assign(**part.labels or {}) for part in parts.values()]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def parts_code(parts: Mapping[str, Part]) -> str:
    """Lines that make `parts`, a dict of tables."""
    lines = ""
    for name, part in parts.items():
        labelling = f".assign({keywords(part.labels)})" if part.labels else ""
        lines += f"    {name!r}: {part.call.code()}{labelling},\n"
    preamble = "".join(part.call.preamble() for part in parts.values())
    return f"{preamble}parts = {{\n{lines}}}\n"


def curves_code(names: Mapping[str, str], parts: Mapping[str, Part], plot: str) -> str:
    """An expression for the rows of the parts "<plot> <curve>", each with its curve's name as its `series`."""
    series = {f"{plot} {curve}": name for curve, name in names.items()}
    tables = [f"    parts[{part!r}].assign(series={name!r}),\n" for part, name in series.items() if part in parts]
    return f"pd.concat([\n{''.join(tables)}])"
