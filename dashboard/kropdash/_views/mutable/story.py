"""The trial on show as a story: keys are countries, and rows are cities. The names are only labels."""

import tomllib
from collections import Counter
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

import kropcore as kc
from kropcore.support import CodebookCache, Setup, reads_without_residue

from ..._state import numbered_pair
from ..._work import Steps, Values, shared_codebook

_CITIES = tomllib.loads(files("kropdash").joinpath("data/cities.toml").read_text("utf-8"))


def key_name(key: int) -> str:
    return numbered_pair(key)[0]


class Names:
    """Those of the rows in a `history`, up to some step. A row keeps the name under which it was first stored."""

    def __init__(self, history: pd.DataFrame) -> None:
        self._cities: dict[int, str] = {}
        for key, row in enumerate(history["values"].iloc[0].tolist()):
            self._cities.setdefault(row, numbered_pair(key)[1])
        moves: Counter[int] = Counter()
        for key, row in zip(history["key"].tolist()[1:], history["new"].tolist()[1:], strict=True):
            country, capital = numbered_pair(key)
            cities = _CITIES.get(country, [])
            self._cities.setdefault(
                row, cities[moves[key]] if moves[key] < len(cities) else f"{capital} {moves[key] + 2}"
            )
            moves[key] += 1

    def row(self, row: int) -> str:
        return self._cities.get(row, "an unused row" if row >= 0 else "nothing")


def names_at(history: Values, step: int) -> Names | None:
    """None, until the history has come that far."""
    return Names(history.rows.iloc[: step + 1]) if history and step < len(history.rows) else None


def perfect_reads(setup: Setup, step: int, _kind: type[kc.Codebook]) -> Steps:
    """A task: what each key would read as after that step, had every subtraction been exact."""
    for reads in reads_without_residue(setup, step, CodebookCache(shared_codebook)):
        yield (0.5, None) if reads is None else (1.0, reads)


def harmed(state: pd.Series, perfect: Any) -> np.ndarray:
    """Which keys read wrong only because of the residue. Any other wrong key fails by ordinary crosstalk."""
    return (state["reads"] != state["values"]) & (perfect.reads == state["values"])
