"""What every view has: a sentence, notes, progress, downloads, and work that follows the settings."""

import io
from typing import Any, ClassVar

import pandas as pd
import panel as pn
from markupsafe import Markup

import kropcore as kc

from .._export import to_csv
from .._state import link as _link
from .._state.settings import MAX_EXPERIMENT_K, Settings, usable_K
from .._widgets.components import CopyButtons
from .._widgets.embeddable import Embeddable
from .._widgets.inputs import Inputs, button, download_button
from .._widgets.text import Text, flow, stack
from .._work.calls import Book, Call, keywords
from .._work.runner import Plan, Results, Runner

ANGLES = ("schedule", "angle", "thetas")


class View(Embeddable):
    """One view of `settings`, or of new settings made from keyword arguments.

    A subclass names the settings that it follows, builds its body, plans tasks and draws their results.
    """

    _key: ClassVar[str]
    _follows: ClassVar[tuple[str, ...]]

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        super().__init__()
        self.settings = Settings(**{"view": self._key} | values) if settings is None else settings
        if settings is not None and values:
            settings.param.update(**values)
        self._inputs, self._runner = Inputs(self.settings), Runner(self._paint)
        self._seen: dict[str, tuple[Any, ...]] = {}
        self._headline, self._warnings = Text("headline"), Text("warning")
        self._status = Text("status", sizing_mode=None, width=195, align="center")
        self._stop = button("Stop", self._stop_or_resume, width=76)
        self._progress = pn.Row(self._status, self._stop)
        self._tools = self._make_tools()
        body = self._build()
        bar = flow(*self._tools, self._progress, align="center", gap="0", min_height=40)
        self._layout = stack(self._headline, self._warnings, bar, *body, css_classes=[f"view-{self._key}"])
        self._inputs.watch(self._follows, self._refresh)
        self._runner.paint()

    @property
    def data(self) -> pd.DataFrame:
        """What the view shows, as far as it has been computed. `wait` first for all of it."""
        return self._table(self._runner.results())

    @property
    def code(self) -> str:
        """Python that makes `data` again, in a variable of that name, without the dashboard."""
        return self._code()

    @property
    def summary(self) -> str:
        """The sentence at the top of the view."""
        return str(self._headline.text)

    def wait(self, timeout: float | None = None) -> "View":
        """Block until the view has finished computing, and draw it."""
        self._runner.wait(timeout)
        return self

    def close(self) -> None:
        """Stop computing and stop following the settings."""
        self._inputs.close()
        self._runner.close()

    # For subclasses.

    def _build(self) -> list[Any]:
        raise NotImplementedError

    def _plan(self) -> Plan:
        raise NotImplementedError

    def _draw(self, results: Results) -> str:
        """Update the plots, which may have no data yet. Returns the opening sentence."""
        raise NotImplementedError

    def _table(self, results: Results) -> pd.DataFrame:
        raise NotImplementedError

    def _code(self) -> str:
        raise NotImplementedError

    def _notes(self, results: Results) -> list[str]:
        """What the user should know before trusting the picture."""
        return []

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        """The sidebar's controls that make no difference here, and why."""
        return {}

    def _is_new(self, part: str, values: list[Any], *state: Any) -> bool:
        """Whether a part has other results or state than when it was last drawn."""
        before = self._seen.get(part)
        self._seen[part] = values, state
        return before is None or before[1] != state or list(map(id, before[0])) != list(map(id, values))

    def _book(self, limit: int = MAX_EXPERIMENT_K) -> Book:
        s = self.settings
        K = usable_K(s.K, s.codebook, limit)
        return Book.of(s.codebook, K, s.angles(K), s.seed)

    def _K_note(self, used: int, codebook: str, limit: int = MAX_EXPERIMENT_K) -> list[str]:
        if used == self.settings.K:
            return []
        why = "This view goes" if used == limit else f"The {codebook} codebook stores all N² entries, so here it goes"
        return [f"{why} up to K = {used}, which is shown in place of K = {self.settings.K}."]

    # The mechanism.

    def _make_tools(self) -> list[Any]:
        download = download_button("CSV", f"krop-{self._key}.csv", lambda: io.BytesIO(to_csv(self.data)))
        copy = CopyButtons(margin=4, width=230)
        copy.on_msg(lambda event: copy._send_msg({"what": event.data, "text": self._copied(event.data)}))
        return [download, copy]

    def _copied(self, what: str) -> str:
        if what == "python":
            return self.code
        settings = {key: getattr(self.settings, key) for key in _link.KEYS} | {"view": self._key}
        return _link.address(Settings(**settings))

    def _refresh(self) -> None:
        self._runner.start(self._plan())

    def _stop_or_resume(self) -> None:
        if self._stop.label == "Stop":
            self._runner.stop()
            self._runner.paint()
        else:
            self._refresh()

    def _paint(self, results: Results) -> None:
        running = self._runner.running and not results.complete
        unfinished = not results.complete and not self._runner.results().complete
        self._headline.set(self._draw(results) or ("Computing…" if running else "No results yet."))
        self._warnings.set_lines(results.errors + self._notes(results))
        bar = Markup("<progress aria-label='Progress' value='{0:.3f}'></progress>{1} {0:.0%}")
        self._status.set(bar.format(results.progress, "Computing" if running else "Stopped at") if unfinished else "")
        self._stop.label = "Resume" if unfinished and not running else "Stop"
        # It keeps its place when done, so that nothing moves under the pointer.
        self._progress.styles = self._progress.styles | {"visibility": "visible" if unfinished else "hidden"}


class ExperimentView(View):
    """A view whose data is the rows of some experiment calls, each under a label."""

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        """For each part: columns that label its rows, and its call."""
        raise NotImplementedError

    def _plan(self) -> Plan:
        return {part: call.tasks() for part, (_, call) in self._calls().items()}

    def _table(self, results: Results) -> pd.DataFrame:
        frames = [o.rows.assign(**labels) for part, (labels, _) in self._calls().items() for o in results[part]]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()

    def _code(self) -> str:
        parts = ""
        for labels, call in self._calls().values():
            parts += f"    {call.code()}{f'.assign({keywords(labels)})' * bool(labels)},\n"
        return f"import pandas as pd\n\nimport kropcore as kc\n\ndata = pd.concat([\n{parts}], ignore_index=True)\n"


def sweep(K: int) -> list[int]:
    """The sizes of a plot against N: up to the user's K, and far enough to show the trend."""
    return list(range(2, min(max(K, 11), MAX_EXPERIMENT_K) + 1))


def angle_caption(settings: Settings) -> str:
    if settings.schedule == "custom":
        count = len(settings.thetas)
        return f"Against N, a smaller K takes the first of your {count} angles and a larger K repeats them in turn."
    return f"Against N, the {settings.schedule} schedule is made anew for each K."


def angles_unused(codebook: str) -> dict[str, str]:
    if kc.CODEBOOKS[codebook].takes_angles:
        return {}
    why = "is random and has no angles" if kc.CODEBOOKS[codebook].dense else "fixes every angle at 45°"
    return {"schedule": f"No effect: {codebook} {why}."}
