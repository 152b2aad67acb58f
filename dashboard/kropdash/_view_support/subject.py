"""What a view is about: work that follows the settings, and named pieces that follow its results.

A subclass says what it computes, which pieces it shows, and which controls it has. layouts.py arranges the pieces, and
view.py has what a user holds.
"""

from collections.abc import Callable, Collection
from contextlib import ExitStack
from typing import Any, ClassVar

import pandas as pd
from markupsafe import Markup

import kropcore as kc

from .._state import Visitor, catalogue, limits, usable_K
from .._widgets import Legend, Ui, sidebar
from .._work import CodebookSpec, Results, Runner
from .exports import Exports
from .parts import Part, Work, parts_code, parts_table
from .wording import conditions

_SHOW = 'plot  # a notebook shows it; a script can call holoviews.save(plot, "plot.html")\n'


class Subject:
    """The name of a subclass is its `key` in a link."""

    follows: ClassVar[tuple[str, ...]]
    _not_in_sidebar: ClassVar[tuple[str, ...]] = ()  # settings that act, but get none of the usual controls
    _for_the_clicker: ClassVar[tuple[str, ...]] = ("M", "K")

    def __init__(self, visitor: Visitor) -> None:
        self.key = type(self).__name__.lower()
        self.visitor = visitor
        self.settings = visitor.settings
        self.painters: list[Callable[[], None]] = []
        """Called when there are new results. Whatever shows the view adds its own."""
        self.announce: Callable[[], None] = lambda: None
        """Called after those, and also between the paints of a `wait`."""
        self.runner = Runner(self._paint)
        self.exports = Exports(self)
        self._watching = ExitStack()
        self._prepare()
        self._watch(self.follows, self._refresh)
        self._refresh()

    @property
    def data(self) -> pd.DataFrame:
        return self._table(self.runner.results())

    @property
    def summary(self) -> str:
        return self.headline(self.runner.results())

    @property
    def progress(self) -> float:
        return self.runner.results().progress

    @property
    def state(self) -> dict[str, Any]:
        return {name: self.visitor.get(name) for name in self.follows}

    @property
    def code(self) -> str:
        code = self._code()
        if drawing := self._plot_code():
            code += f"\nplot = {drawing}\n{_SHOW}"
        pandas = "import pandas as pd\n\n" if "pd." in code else ""
        return f"{pandas}import kropcore as kc\nfrom kropdash import plots\n\n{code}"

    def wait(self, timeout: float | None) -> None:
        self.runner.wait(timeout, self.announce)

    def attend(self) -> None:
        self.runner.attend()

    def resume(self) -> None:
        if not self.runner.running and not self.runner.results().complete:
            self._refresh()

    def close(self) -> None:
        self._watching.close()
        self.runner.close()

    # What a subclass computes. It must write `_plan`.

    def _prepare(self) -> None:
        """Set up whatever the view keeps beside the settings."""

    def _plan(self) -> Work:
        raise NotImplementedError

    def _limits(self) -> tuple[str, int]:
        """The codebook that it uses, and the largest K that it goes to with any."""
        return self.settings.codebook if "codebook" in self.follows else "krop", limits.MAX_EXPERIMENT_K

    def _table(self, results: Results) -> pd.DataFrame:
        return parts_table(self._parts, results)

    def _code(self) -> str:
        """Lines that make that table, as `data`. They may use `pd` and `kc`."""
        if not self._parts:
            return "data = pd.DataFrame()\n"
        return parts_code(self._parts) + "data = pd.concat(parts.values(), ignore_index=True)\n"

    def csv_table(self) -> pd.DataFrame:
        """`data`, unless the plots show numbers that it lacks."""
        return self.data

    # What it shows. It must write the first three.

    def _sentence(self, results: Results) -> str:
        """What the picture shows; empty while that is not known."""
        raise NotImplementedError

    def _plot_code(self) -> str:
        """An expression that calls one of `plots` on what `_code` has made."""
        raise NotImplementedError

    def main(self, ui: Ui, results: Results) -> Any:
        """The plots that a projector shows too. They may have no data yet."""
        raise NotImplementedError

    def above(self, ui: Ui, results: Results) -> Any:
        """What leads up to those on a page."""

    def below(self, ui: Ui, results: Results) -> Any:
        """Further plots, and captions."""

    def notes(self, results: Results) -> list[str]:
        """What the user should know before trusting the picture."""
        codebook, limit = self._limits()
        asked, used = self.settings.K, self._K()
        why = "This view goes" if used == limit else f"The {codebook} codebook stores all N² entries, so here it goes"
        return [] if used == asked else [f"{why} up to K = {used}, which is shown in place of K = {asked}."]

    def own_layout(self, ui: Ui) -> Markup | None:
        """In place of those of layouts.py, on any live screen."""
        return None

    def _legend(self) -> Legend:
        return Legend(self.settings, self.key)

    # Its controls.

    def acting(self) -> set[str]:
        """The settings that make a difference just now. Captions name these, and the sidebar offers them."""
        acting = set(self.follows)
        if "codebook" in acting and not kc.CODEBOOKS[self.settings.codebook].takes_angles:
            acting.discard("schedule")
        return acting

    def _angles(self) -> list[float]:
        """Those that the sidebar offers for editing."""
        return list(self.settings.angles(self._K()))

    def tools(self, ui: Ui) -> Any:
        """The controls that only this view has."""

    def presenters_tools(self, ui: Ui) -> Any:
        """Those of them that a lecturer needs."""

    def step(self, direction: int) -> None:
        """A presenter's clicker: 1 is forward, and -1 back. It doubles or halves M, or else N, if not hidden."""
        s = self.settings
        free = self.offered().intersection(self._for_the_clicker) - set(s.hide)
        if "M" in free:
            s.M = min(max(round(s.M * 2**direction), 1), limits.MAX_M)
        elif "K" in free:
            s.K = min(max(s.K + direction, 1), limits.MAX_K)

    # What follows from those.

    def offered(self) -> set[str]:
        return self.acting() - set(self._not_in_sidebar)

    def sidebar(self, ui: Ui) -> Markup | None:
        is_about_angles = catalogue.VIEWS[self.key] == "Codebook"
        return sidebar(ui, self.offered(), self._angles(), folded=not is_about_angles)

    def headline(self, results: Results) -> str:
        return self._sentence(results) or ("Computing…" if self.runner.running else "No results yet.")

    def results_for(self, ui: Ui) -> Results:
        """Those so far. `ui` is made ready to draw them."""
        results = self.runner.results()
        ui.conditions = conditions(self.settings, self.acting(), self._K())
        ui.legend = self._legend()
        ui.is_unfinished = not results.complete
        ui.save_picture = self.exports.save_picture
        return results

    def _K(self) -> int:
        """The visitor's, or the largest that works here."""
        return usable_K(self.settings.K, *self._limits())

    def _book(self) -> CodebookSpec:
        codebook, _ = self._limits()
        return CodebookSpec.of(codebook, self._K(), self.settings.angles(self._K()), self.settings.seed)

    def _refresh(self) -> None:
        work = self._plan()
        self._parts = {name: part for name, part in work.items() if isinstance(part, Part)}
        self.runner.start({name: each.tasks() if isinstance(each, Part) else each for name, each in work.items()})

    def _watch(self, names: Collection[str], callback: Callable[[], None]) -> None:
        self._watching.enter_context(self.visitor.watching(names, lambda *_: callback()))

    def _paint(self) -> None:
        for painter in self.painters:
            painter()
        self.announce()
