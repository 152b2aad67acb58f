"""The Compose view."""

import json
from functools import partial
from typing import Any

from markupsafe import Markup

from ... import plots
from ..._charts import Chart
from ..._phrases import shorten
from ..._plots.symbols import noise_floor
from ..._state import ANGLES, EXAMPLES, Settings, limits
from ..._view_support.parts import Part, Work
from ..._view_support.view import View
from ..._view_support.wording import nearest
from ..._widgets import Player, Refusal, Ui, inputs, offer, tag
from ..._work import CodebookSpec, Composition, Results, Values
from . import remedies
from .remedies import Attempt
from .text import roles_in, slips

_TYPED = "expression"  # in `Settings.kept`
_BLANK = " "  # an empty setting stands for the first example
_CAPTION = (
    "* or ⊛ binds, + adds, * ~ unbinds, and ** binds a symbol with itself. A line such as x = … names a part. Any "
    "other name is a value, and takes a row of the codebook, unless it is listed as a role. The noise floor is "
    "that of random vectors; krop's uneven rows pass it more often. Not from the paper."
)
_ACCIDENT = (
    "“{part}” is a new vector. Its similarity of {cosine:.2f} to {name} is an accident of {codebook}'s uneven rows: "
    "with golay it is like no symbol."
)


def _chart(parts: Values, N: int, part: int) -> Chart:
    return plots.nearest_symbols.chart(parts.rows, N, part)


def _is_false_match(best: Any, golays: Values, floor: float) -> bool:
    """Whether a part's best row passes the noise floor only because the codebook's rows are uneven."""
    if not golays or best.cosine <= floor:
        return False
    return bool(golays.rows["cosine"][golays.rows["part"] == best.part].max() <= floor)


