"""The Words view: a memory of real pairs to fill, change, question and damage."""

from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

from ..._phrases import count
from ..._state import ANGLES, CAPITALS, limits, work
from ..._view_support.subject import Subject
from ..._view_support.view import View
from ..._widgets import Download, Player, Reply, Ui, among_menu, inputs, offer, tag
from ..._work import Plan, Priority, Results, Task, Values, remembered
from . import charts, sentences, tasks
from .editor import Editor, card_in_full, pair_buttons
from .recipe import Recipe
from .source import Source

_JOINT = (
    "The joint read is not from the paper. Each round subtracts what it believes of every pair, which leaves less "
    "noise for the next. It holds the most with the golay codebook."
)
_NOT_MATCHED = "Matched weights are planned for a fixed M, which a memory of words lacks, so these are equal."
_SET_BY_A_FILE = {"K", "M", "codebook", "seed", "schedule", "weights"}
_NO_TRUTH = "A saved memory does not know its pairs, so only those that you store are marked right or wrong."
_ERASED = [i / 20 for i in range(21)]
_NOISE = [i / 10 for i in range(41)]


def _at_round(reads: Values, number: int) -> pd.DataFrame:
    table = reads.one.recall if reads else pd.DataFrame(columns=["key", "stored", "read", "right"])
    if "round" in table:
        table = table[table["round"] == min(number, table["round"].iloc[-1])]
    return table.reset_index(drop=True)


def _records(reads: Values, number: int) -> list[dict[str, Any]]:
    return list(_at_round(reads, number).to_dict("records"))


def _buttons(reads: Values, number: int, asked: str) -> Markup:
    return pair_buttons(remembered(_records, reads, number), asked)


