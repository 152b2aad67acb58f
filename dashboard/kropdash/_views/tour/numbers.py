"""A view's own numbers, which an exercise may ask for or set a goal on. Each is read off a finished view."""

from collections.abc import Callable
from typing import Any

import pandas as pd

import kropcore as kc

from ..._state import limits
from ..._view_support.view import View

Number = Callable[[View], Any]


def _zeros(view: View) -> Any:
    """All of krop's rows have the same share, and a zoom must not change it."""
    s = view.settings
    if not kc.CODEBOOKS[s.codebook].takes_angles:
        return (view.data["value"] == 0).mean()
    return (kc.codebook(s.codebook, s.K, thetas=s.angles()).rows(0) == 0).mean()


def _rates_at_M(view: View, series: str) -> pd.Series:
    rows = view.data
    is_wanted = (rows["plot"] == "M") & (rows["M"] == view.settings.M) & rows["series"].str.startswith(series)
    return rows["retrieval_rate"][is_wanted]


def _own_rates(view: View) -> pd.Series:
    return _rates_at_M(view, view.settings.codebook)


def _rate_after(view: View, overwrites: int) -> Any:
    rows = view.data
    is_wanted = (rows["plot"] == "fig3") & (rows["strategy"] == view.settings.strategy) & (rows["step"] == overwrites)
    return rows["retrieval_rate"][is_wanted].mean()


def _rate_under(view: View, binding: str) -> Any:
    rows = view.data
    return rows["retrieval_rate"][(rows["part"] == "your schedule") & (rows["binding"] == binding)].mean()


_OF_EVERY_VIEW: dict[str, Number] = {
    "K": lambda view: view.settings.K,
    "N": lambda view: 2**view.settings.K,
    "M": lambda view: view.settings.M,
}
_OF_ONE_VIEW: dict[str, dict[str, Number]] = {
    "words": {
        "pairs": lambda view: len(view.data),
        "right": lambda view: view.data["right"].sum(),
        "wrong": lambda view: len(view.data) - view.data["right"].sum(),
        "erased": lambda view: view.settings.zeroed,
    },
    "codebook": {"zeros": _zeros},
    "steps": {
        "krop": lambda view: 2 * view.settings.levels * 2**view.settings.levels,
        "direct": lambda view: 4**view.settings.levels,
    },
    "capacity": {
        "rate": lambda view: _own_rates(view).mean(),
        "success": lambda view: (_own_rates(view) == 1).mean(),
        "lead": lambda view: _own_rates(view).mean() - _rates_at_M(view, "pinned").mean(),
    },
    "mutable": {
        "first": lambda view: _rate_after(view, 0),
        "last": lambda view: _rate_after(view, view.settings.steps),
    },
    "angles": {"hrr": lambda view: _rate_under(view, "hrr"), "map": lambda view: _rate_under(view, "map")},
}
_SHARES = ("erased", "zeros", "rate", "success", "first", "last", "hrr", "map")
RANGES = dict.fromkeys(_SHARES, (0, 1)) | {"lead": (-1, 1), "K": (1, limits.MAX_K), "M": (1, limits.MAX_M)}
"""The others are counts."""


def numbers_of(view: str) -> dict[str, Number]:
    return _OF_ONE_VIEW.get(view, {}) | _OF_EVERY_VIEW