class ComposeView(View):
    """An expression over symbols, and the names that each of its parts is nearest to. This is not from the paper.

    Give it the settings `expression` and `roles`. Its `data` has the rows of `kc.probes.composition`, and its plot is
    "symbols".

    Like every view, it has `wait`, `save` and `close`, and its `data`, `summary` and `progress` fire as results arrive.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all.
    """

    key = "compose"
    group = "Your data"
    follows = ("K", "codebook", "seed", *ANGLES, "expression", "roles", "part")

    def _prepare(self) -> None:
        self._player = Player(self.settings, self._runner.clock, "part", 1.8, self._last_part)

    def _last_part(self) -> int:
        rows = self._runner.results()["parts"].rows
        return 0 if rows is None else int(rows["part"].max())

    def _text(self) -> str:
        return str(self.settings.expression or next(iter(EXAMPLES.values())))

    def _own(self) -> Attempt:
        return Attempt(self._text(), roles_in(self.settings.roles), self.settings.codebook)

    def _call(self, attempt: Attempt) -> Composition:
        own = self._book()
        book = own if attempt.codebook == own.name else CodebookSpec.of(attempt.codebook, own.K, (), 0)
        return Composition(book, self.settings.seed, attempt.expression, attempt.roles)

    def _plan(self) -> Work:
        if not self._text().strip():
            self._attempts = []
            return {}
        self._attempts = remedies.attempts(self._own())
        guesses = {repr(attempt): self._call(attempt).guesses() for attempt in self._attempts}
        return {"parts": Part(self._call(self._own())), **guesses}

    def _on_golay(self, results: Results) -> Values:
        """Where rows make bad keys, this tells whether that matters."""
        return results[repr(self._own()._replace(codebook="golay"))]

    def _show(self, expression: str, roles: str, **more: Any) -> None:
        self._player.pause()
        self.settings.param.update(expression=expression, roles=roles, part=limits.LAST_ROUND, **more)

    def _type(self, expression: str, roles: str, **more: Any) -> None:
        """The tab keeps it, so that an example or a link does not take it away."""
        try:
            Settings(expression=expression, roles=roles)
        except ValueError as error:
            raise Refusal(str(error)) from None
        self._show(expression or _BLANK, roles, **more)
        if expression and expression not in EXAMPLES.values():
            self.settings.keep(_TYPED, json.dumps([expression, roles]))

    def _submit(self, form: dict[str, str]) -> None:
        self._type(form["expression"].replace("\r\n", "\n").strip(), form["roles"].strip())

    def _tools(self, ui: Ui) -> list[Any]:
        s = self.settings
        choices = {name: (expression, s.param.roles.default) for name, expression in EXAMPLES.items()}
        if _TYPED in s.kept:
            choices["Yours"] = json.loads(s.kept[_TYPED])
        return [
            ui.button(name, partial(self._show, expression, roles), "example", aria_pressed=expression == self._text())
            for name, (expression, roles) in choices.items()
        ]

    def _step(self, direction: int) -> None:
        self._player.advance(direction)

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        N = 2 ** self._book().K
        arguments = results["parts"], N, self._player.now
        has_plot = bool(self._parts) and not results.errors
        plot = has_plot and ui.plot("symbols", _chart, *arguments, without=("expression", "roles"))
        left = tag(".card.stack", self._form(ui), self._steps(ui, results))
        return [
            self._remedy(ui, results),
            tag(".row", left, plot),
            not ui.presenting and ui.prose(".caption", _CAPTION),
        ]

    def _form(self, ui: Ui) -> list[Markup]:
        box = tag("textarea", self._text().strip(), name="expression", rows=5, **inputs.AS_TYPED)
        roles = tag("input", type="text", name="roles", value=self.settings.roles, **inputs.AS_TYPED)
        form = tag(
            "form.pair-form",
            tag("label.field.wide", tag("span", "Expression"), box),
            tag("label.field", tag("span", "Roles"), roles),
            tag("button.primary", "Compute"),
            data_act=ui.act("expression", self._submit),
        )
        return [form, ui.refusal("expression", "remedy")]

    def _steps(self, ui: Ui, results: Results) -> list[Markup]:
        rows = results["parts"].rows
        if rows is None:
            return []
        floor = noise_floor(2 ** self._book().K)
        buttons = [
            ui.button(
                [
                    tag("code", shorten(best.text, 90)),
                    tag(
                        "b",
                        "new"
                        if best.cosine <= floor or _is_false_match(best, self._on_golay(results), floor)
                        else f"≈ {best.name}",
                    ),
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
        return f"plots.nearest_symbols(data, {2 ** self._book().K}, {self._player.now})" if self._parts else ""

    def _sentence(self, results: Results) -> str:
        rows = results["parts"].rows
        if not self._parts:
            return "Type an expression, or pick an example."
        if rows is None:
            return "The expression cannot be computed." if results.errors else ""
        book = self._book()
        best = next(rows[rows["part"] == self._player.now].itertuples())
        if _is_false_match(best, self._on_golay(results), noise_floor(2**book.K)):
            part = shorten(best.text.partition(" = ")[0], 50)
            return _ACCIDENT.format(part=part, cosine=best.cosine, name=best.name, codebook=book.name)
        return nearest(rows, self._player.now, 2**book.K)

    def _notes(self, results: Results) -> list[str]:
        own = self._own()
        return super()._notes(results) + slips(own.expression, own.roles)

    def _remedy(self, ui: Ui, results: Results) -> Markup | None:
        """The first change that gives a far clearer answer than the visitor got."""
        own, ours, floor = self._own(), remedies.values(results["parts"]), noise_floor(2 ** self._book().K)
        for attempt in self._attempts if results.complete else ():
            theirs = remedies.values(results[repr(attempt)])
            is_guess = attempt.expression != own.expression
            if remedies.is_better(ours, theirs, floor) and not (is_guess and remedies.clear_answer(ours, floor)):
                words, label = remedies.describe(own, attempt, theirs.index[0])
                take = partial(self._type, attempt.expression, ", ".join(attempt.roles), codebook=attempt.codebook)
                is_allowed = attempt.codebook == own.codebook or ui.shows("codebook")
                return offer(words, is_allowed and ui.button(label, take, "live-only", "remedy"))
        return None
