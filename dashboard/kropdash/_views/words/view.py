"""The Words view: a memory of real pairs to fill, change, question and damage."""

import base64
import io
from typing import Any

import pandas as pd
import panel_material_ui as pmui

import kropcore as kc

from ... import plots
from ..._state.settings import LAST_ROUND, MAX_M, MAX_UPLOAD_BYTES, Settings
from ..._widgets.components import PairEditor, TableSource
from ..._widgets.inputs import button, download_button
from ..._widgets.live_plot import LivePlot
from ..._widgets.player import Player
from ..._widgets.text import Text, flow, stack
from ..._work.pool import Task
from ..._work.runner import Plan, Results
from ...plots._lanes import shorten
from ..base import ANGLES, View, angles_unused
from . import tasks as words
from .capitals import CAPITALS

_JOINT = (
    "The joint read is not from the paper. Each round subtracts what it believes of every pair, which leaves less "
    "noise for the next. It holds the most with the golay codebook."
)


class WordsView(View):
    """A `kc.Memory` of the first M pairs of a table. `data` has each key, what was stored and what it reads."""

    _key = "words"
    _follows = (
        "K",
        "M",
        "codebook",
        "seed",
        *ANGLES,
        "ask",
        "edits",
        "zeroed",
        "noise",
        "table",
        "memory_file",
        "read",
        "weights",
        "round",
    )

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        if settings.memory_file:
            return dict.fromkeys(("K", "M", "codebook", "seed", "schedule", "weights"), "Set by the loaded memory.")
        return angles_unused(settings.codebook)

    def _build(self) -> list[Any]:
        inputs = self._inputs
        self._upload: tuple[str, Task] | None = None
        self._path, self._fading = LivePlot("path", 400), LivePlot("fading", 320)
        self._editor = PairEditor(sizing_mode="stretch_width", margin=(0, 10))
        self._editor.on_msg(lambda event: self._act(**event.data))
        source = TableSource(limit=MAX_UPLOAD_BYTES, sizing_mode="stretch_width", margin=(0, 10))
        source.on_msg(lambda event: self._receive(event.data))
        self._message = Text("warning")
        inputs.watch(["hide"], lambda: self._editor.param.update(editable="edit" not in self.settings.hide))
        self._rounds: Any = None
        self._player = Player(inputs, self._runner, "round", self._last_round, self._is_decoded, 0.6)
        self._recovery, self._joint = LivePlot("recovery"), stack()
        self._switch = button("Try the joint read", self._toggle_joint)
        self._tools[:0] = [
            inputs.hideable("read", self._switch),
            button("Start over", self._start_over),
            download_button("Memory", "memory.krop", lambda: io.BytesIO(self._saved())),
        ]
        wide = {"sizing_mode": "stretch_width", "margin": (4, 16)}
        damage = stack(
            Text("heading", "Damage the trace"),
            Text("caption", "Erasing sets a share of its numbers to 0. Watch the words and the curve."),
            inputs.bind("zeroed", pmui.FloatSlider(label="Erased", end=1, step=0.05, format="0%", **wide)),
            inputs.bind(
                "noise", pmui.FloatSlider(label="Added noise (1 is as loud as the trace)", end=4, step=0.1, **wide)
            ),
        )
        left = stack(
            self._editor, self._message, inputs.hideable("upload", source), inputs.hideable("damage", damage), basis=360
        )
        return [
            flow(left, stack(self._joint, flow(self._path), inputs.hideable("damage", flow(self._fading)), basis=400))
        ]

    def _last_round(self) -> int:
        return 1 if self._rounds is None else int(self._rounds["round"].iloc[-1])

    def _recipe(self) -> words.Recipe:
        s = self.settings
        pairs = () if s.memory_file else tuple((key, value) for key, value in (s.table or CAPITALS)[: s.M])
        return words.Recipe(self._book(), s.seed, pairs, s.memory_file, s.edits, s.read, s.weights)

    def _plan(self) -> Plan:
        s, recipe = self.settings, self._recipe()
        return {
            "upload": [self._upload[1]] if self._upload else [],
            "path": [Task(words.trace_read, (recipe, s.zeroed, s.noise, s.ask), nbytes=recipe.nbytes)],
            "reads": [Task(words.examine, (recipe, s.zeroed, s.noise), nbytes=recipe.nbytes)],
            "fading": [Task(words.fade, (recipe, s.noise), cost=0.01, nbytes=recipe.nbytes)],
        }

    def _paint(self, results: Results) -> None:
        if self._upload and (outcome := results.one("upload")):
            name, self._upload = self._upload[0], None
            self._take(name, dict(outcome))
            self._refresh()
            results = self._runner.results()
        super()._paint(results)

    def close(self) -> None:
        self._player.pause()
        super().close()

    def _toggle_joint(self) -> None:
        if self.settings.read == "joint":
            self.settings.param.update(read="single", round=LAST_ROUND)
        else:
            self.settings.param.update(read="joint", round=0)
            self._player.play()

    def _is_decoded(self) -> bool:
        return bool(self._runner.results()["reads"]) and self._rounds is not None

    def _draw(self, results: Results) -> str:
        s, found, recall = self.settings, results.one("reads"), self._table(results)
        self._rounds = found["recall"] if found and "round" in found["recall"] else None
        self._fading.show(plots.fading._chart(results.one("fading"), s.zeroed))
        self._draw_rounds()
        path = next(iter(results.one("path") or ()), None)
        key = "" if path is None else path.attrs["key"]
        asked: dict[str, Any] = next((row for row in recall.to_dict("records") if row["key"] == key), {})
        self._editor.param.update(pairs=recall.iloc[:, :4].to_numpy().tolist(), asked=key)
        if self._is_new("path", results["path"], asked.get("stored")):
            self._path.show(plots.read_path._chart(path, asked.get("stored")))
        if not found or not asked:
            return "The memory is empty: store a pair." if found and recall.empty else ""
        holds = f"One vector of {2 ** found['K']:,} numbers holds {len(recall):,} pair{'s' * (len(recall) > 1)}"
        right = int(recall["right"].sum())
        if self._rounds is not None:
            verdict = (
                "verified" if asked["verified"] else f"unverified: {asked['residual']:.1%} of the trace is unexplained"
            )
            singly = int(self._rounds["right"][self._rounds["round"] == 0].sum())
            return (
                f"{holds}. Single reads get {singly:,} right; round {asked['round']} of the joint read gets "
                f"{right:,} ({verdict})."
            )
        answer = f"“{shorten(asked['read'], 60)}”" if asked["read"] else "a row that no word owns"
        instead = f", not “{shorten(asked['stored'], 60)}”" * bool(asked["stored"] and not asked["right"])
        return f"{holds} and reads {right:,} right. Asked for “{shorten(key, 60)}”, it answers {answer}{instead}."

    def _draw_rounds(self) -> None:
        joint = self.settings.read == "joint"
        self._switch.label = "Back to single reads" if joint else "Try the joint read"
        if joint:
            self._player.sync()
            self._recovery.show(plots.recovery._chart(self._rounds, self._player.now))
        else:
            self._player.pause()
        if joint != bool(self._joint.objects):
            self._joint.objects = [Text("caption", _JOINT), self._player.layout, flow(self._recovery)] if joint else []

    def _notes(self, results: Results) -> list[str]:
        s, found, book = self.settings, results.one("reads"), self._book()
        notes = list(found["notes"]) if found else []
        if s.memory_file:
            notes.append("A saved memory does not know its pairs, so ✓ means: reads as it did when loaded.")
        else:
            count = len(s.table or CAPITALS)
            notes += self._K_note(book.K, book.name) + [f"The table has only {count:,} pairs."] * (count < s.M)
        return notes + ["A link does not carry your upload: download the memory to keep it."] * bool(
            s.table or s.memory_file
        )

    def _table(self, results: Results) -> pd.DataFrame:
        found = results.one("reads")
        table = found["recall"] if found else pd.DataFrame()
        if "round" in table:
            table = table[table["round"] == min(self.settings.round, table["round"].iloc[-1])]
        return table.reset_index(drop=True)

    def _code(self) -> str:
        s = self.settings
        damage = f"memory = memory.damaged(zeroed={s.zeroed}, noise={s.noise})\n" * bool(s.zeroed or s.noise)
        data = "data = kc.probes.recall(memory, truth)"
        if self._rounds is not None:
            data = (
                f"data = kc.probes.recovery(memory, truth).query('round == {self._player.now}').reset_index(drop=True)"
            )
        return f"import kropcore as kc\n\n{self._recipe().code()}{damage}{data}\n"

    def _saved(self) -> bytes:
        found = self._runner.results().one("reads")
        if not found:
            raise RuntimeError("The memory is still being built; try again in a moment.")
        return bytes(found["file"])

    def _start_over(self) -> None:
        self._message.set("")
        self.settings.param.update(table=[], memory_file=b"", edits=(), ask="", zeroed=0.0, noise=0.0)

    def _act(self, action: str, key: str, value: str) -> None:
        s, recipe, found = self.settings, self._recipe(), self._runner.results().one("reads")
        # The edits are known even while their result is on its way.
        keys = dict.fromkeys(found["recall"]["key"] if found else (), "") | dict(recipe.pairs) | dict(recipe.edits)
        try:
            if not key:
                raise ValueError("Type a key first.")
            if action == "store":
                if not value:
                    raise ValueError(f"Type a value to store under “{shorten(key, 60)}”.")
                s.param.update(edits=(*s.edits, (key, value)), ask=key)
            elif keys.get(key) is None and (found or not recipe.file):
                raise ValueError(f"“{shorten(key, 60)}” is not a key of this memory. Keys must match exactly.")
            elif action == "delete":
                s.param.update(edits=(*s.edits, (key, None)), ask="")
            else:
                s.ask = key
            self._message.set("")
        except ValueError as error:
            self._message.set(str(error))

    def _receive(self, upload: dict[str, Any]) -> None:
        name, content = shorten(str(upload["name"]), 60), base64.b64decode(upload.get("base64", ""))
        if "base64" not in upload or len(content) > MAX_UPLOAD_BYTES:
            self._message.set(f"{name} is larger than {kc.format_bytes(MAX_UPLOAD_BYTES)}. Nothing was changed.")
            return
        self._upload = name, words.upload_task(content, bool(upload["header"]))
        self._refresh()

    def _take(self, name: str, outcome: dict[str, Any]) -> None:
        if "error" in outcome:
            self._message.set(f"{name} could not be used. {outcome['error']} Nothing was changed.")
            return
        rows = outcome.pop("rows", 0)
        self._message.set(f"{name} has {rows:,} pairs; the first {MAX_M:,} are used." * (rows > MAX_M))
        self.settings.param.update(edits=(), ask="", zeroed=0.0, noise=0.0, **outcome)
