"""Keeping the answer of a joint read, which takes far longer than a single one."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .joint import JointRead


class Decoded(NamedTuple):
    rows: dict[str, int]
    verified: bool


class LastDecoded:
    """Reuses an answer only while the trace, the keys and the options stay. Users may change a trace in place."""

    def __init__(self) -> None:
        self._trace = np.empty(0)
        self._options: Hashable = None
        self._answer = Decoded({}, verified=False)

    def get(
        self, trace: Array, keys: list[str], options: Hashable, rounds: Callable[[], Iterator[JointRead]]
    ) -> Decoded:
        if not np.array_equal(self._trace, trace) or list(self._answer.rows) != keys or options != self._options:
            last = deque(rounds(), maxlen=1)[0]
            self._answer = Decoded(dict(zip(keys, last.rows.tolist(), strict=True)), last.verified)
            self._trace = trace.copy()
            self._options = options
        return self._answer
