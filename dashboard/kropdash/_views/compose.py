"""The Compose view: an expression over symbols, and what each of its parts is nearest to."""

import re
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

from .. import plots
from .._charts import Chart
from .._phrases import shorten
from .._plots.symbols import noise_floor
from .._state import ANGLES, EXAMPLES, limits
from .._widgets import Player, Ui, tag, warnings
from .._work import Book, Composition, Plan, Results, Values
from .experiment import ExperimentView, Part
from .wording import K_note, nearest

_ROLE = re.compile(r"(?:\w|[^\0-\x7f\s、，])+")  # \w alone leaves out vowel signs, such as Hindi's
_CAPTION = (
    "* binds, + adds, * ~ unbinds, and ** binds a symbol with itself. A line such as x = … names a part. Any other "
    "name is a value, and takes a row of the codebook, unless it is listed as a role. The noise floor is that of "
    "random vectors; krop's uneven rows pass it more often. Not from the paper."
)
_UNEVEN = (
    "The golay codebook answers {right} clearly here. Unbinding by a value, or by a record of values, uses rows as "
    "keys. The rows of {codebook} have uneven spectra, so that hardly undoes the binding; golay's are nearly flat."
)


def _chart(parts: Values, N: int, part: int) -> Chart:
    return plots.nearest_symbols.chart(parts.rows, N, part)


def _values(parts: Values) -> pd.Series:
    """The whole expression's cosine with each value, the best first."""
    if not parts:
        return pd.Series(dtype=float)
    rows = parts.rows
    return rows[(rows["part"] == rows["part"].max()) & ~rows["role"]].set_index("name")["cosine"]


def _golay_does_better(ours: pd.Series, golays: pd.Series, floor: float) -> bool:
    """Whether golay has a clear answer, and ours is another one or barely the same."""
    if len(ours) < 2 or len(golays) < 2:
        return False
    lead = golays.iloc[0] - golays.iloc[1]
    our_lead = ours[golays.index[0]] - ours.drop(golays.index[0]).max()
    return bool(lead > floor and our_lead < lead / 4)


class ComposeView(ExperimentView):
    """`expression`, on a `kc.Vocabulary` of its names. `data` has the rows of `kc.probes.composition`."""

    key = "compose"
    group = "Build"
    place = 1
    follows = ("K", "codebook", "seed", *ANGLES, "expression", "roles", "part")

    def _prepare(self) -> None:
        self._refusal = ""
        self._player = Player(self.settings, self._runner.clock, "part", 1.8, self._last_part)

    def _last_part(self) -> int:
        rows = self._runner.results()["parts"].rows
        return 0 if rows is None else int(rows["part"].max())

    def _text(self) -> str:
        return str(self.settings.expression or next(iter(EXAMPLES.values())))

    def _call(self, book: Book) -> Composition:
        return Composition(book, self.settings.seed, self._text(), tuple(_ROLE.findall(self.settings.roles)))

    def _parts(self) -> dict[str, Part]:
        return {"parts": Part(self._call(self._book()))}

    def _plan(self) -> Plan:
        """Where rows make bad keys, golay's answer tells whether that matters."""
        book = self._book()
        plan = dict(super()._plan())
        if book.name in ("krop", "sylvester"):
            plan["golay"] = self._call(Book.of("golay", book.K, (), 0)).tasks()
        return plan

    def _pick(self, expression: str) -> None:
        s = self.settings
        self._refusal = ""
        self._player.pause()
        s.param.update(expression=expression, roles=s.param.roles.default, codebook="golay", part=limits.LAST_ROUND)

    def _submit(self, form: dict[str, str]) -> None:
        self._player.pause()
        try:
            expression = form["expression"].replace("\r\n", "\n").strip()
            self.settings.param.update(expression=expression, roles=form["roles"].strip(), part=limits.LAST_ROUND)
            self._refusal = ""
        except ValueError as error:
            self._refusal = str(error)

    def _tools(self, ui: Ui) -> list[Any]:
        return [
            ui.button(name, partial(self._pick, expression), "example", aria_pressed=expression == self._text())
            for name, expression in EXAMPLES.items()
        ]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        plot = ui.plot("symbols", _chart, results["parts"], 2 ** self._book().K, self._player.now)
        left = tag(".card.stack", self._form(ui), self._steps(ui, results["parts"].rows))
        return [tag(".row", left, plot), ui.prose(".caption", _CAPTION)]

    def _form(self, ui: Ui) -> list[Markup]:
        box = tag("textarea", self._text(), name="expression", rows=5, spellcheck="false", autocapitalize="off")
        roles = tag("input", type="text", name="roles", value=self.settings.roles, autocomplete="off")
        form = tag(
            "form.pair-form",
            tag("label.field.wide", tag("span", "Expression"), box),
            tag("label.field", tag("span", "Roles"), roles),
            tag("button.primary", "Compute"),
            data_act=ui.act("expression", self._submit),
        )
        return [form, warnings([self._refusal] if self._refusal else [])]

    def _steps(self, ui: Ui, rows: pd.DataFrame | None) -> list[Markup]:
        if rows is None:
            return []
        floor = noise_floor(2 ** self._book().K)
        buttons = [
            ui.button(
                [
                    tag("code", shorten(best.text, 90)),
                    tag("b", f"≈ {best.name}" if best.cosine > floor else "new"),
                ],
                partial(self._player.go, best.part),
                name=f"part {best.part}",
                aria_pressed=best.part == self._player.now,
            )
            for best in rows.drop_duplicates("part").itertuples()
        ]
        parts = tag(".parts", buttons, role="group", aria_label="The parts, in order")
        return [parts, tag(".live-only", self._player.render(ui))]

    def _plot_code(self) -> str:
        return f"plots.nearest_symbols(data, {2 ** self._book().K}, {self._player.now})"

    def _sentence(self, results: Results) -> str:
        rows = results["parts"].rows
        if rows is None:
            return "The expression cannot be computed." if results.errors else ""
        return nearest(rows, self._player.now, 2 ** self._book().K)

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        book = self._book()
        notes = K_note(s.K, book.K, s.codebook)
        golays = _values(results["golay"])
        if _golay_does_better(_values(results["parts"]), golays, noise_floor(2**book.K)):
            notes.append(_UNEVEN.format(right=golays.index[0], codebook=s.codebook))
        return notes
