"""A view whose data is the rows of some calls of the engine."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from .._work import Call, Plan, Priority, Results, keywords
from .view import View


class Part(NamedTuple):
    call: Call
    labels: dict[str, Any] | None = None
    """Columns that mark its rows in the view's data."""
    priority: Priority = Priority.USUAL
    first: int | None = None
    """The M of its grid that the opening sentence needs."""


class ExperimentView(View):
    def _parts(self) -> dict[str, Part]:
        raise NotImplementedError

    def _plan(self) -> Plan:
        self._planned = self._parts()
        return {name: part.call.tasks(part.priority, part.first) for name, part in self._planned.items()}

    def _table(self, results: Results) -> pd.DataFrame:
        frames = [
            outcome.rows.assign(**part.labels or {})
            for name, part in self._planned.items()
            for outcome in results[name]
            if len(outcome.table)
        ]
        return pd.concat(frames, ignore_index=True) if frames else self._empty_table()

    def _empty_table(self) -> pd.DataFrame:
        """With the columns that are known beforehand, so that a function of `data` can start at once."""
        tables = [part.call.empty().assign(**part.labels or {}) for part in self._planned.values()]
        return pd.concat(tables) if tables else pd.DataFrame()

    def _code(self) -> str:
        return self._parts_code(self._planned) + "data = pd.concat(parts.values(), ignore_index=True)\n"

    def _parts_code(self, parts: dict[str, Part]) -> str:
        """Lines that make `parts`, a dict of tables."""
        lines = ""
        for name, part in parts.items():
            labelling = f".assign({keywords(part.labels)})" if part.labels else ""
            lines += f"    {name!r}: {part.call.code()}{labelling},\n"
        preamble = "".join(part.call.preamble() for part in parts.values())
        return f"{preamble}parts = {{\n{lines}}}\n"


def joined_code(names: Iterable[str]) -> str:
    """An expression for the rows of those parts."""
    return f"pd.concat([parts[name] for name in {list(names)}])"