class Words(Subject):
    follows = (
        *("K", "M", "codebook", "seed", *ANGLES),
        *("ask", "edits", "zeroed", "noise", "table", "memory_file", "read", "weights", "among", "round"),
        "draft",
    )
    _not_in_sidebar = ("noise",)  # it stands beside the other damage

    def acting(self) -> set[str]:
        return super().acting() - (_SET_BY_A_FILE if self.settings.memory_file else set())

    def _prepare(self) -> None:
        s = self.settings
        self._editor = Editor(self.visitor, self._keys)
        self._source = Source(self.visitor)
        self.exports.own.append(self._memory_buttons)
        self._player = Player(s, self.runner.clock, "round", 0.6, self._last_round, self._is_decoded)

    def _report(self) -> tasks.MemoryReport | None:
        return self.runner.results()["reads"].one

    def _is_decoded(self) -> bool:
        return charts.rounds(self.runner.results()["reads"]) is not None

    def _last_round(self) -> int:
        rounds = charts.rounds(self.runner.results()["reads"])
        return 1 if rounds is None else int(rounds["round"].iloc[-1])

    def _keys(self) -> list[str] | None:
        """The edits are known even while their result is on its way."""
        recipe, report = self._recipe(), self._report()
        if (recipe.file or self._source.is_pending) and not report:
            return None
        known = dict.fromkeys(report.recall["key"] if report else (), "") | dict(recipe.pairs) | dict(recipe.edits)
        return [key for key, value in known.items() if value is not None]

    def _recipe(self) -> Recipe:
        s = self.settings
        pairs = () if s.memory_file else tuple((key, value) for key, value in (s.table or CAPITALS)[: s.M])
        weights = "equal" if s.weights == "matched" else s.weights
        return Recipe(self._book(), s.seed, pairs, s.memory_file, s.edits, s.read, weights, s.among)

    def _plan(self) -> Plan:
        s, recipe = self.settings, self._recipe()
        if self._source.is_pending:
            return self._source.plan()
        # They share one memory, which the first builds.
        common: dict[str, Any] = {"nbytes": recipe.nbytes, "alone": True}
        return {
            **self._source.plan(),
            "path": [Task(tasks.trace_read, (recipe, s.zeroed, s.noise, s.ask), priority=Priority.EARLY, **common)],
            "reads": [Task(tasks.examine, (recipe, s.zeroed, s.noise), priority=Priority.EARLY, **common)],
            "fading": [Task(tasks.fade, (recipe, s.noise), **common)],
        }

    def _paint(self) -> None:
        self._source.take(self.runner.results())
        super()._paint()

    def presenters_tools(self, ui: Ui) -> Any:
        switch = "Back to single reads" if self.settings.read == "joint" else "Try the joint read"
        return ui.shows("read") and ui.button(switch, self._toggle_joint, name="joint")

    def tools(self, ui: Ui) -> list[Any]:
        visitor = self.visitor
        among = not (ui.in_dashboard and ui.shows("beyond")) and among_menu(ui)  # or else it is in the sidebar
        steps, undone = visitor.draft.steps, visitor.draft.undone
        return [
            self.presenters_tools(ui),
            among,
            bool(steps) and ui.button("Undo", partial(work.undo, visitor), title=f"Undo {steps[-1].name}"),
            bool(undone) and ui.button("Redo", partial(work.redo, visitor), title=f"Redo {undone[-1].name}"),
            work.can_start_over(visitor) and ui.button("Start over", partial(work.start_over, visitor)),
        ]

    def step(self, direction: int) -> None:
        if self._is_decoded():
            self._player.advance(direction)
        else:
            super().step(direction)

    def _memory_buttons(self, ui: Ui) -> list[Any]:
        why = "Download it undamaged, to load here or in Python"
        whole = ui.button("Memory", partial(self._download, damaged=False), title=why)
        is_damaged = bool(self.settings.zeroed or self.settings.noise)
        return [whole, is_damaged and ui.button("Damaged memory", partial(self._download, damaged=True))]

    def _download(self, damaged: bool) -> Reply:
        report = self._report()
        if not report:
            return partial(self._download, damaged)
        if damaged and report.damaged_file:
            return Download("memory-damaged.krop", report.damaged_file)
        return Download("memory.krop", report.file)

    def _toggle_joint(self) -> None:
        self._player.pause()
        self.settings.read = "single" if self.settings.read == "joint" else "joint"

    def _reads(self, results: Results) -> tuple[list[dict[str, Any]], dict[str, Any]]:
        """Every key's read in the round on show, and that of the key asked for."""
        reads = remembered(_records, results["reads"], self.settings.round)
        ask = self.settings.ask or (reads[0]["key"] if reads else "")
        return reads, next((read for read in reads if read["key"] == ask), {"key": ask})

    def main(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        reads, asked = self._reads(results)
        buttons = remembered(_buttons, results["reads"], s.round, asked.get("key", ""))
        pairs = self._editor.render(ui, [read["key"] for read in reads], [buttons, card_in_full(asked)])
        left = [
            tag(".card.stack", pairs, ui.shows("upload") and not ui.presenting and self._source.render(ui, results)),
            ui.shows("damage") and self._damage(ui, results),
        ]
        path = ui.plot("path", charts.path, results["path"], *self._marks_of_the_path(asked))
        right = [s.read == "joint" and self._joint(ui, results), path]
        return [self._offers(ui), tag(".row", tag(".stack", left), tag(".stack.pictures", right))]

    def _marks_of_the_path(self, asked: dict[str, Any]) -> tuple[str | None, str | None]:
        """What was stored, and what the joint read gives."""
        return asked.get("stored") or None, asked["read"] if "round" in asked else None

    def _offers(self, ui: Ui) -> list[Markup]:
        """Work of the visitor's that is not on show."""
        s = self.settings
        offers = []
        if not s.memory_file and len(s.table) > s.M:
            total = len(s.table)
            use_all = partial(setattr, s, "M", min(total, limits.MAX_M))
            button = ui.shows("M") and s.M < limits.MAX_M and ui.button("Use all", use_all, "live-only")
            offers.append(offer(f"M = {s.M:,}, so the memory has the first {s.M:,} of your {total:,} pairs.", button))
        for draft in () if ui.is_saved else self.visitor.aside:
            button = ui.button(
                "Bring back", partial(work.bring_back, self.visitor, draft), name=f"bring back {draft.origin}"
            )
            offers.append(offer(f"Work of yours is set aside: {work.describe(draft)}.", button))
        return offers

    def _damage(self, ui: Ui, results: Results) -> Markup:
        sliders = tag(
            ".row.damage",
            inputs.slider(ui, "zeroed", "Erased", _ERASED, "{:.0%} of it erased".format),
            inputs.slider(ui, "noise", "Added noise", _NOISE, "Noise: {:.2g} × the trace".format),
        )
        if ui.presenting:
            return tag(".card.stack", tag("h2.heading", "Damage the trace"), sliders, data_key="damage")
        s = self.settings
        fading = ui.plot("fading", charts.fading, results["fading"], s.zeroed, bool(s.memory_file), without=["zeroed"])
        is_damaged = bool(s.zeroed or s.noise)
        summary = tag("summary", "Damage the trace")
        return tag("details.card.folded-card", summary, sliders, fading, open=is_damaged, data_on=is_damaged)

    def _joint(self, ui: Ui, results: Results) -> Markup:
        is_saved = bool(self.settings.memory_file)
        recovery = ui.plot("recovery", charts.recovery, results["reads"], self._player.now, is_saved)
        return tag(".card.stack", recovery, self._player.render(ui), ui.prose(".caption", _JOINT))

    def _sentence(self, results: Results) -> str:
        found = results["reads"].one
        reads, asked = self._reads(results)
        if not reads:
            return "The memory is empty: store a pair." if found else ""
        score = sentences.score(reads, remembered(_records, results["reads"], 0), found.N)
        if "read" in asked:
            return f"{score} {sentences.answer(asked)}"
        absent_key = sentences.absent_key(results["path"])
        return f"{score} {absent_key}".strip() if "round" in reads[0] else absent_key

    def notes(self, results: Results) -> list[str]:
        s, report = self.settings, results["reads"].one
        notes = [f"{step.loss} Undo takes that back." for step in self.visitor.draft.steps[-1:] if step.loss]
        notes += sentences.notes(report, self._recipe()) if report else []
        if s.memory_file:
            notes.append(_NO_TRUTH)
        elif not self._source.is_pending:
            notes += super().notes(results)
            if s.weights == "matched":
                notes.append(_NOT_MATCHED)
            if (total := len(s.table or CAPITALS)) < s.M:
                notes.append(f"The table has only {count(total, 'pair')}.")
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
        unknown = "data['right'] = data['right'].astype('boolean').where(data['stored'] != '')\n"
        report = self._report()
        memory = self._recipe().code(report.refused if report else ())
        return f"{memory}{damage}data = {data}\n{unknown if s.memory_file else ''}"

    def _plot_code(self) -> str:
        reads, asked = self._reads(self.runner.results())
        if self._report() and not reads:
            return ""
        key = repr(self.settings.ask) if self.settings.ask else "next(iter(memory))"
        joint = self._marks_of_the_path(asked)[1]
        more = "" if joint is None else f", joint={joint!r}"
        stored = f", truth.get({key})" if "read" in asked or not reads else ""
        return f"plots.read_path(kc.probes.read_path(memory, {key}, any_key=True){stored}{more})"


class WordsView(View):
    """A memory of words to fill, question and damage. It holds the first M pairs of `table`, or of the capitals.

    Its `data` has the rows of `kc.probes.recall`, and its `plots` include "path" and "fading".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Words
