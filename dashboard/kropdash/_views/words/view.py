"""The Words view: a memory of real pairs to fill, change, question and damage."""

import copy
from typing import Any

import pandas as pd
from markupsafe import Markup

from ... import plots
from ..._charts import Chart
from ..._docstrings import view_docs
from ..._phrases import count, shorten
from ..._state import ANGLES, CAPITALS, limits
from ..._view_support.presenting import step_size
from ..._view_support.view import View
from ..._widgets import Download, Player, Ui, among_menu, inputs, tag
from ..._work import Plan, Priority, Results, Task, Values, remembered
from . import tasks
from .editor import Editor, pair_buttons
from .recipe import Recipe
from .source import Source

_JOINT = (
    "The joint read is not from the paper. Each round subtracts what it believes of every pair, which leaves less "
    "noise for the next. It holds the most with the golay codebook."
)
_NOT_MATCHED = "Matched weights are planned for a fixed M, which a memory of words lacks, so these are equal."
_SET_BY_A_FILE = {"K", "M", "codebook", "seed", "schedule", "weights"}
_AT_FIRST = {"table": [], "memory_file": b"", "edits": (), "ask": "", "zeroed": 0.0, "noise": 0.0}
_ERASED = [i / 20 for i in range(21)]
_NOISE = [i / 10 for i in range(41)]


def _rounds(reads: Values) -> pd.DataFrame | None:
    return reads.one.recall if reads and "round" in reads.one.recall else None


def _at_round(reads: Values, number: int) -> pd.DataFrame:
    table = reads.one.recall if reads else pd.DataFrame(columns=["key", "stored", "read", "right"])
    if "round" in table:
        table = table[table["round"] == min(number, table["round"].iloc[-1])]
    return table.reset_index(drop=True)


def _records(reads: Values, number: int) -> list[dict[str, Any]]:
    return list(_at_round(reads, number).to_dict("records"))


def _buttons(reads: Values, number: int, asked: str) -> Markup:
    return pair_buttons(remembered(_records, reads, number), asked)


def _path_chart(path: Values, stored: str | None) -> Chart:
    return plots.read_path.chart(path.one[0] if path.one else None, stored)


def _absent_key_sentence(path: Values) -> str:
    """The sentence for a key that is not stored."""
    if not path.one:
        return ""
    read = path.one[0].attrs
    _, word, score = read["leaders"][0]
    answer = f"“{shorten(word, 60)}”" if word else "a row that no word owns"
    return (
        f"“{shorten(read['key'], 60)}” is not stored, but one vector cannot say so. The read is only noise, and "
        f"clean-up still picks {answer}. The clue is its score of {score:.2f}: a stored value's is about 1."
    )


def _fading_chart(fading: Values, zeroed: float) -> Chart:
    return plots.fading.chart(fading.one, zeroed)


def _recovery_chart(reads: Values, shown: int) -> Chart:
    return plots.recovery.chart(_rounds(reads), shown)


