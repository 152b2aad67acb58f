"""The algorithms with their real numbers, from `kc.probes.growth`, `row_building` and `butterfly`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from .._charts import BLUE, GREY, Axis, Chart, Lines, LinkedBoxes, Texts, plot_function, signed_colors
from .._phrases import count

Path = list[tuple[float, float]]
_GAP: Path = [(math.nan, math.nan)]
_EMPTY = "#80808030"


def _short(value: float) -> str:
    """Two decimals in few characters."""
    return f"{round(value, 2) + 0.0:.2f}".replace("0.", ".", int(abs(value) < 0.995)).replace("-", "−")


def _term(value: float) -> str:
    return f"{value:.3f}" if value >= 0 else f"(−{-value:.3f})"


def arithmetic(cell: dict[str, float], inputs: np.ndarray) -> str:
    """How one number of a `butterfly` comes from the numbers of the step before."""
    terms = (f"{_term(cell[f'{side}_weight'])} × {_term(inputs[int(cell[side])])}" for side in ("first", "second"))
    return f"{' + '.join(terms)} ≈ {_term(cell['value']).strip('()')}"


class _Board:
    """Cells with numbers in them; y runs downwards."""

    def __init__(self, width: float, height: float, font: int) -> None:
        self.lines, self.boxes, self.texts = Lines(), LinkedBoxes(), Texts()
        self._width, self._height, self._font = width / 2, height / 2, font

    def outline(self, x: float, y: float) -> Path:
        return [(x + a * self._width, y + b * self._height) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]

    def wire(self, k: int, source: float, place: float) -> Path:
        """The outline of a number in the column before `k`, and its line to a number in that column."""
        return [*self.outline(k - 1, source), *_GAP, (k - 0.75, source), (k - 0.25, place), *_GAP]

    def cells(self, x: object, y: object, values: np.ndarray, peak: float, tips: list[str], paths: list[Path]) -> None:
        self._boxes(x, y, signed_colors(values, peak, 0.6), tips, paths)
        if self._font:
            self.texts.add(x, y, [_short(value) for value in values], "#111111", size=self._font)

    def blanks(self, x: object, y: np.ndarray) -> None:
        self._boxes(x, y, _EMPTY, "not computed yet", [[]] * len(y))

    def _boxes(self, x: Any, y: Any, color: Any, tip: Any, paths: list[Path]) -> None:
        x, y = np.asarray(x, float), np.asarray(y, float)
        self.boxes.add(x - self._width, x + self._width, y - self._height, y + self._height, color, tip)
        self.boxes.link(paths)

    def chart(self, title: str, x: tuple[float, float], y: tuple[float, float], height: int) -> Chart:
        layers = (self.lines, self.boxes, self.texts)
        return Chart(title, Axis("", x, visible=False), Axis("", y[::-1], visible=False), layers, height)


def _at(data: pd.DataFrame, step: int) -> pd.DataFrame:
    return data[data["step"] == step]


def _waiting(title: str) -> Chart:
    return _Board(1, 1, 0).chart(title, (0, 1), (0, 1), 420)


@plot_function
def growth(data: pd.DataFrame | None, step: int) -> Chart:
    """Draw the codebook after some of its factors. Pointing at an entry shows where it comes from.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.growth`.
    step : int
        The last step to show, from 0 to K.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    if data is None:
        return _waiting("The codebook")
    N, n, now = int(data["row"].max()) + 1, 2**step, _at(data, step)
    board = _Board(0.96, 0.94, {2: 20, 4: 18, 8: 14}.get(N, 0))
    rows, cols, values, half = now["row"].to_numpy(), now["col"].to_numpy(), now["value"].to_numpy(), max(n // 2, 1)
    names = (("cos θ", "sin θ"), ("sin θ", "−cos θ"))
    before = _at(data, max(step - 1, 0))["value"].to_numpy().reshape(half, half)

    def tip(row: int, col: int, value: float) -> str:
        product = f"{names[row // half][col // half]} × {_term(before[row % half, col % half])} = " if step else ""
        return f"row {row}, column {col}\n{product}{value:.3f}"

    tips = list(map(tip, rows, cols, values))
    twins = [(0, 0), (half, 0), (0, half), (half, half)][: 4 if step and N <= 16 else 0]
    paths = [
        [point for a, b in twins for point in board.outline(c % half + a, r % half + b) + _GAP]
        for r, c in zip(rows.tolist(), cols.tolist(), strict=True)
    ]
    board.cells(cols, rows, values, float(np.abs(values).max()), tips, paths)
    down, across = np.indices((N, N)).reshape(2, -1)
    later = np.maximum(down, across) >= n
    board.blanks(across[later], down[later])
    if step:
        board.lines.segments(
            [half - 0.5, -0.5], [-0.5, half - 0.5], [half - 0.5, n - 0.5], [n - 0.5, half - 0.5], GREY, 4
        )
    limits = -0.6, N - 0.4
    return board.chart(f"After {count(step, 'factor')}: {n} × {n}", limits, limits, 380 if N < 16 else 520)


def _column_board(N: int) -> _Board:
    return _Board(0.5, 0.86, 15 if N <= 8 else 13)


def _column_chart(board: _Board, title: str, K: int, heads: list[str], right: float = 0.4) -> Chart:
    top = 0.5 + 2**K / 14
    board.texts.add(np.arange(K + 1), -0.5 - 0.5 * top, heads, GREY, size=15 if K < 5 else 13)
    return board.chart(title, (-0.35 - 0.06 * K, K + right), (-0.5 - top, 2**K - 0.3), max(420, 20 * 2**K + 90))


@plot_function
def row_building(data: pd.DataFrame | None, step: int) -> Chart:
    """Draw Algorithm 1 from left to right, where each bit doubles the vector. Pointing at a number shows its product.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.row_building`.
    step : int
        The last step to show, from 0 to K.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    if data is None:
        return _waiting("Algorithm 1")
    K = int(data["step"].max())
    board, heads = _column_board(2**K), ["start"]
    board.cells([0], 0, np.ones(1), 1, ["the start: 1"], [[]])
    for k in range(1, K + 1):
        now, before, place = _at(data, k), _at(data, k - 1)["value"].to_numpy(), np.arange(2**k)
        heads.append(f"bit {k - 1}: {now['bit'].iloc[0]}")
        if k > step:
            board.blanks(k, place)
            continue
        source = place % len(before)
        board.lines.segments(k - 0.75, source, k - 0.25, place, BLUE if k == step else "#80808080", 1.5)
        tips = [
            f"{_term(w)} × {_term(before[s])} = {v:.3f}"
            for w, s, v in zip(now["weight"], source, now["value"], strict=True)
        ]
        paths = [board.wire(k, s, p) for p, s in enumerate(source.tolist())]
        board.cells(k, place, now["value"].to_numpy(), 1, tips, paths)
    return _column_chart(board, "Algorithm 1: a row from its bits", K, heads)


