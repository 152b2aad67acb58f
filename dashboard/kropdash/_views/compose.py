"""The Compose view: an expression over symbols, and what each of its parts is nearest to."""

import re
from collections.abc import Collection
from functools import partial
from itertools import pairwise
from typing import Any

import pandas as pd
from markupsafe import Markup

from .. import plots
from .._charts import Chart
from .._docstrings import view_docs
from .._phrases import shorten
from .._plots.symbols import noise_floor
from .._state import ANGLES, EXAMPLES, limits
from .._view_support.experiment import ExperimentView, Part
from .._view_support.wording import nearest
from .._widgets import Player, Ui, inputs, tag, warnings
from .._work import CodebookSpec, Composition, Plan, Results, Values

_ROLE = re.compile(r"(?:\w|[^\0-\x7f\s、，])+")  # \w alone leaves out vowel signs, such as Hindi's
_MOST_GUESSES = 6
_CAPTION = (
    "* or ⊛ binds, + adds, * ~ unbinds, and ** binds a symbol with itself. A line such as x = … names a part. Any "
    "other name is a value, and takes a row of the codebook, unless it is listed as a role. The noise floor is "
    "that of random vectors; krop's uneven rows pass it more often. Not from the paper."
)
_UNEVEN = (
    "The golay codebook answers {right} clearly here. Unbinding by a value, or by a record of values, uses rows as "
    "keys. The rows of {codebook} have uneven spectra, so that hardly undoes the binding; golay's are nearly flat."
)
_ACCIDENT = (
    "“{part}” is a new vector. Its similarity of {cosine:.2f} to {name} is an accident of {codebook}'s uneven rows: "
    "with golay it is like no symbol."
)
_MEANT = "Did you mean {line}? That gives {name}. * alone binds once more, and * ~ unbinds."


def _chart(parts: Values, N: int, part: int) -> Chart:
    return plots.nearest_symbols.chart(parts.rows, N, part)


def _values(parts: Values) -> pd.Series:
    """The whole expression's cosine with each value, the best first."""
    if not parts.one:
        return pd.Series(dtype=float)
    rows = parts.rows
    return rows[(rows["part"] == rows["part"].max()) & ~rows["role"]].set_index("name")["cosine"]


def _is_false_match(best: Any, golays: Values, floor: float) -> bool:
    """Whether a part's best row passes the noise floor only because the codebook's rows are uneven."""
    if not golays or best.cosine <= floor:
        return False
    return bool(golays.rows["cosine"][golays.rows["part"] == best.part].max() <= floor)


def _with_an_inverse(text: str, roles: Collection[str]) -> list[str]:
    """The text with ~ before all the roles of its last line, or before one of the names there."""
    start = max(text.rstrip().rfind(mark) for mark in "\n;=") + 1
    names = [name for name in _ROLE.finditer(text.replace("⊛", "*"), start) if not name[0][0].isdigit()]
    plain = [name for name in names if not text[: name.start()].rstrip().endswith("~")]
    guesses = []
    for chosen in ([name for name in plain if name[0] in roles], *([name] for name in plain[:_MOST_GUESSES])):
        cuts = [0, *(name.start() for name in chosen), len(text)]
        guesses.append("~".join(text[first:last] for first, last in pairwise(cuts)))
    return [guess for guess in dict.fromkeys(guesses) if guess != text and len(names) > 1]


def _golay_does_better(ours: pd.Series, golays: pd.Series, floor: float) -> bool:
    """Whether golay has a clear answer, and ours is another one or barely the same."""
    if len(ours) < 2 or len(golays) < 2:
        return False
    lead = golays.iloc[0] - golays.iloc[1]
    our_lead = ours[golays.index[0]] - ours.drop(golays.index[0]).max()
    return bool(lead > floor and our_lead < lead / 4)