@view_docs
class WordsView(View):
    """A memory of words to fill, question and damage. It holds the first M pairs of `table`, or of the capitals.

    Its `data` has the rows of `kc.probes.recall`, and its `plots` include "path" and "fading". See `View` for what all
    views can do.

    Parameters
    ----------
    {settings, values}
    """

    key = "words"
    group = "Your data"
    follows = (
        *("K", "M", "codebook", "seed", *ANGLES),
        *("ask", "edits", "zeroed", "noise", "table", "memory_file", "read", "weights", "among", "round"),
    )
    _player: Player

    def controls(self) -> set[str]:
        return self.acting() - {"noise"}  # it stands beside the other damage

    def acting(self) -> set[str]:
        return super().controls() - (_SET_BY_A_FILE if self.settings.memory_file else set())

    def _prepare(self) -> None:
        s = self.settings
        self._editor = Editor(s, self._has_key)
        self._source = Source(s, self._refresh)
        self._source.recall()
        self._exports.own.append(self._memory_button)
        self._watch(["kept"], self._on_kept)
        self._player = Player(s, self._runner.clock, "round", 0.6, self._last_round, self._is_decoded)

    def _on_kept(self) -> None:
        if self._source.recall():
            self._refresh()

    def _is_decoded(self) -> bool:
        return _rounds(self._runner.results()["reads"]) is not None

    def _last_round(self) -> int:
        rounds = _rounds(self._runner.results()["reads"])
        return 1 if rounds is None else int(rounds["round"].iloc[-1])

    def _has_key(self, key: str) -> bool | None:
        """The edits are known even while their result is on its way."""
        recipe = self._recipe()
        found = self._runner.results()["reads"].one
        if recipe.file and not found:
            return None
        known = dict.fromkeys(found.recall["key"] if found else (), "") | dict(recipe.pairs) | dict(recipe.edits)
        return known.get(key) is not None

    def _recipe(self) -> Recipe:
        s = self.settings
        pairs = () if s.memory_file else tuple((key, value) for key, value in (s.table or CAPITALS)[: s.M])
        weights = "equal" if s.weights == "matched" else s.weights
        return Recipe(self._book(), s.seed, pairs, s.memory_file, s.edits, s.read, weights, s.among)

    def _plan(self) -> Plan:
        s, recipe = self.settings, self._recipe()
        # They share one memory, which the first builds.
        common: dict[str, Any] = {"nbytes": recipe.nbytes, "alone": True}
        return {
            "upload": [self._source.task] if self._source.task else [],
            "path": [Task(tasks.trace_read, (recipe, s.zeroed, s.noise, s.ask), priority=Priority.EARLY, **common)],
            "reads": [Task(tasks.examine, (recipe, s.zeroed, s.noise), priority=Priority.EARLY, **common)],
            "fading": [Task(tasks.fade, (recipe, s.noise), **common)],
        }

    def _paint(self) -> None:
        if self._source.task and (outcome := self._runner.results()["upload"].one):
            self._source.take(outcome)
            self._refresh()
        super()._paint()

    def _tools(self, ui: Ui) -> list[Any]:
        s = self.settings
        switch = "Back to single reads" if s.read == "joint" else "Try the joint read"
        joint = ui.shows("read") and ui.button(switch, self._toggle_joint, name="joint")
        if ui.presenting:
            return [joint]
        among = not (ui.in_dashboard and ui.shows("beyond")) and among_menu(ui)  # or else it is in the sidebar
        is_changed = any(getattr(s, name) != value for name, value in _AT_FIRST.items()) or self._source.has_upload
        return [joint, among, is_changed and ui.button("Start over", self._start_over)]

    def _step(self, direction: int) -> None:
        if self._is_decoded():
            self._player.advance(direction)
        else:
            step_size(self.settings, self.controls(), direction)

    def _memory_button(self, ui: Ui) -> Markup:
        return ui.button("Memory", lambda: self._saved, title="Download it, to load here or in Python")

    def _saved(self) -> Download | None:
        found = self._runner.results()["reads"].one
        return Download("memory.krop", found.file) if found else None

    def _toggle_joint(self) -> None:
        self._player.pause()
        if self.settings.read == "joint":
            self.settings.param.update(read="single", round=limits.LAST_ROUND)
        else:
            self.settings.param.update(read="joint", round=0)
            self._player.play()

    def _start_over(self) -> None:
        self._editor.message = ""
        self._source.forget()
        self.settings.param.update(**copy.deepcopy(_AT_FIRST))

    def _reads(self, results: Results) -> tuple[list[dict[str, Any]], dict[str, Any]]:
        """Every key's read in the round on show, and that of the key asked for."""
        reads = remembered(_records, results["reads"], self.settings.round)
        ask = self.settings.ask or (reads[0]["key"] if reads else "")
        return reads, next((read for read in reads if read["key"] == ask), {"key": ask})

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        reads, asked = self._reads(results)
        buttons = remembered(_buttons, results["reads"], s.round, asked.get("key", ""))
        pairs = self._editor.render(ui, [read["key"] for read in reads], buttons)
        left = [
            tag(".card.stack", pairs, ui.shows("upload") and not ui.presenting and self._source.render(ui)),
            ui.shows("damage") and self._damage(ui, results),
        ]
        path = ui.plot("path", _path_chart, results["path"], asked.get("stored"))
        right = [s.read == "joint" and self._joint(ui, results), path]
        return [tag(".row", tag(".stack", left), tag(".stack.pictures", right))]

    def _damage(self, ui: Ui, results: Results) -> Markup:
        sliders = tag(
            ".row.damage",
            inputs.slider(ui, "zeroed", "Erased", _ERASED, "{:.0%} of it erased".format),
            inputs.slider(ui, "noise", "Added noise", _NOISE, "Noise: {:.2g} × the trace".format),
        )
        if ui.presenting:
            return tag(".card.stack", tag("h2.heading", "Damage the trace"), sliders, data_key="damage")
        s = self.settings
        fading = ui.plot("fading", _fading_chart, results["fading"], s.zeroed, without=["zeroed"])
        is_damaged = bool(s.zeroed or s.noise)
        summary = tag("summary", "Damage the trace")
        return tag("details.card.folded-card", summary, sliders, fading, open=is_damaged, data_on=is_damaged)

    def _joint(self, ui: Ui, results: Results) -> Markup:
        recovery = ui.plot("recovery", _recovery_chart, results["reads"], self._player.now)
        return tag(".card.stack", recovery, self._player.render(ui), ui.prose(".caption", _JOINT))

    def _sentence(self, results: Results) -> str:
        found = results["reads"].one
        reads, asked = self._reads(results)
        if not reads:
            return "The memory is empty: store a pair." if found else ""
        holds = f"One vector of {2**found.K:,} numbers holds {count(len(reads), 'pair')}"
        right = sum(read["right"] for read in reads)
        if "round" in reads[0]:
            singly = sum(read["right"] for read in remembered(_records, results["reads"], 0))
            now = reads[0]
            unexplained = f"{now['residual']:.1%} of the trace is" if now["residual"] <= 1 else "the trace is"
            verdict = "verified" if now["verified"] else f"unverified: {unexplained} unexplained"
            words = (
                f"{holds}. Single reads get {singly:,} right; round {now['round']} of the joint read gets "
                f"{right:,} ({verdict})."
            )
            return words if "read" in asked else f"{words} {_absent_key_sentence(results['path'])}".strip()
        if "read" not in asked:
            return _absent_key_sentence(results["path"])
        answer = f"“{shorten(asked['read'], 60)}”" if asked["read"] else "a row that no word owns"
        if asked["stored"] and not asked["right"]:
            answer += f", not “{shorten(asked['stored'], 60)}”"
        return f"{holds} and reads {right:,} right. Asked for “{shorten(asked['key'], 60)}”, it answers {answer}."

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        found = results["reads"].one
        notes = list(found.notes) if found else []
        if s.memory_file:
            notes.append("A saved memory does not know its pairs, so ✓ means: reads as it did when loaded.")
        else:
            notes += super()._notes(results)
            if s.weights == "matched":
                notes.append(_NOT_MATCHED)
            if (total := len(s.table or CAPITALS)) < s.M:
                notes.append(f"The table has only {total:,} pairs.")
        if s.table or s.memory_file:
            notes.append("A link does not carry your upload: download the memory to hand it on.")
        return notes

    def _table(self, results: Results) -> pd.DataFrame:
        return _at_round(results["reads"], self.settings.round)

    def _code(self) -> str:
        s = self.settings
        damage = f"memory = memory.damaged(zeroed={s.zeroed}, noise={s.noise})\n" if s.zeroed or s.noise else ""
        data = "kc.probes.recall(memory, truth)"
        if self._is_decoded():
            data = f"kc.probes.recovery(memory, truth).query('round == {self._player.now}').reset_index(drop=True)"
        return f"{self._recipe().code()}{damage}data = {data}\n"

    def _plot_code(self) -> str:
        key = repr(self.settings.ask) if self.settings.ask else "next(iter(memory))"
        return (
            f"plots.read_path(kc.probes.read_path(memory, {key}, any_key=True), truth.get({key})) if memory else None"
        )
