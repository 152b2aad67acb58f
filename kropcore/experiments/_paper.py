"""The grids behind the paper's four figures, as its authors' scripts have them."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

import pandas as pd

from .._codebooks import CODEBOOKS
from .._memories import STRATEGIES
from ._sweep import run_points

_LARGEST_DENSE_K = 12


class PaperGrids(NamedTuple):
    timing_K: int = 15
    repeats: int = 30
    capacity_K: int = 15
    capacity_trials: int = 30
    mutable_K: int = 15
    mutable_M: tuple[int, ...] = (4, 16, 64, 256)
    mutable_trials: int = 10

    def capacity(self, seed: int, progress: Callable[[float], None]) -> pd.DataFrame:
        points = [
            {"codebook": name, "K": K, "M": 2**j, "trials": self.capacity_trials, "seed": seed}
            for (name, kind), K in product(CODEBOOKS.items(), range(2, self.capacity_K + 1))
            if kind.from_paper and (K <= _LARGEST_DENSE_K or not kind.dense)
            for j in range(min(K - 2, 10) + 1)
        ]
        return run_points("capacity", points, progress=progress)

    def mutable(self, fig3: Iterable[tuple[int, int]], seed: int, progress: Callable[[float], None]) -> pd.DataFrame:
        sizes = {*fig3, *product(range(2, self.mutable_K + 1), self.mutable_M)}
        points = [
            {"strategy": strategy, "K": K, "M": M, "steps": 30, "trials": self.mutable_trials, "seed": seed}
            for strategy, (K, M) in product(STRATEGIES, sorted(sizes))
            if K <= _LARGEST_DENSE_K or strategy == "cleanup"
        ]
        return run_points("mutable", points, progress=progress)
