"""A view whose data is the rows of some calls of the engine."""

from typing import Any, NamedTuple

import pandas as pd

from .._work import Call, Plan, Results, Turn, keywords
from .base import View


class Part(NamedTuple):
    call: Call
    labels: dict[str, Any] | None = None
    """Columns that mark its rows in the view's data."""
    turn: Turn = Turn.USUAL
    first: dict[str, Any] | None = None
    """The point of its grid that the opening sentence needs."""


class ExperimentView(View):
    def _parts(self) -> dict[str, Part]:
        raise NotImplementedError

    def _plan(self) -> Plan:
        return {name: part.call.tasks(part.turn, part.first) for name, part in self._parts().items()}

    def _table(self, results: Results) -> pd.DataFrame:
        frames = [
            outcome.rows.assign(**part.labels or {})
            for name, part in self._parts().items()
            for outcome in results[name]
        ]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()

    def _code(self) -> str:
        lines = ""
        for part in self._parts().values():
            labelling = f".assign({keywords(part.labels)})" if part.labels else ""
            lines += f"    {part.call.code()}{labelling},\n"
        setup = "".join(part.call.setup() for part in self._parts().values())
        return (
            f"import pandas as pd\n\nimport kropcore as kc\n\n{setup}data = pd.concat([\n{lines}], ignore_index=True)\n"
        )
