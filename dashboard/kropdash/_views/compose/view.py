"""The Compose view."""

from functools import partial
from typing import Any

from markupsafe import Markup

from ... import plots
from ..._charts import Chart
from ..._phrases import shorten
from ..._plots.symbols import noise_floor
from ..._state import ANGLES, EXAMPLES, Settings, limits
from ..._view_support.parts import Part, Work
from ..._view_support.subject import Subject
from ..._view_support.view import View
from ..._view_support.wording import nearest
from ..._widgets import Player, Refusal, Ui, inputs, offer, tag
from ..._work import CodebookSpec, Composition, Results, Values
from . import remedies
from .remedies import Attempt
from .text import roles_in, slips

_TYPED = "expression"  # in `Visitor.kept`
_BLANK = " "  # an empty setting stands for the first example
_CAPTION = (
    "* or ⊛ binds, + adds, * ~ unbinds, and ** binds a symbol with itself. A line such as x = … names a part. Any "
    "other name is a value, and takes a row of the codebook, unless it is listed as a role. The noise floor is "
    "that of random vectors; krop's uneven rows pass it more often. Not from the paper."
)
_BY_CHANCE = "Its similarity of {:.2f} to {} could be chance."
_ANALOGY = EXAMPLES["The dollar of Mexico"]
_ON_GOLAY = "Shown on golay: the rows of {} are too uneven for this."


def _chart(parts: Values, N: int, part: int) -> Chart:
    return plots.nearest_symbols.chart(parts.rows, N, part)


class Compose(Subject):
    follows = ("K", "codebook", "seed", *ANGLES, "expression", "roles", "part")

    def _prepare(self) -> None:
        self._player = Player(self.settings, self.runner.clock, "part", 1.8, self._last_part)

    def _last_part(self) -> int:
        rows = self.runner.results()["parts"].rows
        return 0 if rows is None else int(rows["part"].max())

    def _text(self) -> str:
        return str(self.settings.expression or next(iter(EXAMPLES.values())))

    def _limits(self) -> tuple[str, int]:
        codebook, largest_K = super()._limits()
        return "golay" if self._text() == _ANALOGY and codebook in remedies.UNEVEN_CODEBOOKS else codebook, largest_K

    def _is_moved_to_golay(self) -> bool:
        return self._limits()[0] != self.settings.codebook

    def acting(self) -> set[str]:
        return super().acting() - ({"codebook", *ANGLES} if self._is_moved_to_golay() else set())

    def _own(self) -> Attempt:
        return Attempt(self._text(), roles_in(self.settings.roles), self._limits()[0])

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
            self.visitor.keep(_TYPED, [expression, roles])

    def _submit(self, form: dict[str, str]) -> None:
        self._type(form["expression"].replace("\r\n", "\n").strip(), form["roles"].strip())

    def tools(self, ui: Ui) -> list[Any]:
        s = self.settings
        choices = {name: (expression, s.param.roles.default) for name, expression in EXAMPLES.items()}
        if _TYPED in self.visitor.kept:
            choices["Yours"] = self.visitor.kept[_TYPED]
        return [
            ui.button(name, partial(self._show, expression, roles), "example", aria_pressed=expression == self._text())
            for name, (expression, roles) in choices.items()
        ]

    def presenters_tools(self, ui: Ui) -> Any:
        return self.tools(ui)

    def step(self, direction: int) -> None:
        self._player.advance(direction)

    def main(self, ui: Ui, results: Results) -> list[Any]:
        N = 2 ** self._book().K
        arguments = results["parts"], N, self._player.now
        has_plot = bool(self._parts) and not results.errors
        plot = has_plot and ui.plot("symbols", _chart, *arguments, without=("expression", "roles"))
        left = tag(".card.stack", self._form(ui), self._steps(ui, results))
        return [self._remedy(ui, results), tag(".row", left, plot)]

    def below(self, ui: Ui, results: Results) -> Any:
        return ui.prose(".caption", _CAPTION)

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
        sure = rows[rows["sure"]].set_index("part")["name"]
        buttons = [
            ui.button(
                [tag("code", shorten(text, 90)), tag("b", f"≈ {sure[part]}" if part in sure.index else "new")],
                partial(self._player.go, part),
                name=f"part {part}",
                aria_pressed=part == self._player.now,
            )
            for part, text in rows[["part", "text"]].drop_duplicates().itertuples(index=False)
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
        N, ranked = 2 ** self._book().K, rows[rows["part"] == self._player.now]
        best = ranked.iloc[0]
        if best["sure"] or best["cosine"] <= noise_floor(N):
            return nearest(rows, self._player.now, N)
        sure = ranked["name"][ranked["sure"]]
        verdict = f"gives {sure.iloc[0]}" if len(sure) else "is like no symbol for sure, so it counts as a new vector"
        subject = shorten(best["text"].partition(" = ")[0], 50)
        return f"“{subject}” {verdict}. {_BY_CHANCE.format(best['cosine'], best['name'])}"

    def notes(self, results: Results) -> list[str]:
        own = self._own()
        moved = [_ON_GOLAY.format(self.settings.codebook)] if self._is_moved_to_golay() else []
        return super().notes(results) + moved + slips(own.expression, own.roles)

    def _remedy(self, ui: Ui, results: Results) -> Markup | None:
        """The first change that gives a sure answer, where the visitor got none."""
        own = self._own()
        if not results.complete or remedies.sure_answer(results["parts"]):
            return None
        for attempt in self._attempts:
            if answer := remedies.sure_answer(results[repr(attempt)]):
                words, label = remedies.describe(own, attempt, answer)
                codebook = {} if attempt.codebook == own.codebook else {"codebook": attempt.codebook}
                take = partial(self._type, attempt.expression, ", ".join(attempt.roles), **codebook)
                is_allowed = not codebook or ui.shows("codebook")
                return offer(words, is_allowed and ui.button(label, take, "live-only", "remedy"))
        return None


class ComposeView(View):
    """An expression over symbols, and the names that each of its parts is nearest to. This is not from the paper.

    Give it the settings `expression` and `roles`. Its `data` has the rows of `kc.probes.composition`, and its plot is
    "symbols".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Compose