@plot_function
def butterfly(data: pd.DataFrame | None, step: int) -> Chart:
    """Draw Algorithm 2 from left to right. Pointing at a number shows the two from which it is made.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.butterfly`.
    step : int
        The last step to show, from 0 to K.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    if data is None:
        return _waiting("Algorithm 2")
    K, peak = int(data["step"].max()), float(data["value"].abs().max())
    board, place = _column_board(2**K), np.arange(2**K)
    u = _at(data, 0)["value"].to_numpy()
    board.cells(0, place, u, peak, [f"u[{p}] = {value:.2f}" for p, value in enumerate(u)], [[] for _ in place])
    for k in range(1, K + 1):
        now, before = _at(data, k), _at(data, k - 1)["value"].to_numpy()
        color = BLUE if k == step else "#80808080" if k < step else "#80808030"
        for side in ("first", "second"):
            board.lines.segments(k - 0.75, now[side].to_numpy(), k - 0.25, place, color, 1.5)
        if k > step:
            board.blanks(k, place)
            continue
        cells = now.to_dict("records")
        paths = [board.wire(k, c["first"], c["position"]) + board.wire(k, c["second"], c["position"]) for c in cells]
        board.cells(k, place, now["value"].to_numpy(), peak, [arithmetic(cell, before) for cell in cells], paths)
    if step == K:
        best = int(_at(data, K)["value"].to_numpy().argmax())
        frame = np.array(board.outline(K, best))
        board.lines.add(frame[:, 0], frame[:, 1], BLUE, 7)
        board.texts.add(K + 0.29, best, f"row {best}", BLUE, "left", 15)
    board.texts.add(np.full(2**K, -0.3), place, [str(p) for p in place], GREY, "right", 13)
    heads = ["noisy u", *(f"θ{K - k}" for k in range(1, K)), "θ0: scores"]
    return _column_chart(board, "Algorithm 2: every score at once", K, heads, 0.45 + 0.14 * K)