@view_docs
class ComposeView(ExperimentView):
    """An expression over symbols, and the names that each of its parts is nearest to. This is not from the paper.

    Give it the settings `expression` and `roles`. Its `data` has the rows of `kc.probes.composition`, and its plot is
    "symbols". See `View` for what all views can do.

    Parameters
    ----------
    {settings, values}
    """

    key = "compose"
    group = "Your data"
    place = 1
    follows = ("K", "codebook", "seed", *ANGLES, "expression", "roles", "part")
    _player: Player

    def _prepare(self) -> None:
        self._refusal = ""
        self._player = Player(self.settings, self._runner.clock, "part", 1.8, self._last_part)

    def _last_part(self) -> int:
        rows = self._runner.results()["parts"].rows
        return 0 if rows is None else int(rows["part"].max())

    def _text(self) -> str:
        return str(self.settings.expression or next(iter(EXAMPLES.values())))

    def _roles(self) -> tuple[str, ...]:
        return tuple(_ROLE.findall(self.settings.roles))

    def _call(self, book: CodebookSpec, text: str = "") -> Composition:
        return Composition(book, self.settings.seed, text or self._text(), self._roles())

    def _parts(self) -> dict[str, Part]:
        return {"parts": Part(self._call(self._book()))}

    def _plan(self) -> Plan:
        """Where rows make bad keys, golay's answer tells whether that matters."""
        book = self._book()
        plan = dict(super()._plan())
        if book.name in ("krop", "sylvester"):
            plan["golay"] = self._call(CodebookSpec.of("golay", book.K, (), 0)).tasks()
        self._guesses = [] if self._text() in EXAMPLES.values() else _with_an_inverse(self._text(), self._roles())
        return plan | {f"guess {text}": self._call(book, text).guesses() for text in self._guesses}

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
        N = 2 ** self._book().K
        plot = not results.errors and ui.plot(
            "symbols", _chart, results["parts"], N, self._player.now, without=("expression", "roles")
        )
        left = tag(".card.stack", self._form(ui), self._steps(ui, results))
        return [tag(".row", left, plot), not ui.presenting and ui.prose(".caption", _CAPTION)]

    def _form(self, ui: Ui) -> list[Markup]:
        box = tag("textarea", self._text(), name="expression", rows=5, **inputs.AS_TYPED)
        roles = tag("input", type="text", name="roles", value=self.settings.roles, **inputs.AS_TYPED)
        form = tag(
            "form.pair-form",
            tag("label.field.wide", tag("span", "Expression"), box),
            tag("label.field", tag("span", "Roles"), roles),
            tag("button.primary", "Compute"),
            data_act=ui.act("expression", self._submit),
        )
        return [form, warnings([self._refusal] if self._refusal else [])]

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
                        if best.cosine <= floor or _is_false_match(best, results["golay"], floor)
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
        return f"plots.nearest_symbols(data, {2 ** self._book().K}, {self._player.now})"

    def _sentence(self, results: Results) -> str:
        rows = results["parts"].rows
        if rows is None:
            return "The expression cannot be computed." if results.errors else ""
        book = self._book()
        best = next(rows[rows["part"] == self._player.now].itertuples())
        if _is_false_match(best, results["golay"], noise_floor(2**book.K)):
            part = shorten(best.text.partition(" = ")[0], 50)
            return _ACCIDENT.format(part=part, cosine=best.cosine, name=best.name, codebook=book.name)
        return nearest(rows, self._player.now, 2**book.K)

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        book = self._book()
        notes = super()._notes(results)
        golays = _values(results["golay"])
        if _golay_does_better(_values(results["parts"]), golays, noise_floor(2**book.K)):
            notes.append(_UNEVEN.format(right=golays.index[0], codebook=s.codebook))
        return notes + self._hint(results)

    def _hint(self, results: Results) -> list[str]:
        """If one more ~ would give a far clearer answer than the visitor got."""
        ours = _values(results["parts"])
        to_beat = 2 * max(noise_floor(2 ** self._book().K) / 1.5, *ours[:1].tolist(), 0)
        for text in self._guesses:
            theirs = _values(results[f"guess {text}"])
            if len(ours) and len(theirs) and theirs.iloc[0] > to_beat:
                return [_MEANT.format(line=shorten(re.split(r"[\n;]", text)[-1].strip(), 80), name=theirs.index[0])]
        return []
