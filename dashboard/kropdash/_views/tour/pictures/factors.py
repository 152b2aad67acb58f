"""One factor of the codebook, by hand. The names are those of Steps."""

from typing import ClassVar

import numpy as np
from markupsafe import Markup

import kropcore as kc

from ...._widgets import tag
from ...._work import Call, CodebookSpec, Probe
from .base import Picture, Reading, Rows
from .boards import number, still_strip

THETAS = tuple(kc.schedule("uniform", 10)[2::-1].tolist())  # the outermost, 33°, plainly mixes
WIRING = Probe("butterfly", thetas=THETAS, i=5)


def _line(kind: str, label: str, *blocks: np.ndarray) -> Markup:
    strips = [still_strip(block, 2, role="cell") for block in blocks]
    return tag(f".line.{kind}", tag(".label", label, role="rowheader"), strips, role="row")


def _head(*titles: str) -> Markup:
    headers = [tag("b", title, role="columnheader") for title in titles]
    return tag(".line.head.apart", tag(".label", role="cell"), headers, role="row")


class Halving(Picture):
    """The first level of a clean-up at N = 8."""

    uses = ()
    facts: ClassVar[tuple[str, ...]] = ("products",)
    sliders = ()
    has_ghost = False
    count = 0
    drawn_by = "plots.butterfly(data, 1)"

    def calls(self) -> dict[str, Call]:
        return {"wiring": WIRING}

    def board(self, rows: Rows) -> Markup | None:
        if rows["wiring"] is None:
            return None
        (x, y), mixes = (rows["wiring"].query(f"step == {step}")["value"].to_numpy().reshape(2, -1) for step in (0, 1))
        cos, sin = kc.factors(THETAS)[-1, 0]
        return tag(
            ".strips.halves",
            _head("x, the first half", "y, the second half"),
            _line("plain", "the read, u", x, y),
            _head(f"c x, with c = cos θ = {number(cos, 2)}", f"s x, with s = sin θ = {number(sin, 2)}"),
            _line("plain", f"{2 * len(x)} products", cos * x, sin * x),
            _head("+ s y", "− c y"),
            _line("plain", f"{2 * len(y)} more", sin * y, -cos * y),
            _head("= the first mix", "= the second mix"),
            _line("total", "one level", *mixes),
            role="table",
        )

    def read(self, rows: Rows) -> Reading:
        N = int((rows["wiring"]["step"] == 1).sum())
        text = (
            f"At N = {N}, one level takes {2 * N} multiplications, and leaves two clean-ups of {N // 2} numbers each."
        )
        return Reading(text, {"products": 2 * N})


class Orthogonal(Halving):
    """The four rows that grow from two, and their dot products."""

    facts = ("largest",)

    def calls(self) -> dict[str, Call]:
        return {"window": Probe("window", book=CodebookSpec.of("krop", 2, THETAS[1:], 0))}

    def plot_code(self) -> str:
        return f"plots.heatmap({self.calls()['window'].code()})"

    def board(self, rows: Rows) -> Markup | None:
        if rows["window"] is None:
            return None
        matrix = self._matrix(rows)
        names = ("(c h, s h)", "(c g, s g)", "(s h, −c h)", "(s g, −c g)")
        lines = [_line("plain", *each) for each in zip(names, matrix, matrix @ matrix.T, strict=True)]
        head = _head("Four rows, grown from h and g", "Its dot product with each row")
        return tag(".strips.halves", head, lines, role="table")

    def read(self, rows: Rows) -> Reading:
        matrix = self._matrix(rows)
        largest = float(np.abs(matrix @ matrix.T - np.eye(len(matrix))).max())
        h, g, (c, s) = ([number(each, 2) for each in row] for row in (*kc.factors(THETAS)[1], kc.factors(THETAS)[2, 0]))
        text = (
            f"Here h = ({', '.join(h)}), g = ({', '.join(g)}), c = {c} and s = {s}. Each long row's dot product is 1 "
            f"with itself, and {largest:.2f} with every other."
        )
        return Reading(text, {"largest": largest})

    def _matrix(self, rows: Rows) -> np.ndarray:
        return rows["window"]["value"].to_numpy().reshape(4, 4)
