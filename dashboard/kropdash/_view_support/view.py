"""What every view is: work that follows the settings, and a sentence and plots that follow its results.

A subclass says what it computes, what it shows, and which controls it has.
"""

import os
from typing import Any, ClassVar

import pandas as pd
from markupsafe import Markup

import kropcore as kc
from kropcore.support import write_atomically

from .._charts import overlay
from .._state import Settings, limits, usable_K
from .._widgets import Legend, Ui, WaitsForResults, saved_page, sidebar, tag, trial_controls, warnings
from .._work import CodebookSpec, Results, Runner, Task
from . import layout, presenting
from .conditions import conditions
from .exports import Exports
from .parts import Part, Work, parts_code, parts_table
from .results import ChangeNotifier, Computed
from .wording import K_note

_SHOW = 'plot  # a notebook shows it; a script can call holoviews.save(plot, "plot.html")\n'
_SAVED = "This is a saved page. Its legends, zooming and pointing work, but all other controls need krop running."


class View(WaitsForResults):
    """What every view has. Make one through its own class, such as `kropdash.CapacityView`.

    A view starts computing in the background as soon as it is made, and again whenever its settings change. Its `data`,
    `summary` and `progress` are read-only Parameters that fire as results arrive. So `pn.bind`, `.rx()` and
    `param.watch` work on them, in a notebook, in a served app and during `wait`.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all.

    Attributes
    ----------
    settings : Settings
        Its state. Change that, and the view follows.
    data : DataFrame
        The numbers behind its plots, as far as they have been computed. After a change, it fires once there are new
        rows. Call `wait` first to get them all.
    summary : str
        The sentence at the top of the view.
    progress : float
        The share of its work that is done, from 0 to 1.

    Raises
    ------
    ValueError
        If a value is outside the range of its setting.

    Examples
    --------
    >>> import kropdash
    >>> view = kropdash.WordsView(K=10, M=8)
    >>> bool(view.wait().data["right"].all())
    True
    >>> view.close()
    """

    # A subclass sets these, for the dashboard around it. They are not for users.
    key: ClassVar[str]  # its name in a link
    group: ClassVar[str]  # the tab that it stands under
    follows: ClassVar[tuple[str, ...]]
    _not_in_sidebar: ClassVar[tuple[str, ...]] = ()  # settings that act, but get none of the usual controls

    data = Computed(
        doc="What the view shows, as a DataFrame, as far as it has been computed. `wait` first for all of it."
    )
    summary = Computed(doc="The sentence at the top of the view.")
    progress = Computed(doc="The share of its work that is done.")

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        own = {"view": self.key} if settings is None else {}
        self._is_made = False
        super().__init__(settings, **own | values)
        self._notifier = ChangeNotifier(self, ("data", "summary", "progress"))
        self._runner = Runner(self._paint)
        self._exports = Exports(self, self._runner, self._resume, self._csv_table, self._page)
        self._prepare()
        self._watch(self.follows, self._refresh)
        self._refresh()
        self._is_made = True

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary}>"

    @property
    def code(self) -> str:
        """Python that makes `data` again, in a variable of that name, and then draws the main plot."""
        code = self._code()
        if drawing := self._plot_code():
            code += f"\nplot = {drawing}\n{_SHOW}"
        pandas = "import pandas as pd\n\n" if "pd." in code else ""
        return f"{pandas}import kropcore as kc\nfrom kropdash import plots\n\n{code}"

    @property
    def plots(self) -> dict[str, Any]:
        """The view's plots, by name, as HoloViews objects with the results so far."""
        results = self._runner.results()
        ui = self._prepared(Ui(self.settings, draws=False), results)
        self._body(ui, results)
        return {name: overlay(make()) for name, make in ui.charts.items()}

    def wait(self, timeout: float | None = None) -> "View":
        """Wait until the view has finished computing, and draw it. Its watchers hear of results meanwhile.

        Parameters
        ----------
        timeout : float, optional
            The most seconds to wait for the results. By default there is no limit.

        Returns
        -------
        View
            Itself.

        Raises
        ------
        TimeoutError
            If the time runs out first.
        """
        self._runner.wait(timeout, self._announce)
        return self

    def save(self, path: str | os.PathLike[str], timeout: float | None = None) -> None:
        """Wait for the results, and write the sentence, settings and plots as one HTML file that works offline.

        Parameters
        ----------
        path : str or path-like
            The file to write.
        timeout : float, optional
            The most seconds to wait for the results. By default there is no limit.

        Raises
        ------
        TimeoutError
            If the time runs out first.
        """
        self._resume()
        self.wait(timeout)
        write_atomically(path, self._page())

    def close(self) -> None:
        """Stop computing, and stop following the settings."""
        super().close()
        self._runner.close()

    # For the dashboard around it.

    @property
    def settling(self) -> bool:
        """Not for users: whether its first paint is still to come."""
        return self._runner.settling

    @property
    def tasks(self) -> list[Task]:
        """Not for users: the work that it has given to the pool."""
        return self._runner.tasks

    @property
    def is_presenting(self) -> bool:
        """Not for users: whether it wants the screen to itself."""
        return bool(self.settings.present)

    def current(self, name: str) -> Any:
        """Not for users: the value of `data`, `summary` or `progress`."""
        if not self._is_made:
            return None
        results = self._runner.results()
        if name == "progress":
            return results.progress
        return self._table(results) if name == "data" else self._headline(results)

    def attend(self) -> None:
        self._runner.attend()

    def sidebar(self, ui: Ui) -> Markup | None:
        """Not for users: the controls that a dashboard puts beside it."""
        is_about_angles = self.group == "Codebook"
        return sidebar(ui, self._offered(), self._angles(), folded=not is_about_angles)

    def render(self, ui: Ui) -> Markup:
        status, body = self._status_and_body(ui)
        if ui.presenting:
            controls = presenting.controls(ui, self._offered(), self._tools(ui), self._step)
            return layout.section(ui, self.key, [tag(".news", status), tag(".main", body), controls])
        trials = not ui.in_dashboard and trial_controls(ui, self._offered())  # a dashboard has them in its sidebar
        exports = [presenting.start_button(ui), self._exports.menu(ui)]
        tools = tag(".tools", trials, self._tools(ui))
        exercise_link = self._exports.exercise_link.render(ui, self._offered())
        return layout.section(ui, self.key, [status, tools, tag(".exports", exports), exercise_link, body])

    def render_inside(self, ui: Ui) -> Markup:
        """Not for users: its controls and its results, as a part of another view."""
        status, body = self._status_and_body(ui)
        tools = tag(".tools", trial_controls(ui, self._offered()), self._tools(ui))
        content = tag(f".view.view-{self.key}", status, tools, body)
        return tag(".bench", self.sidebar(ui), content, data_key=self.key)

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

    def _csv_table(self) -> pd.DataFrame:
        """`data`, unless the plots show numbers that it lacks."""
        return self.data

    # What it shows. It must write the first three.

    def _sentence(self, results: Results) -> str:
        """What the picture shows; empty while that is not known."""
        raise NotImplementedError

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        """The plots, which may have no data yet, and what stands among them. If `ui.presenting`, the main ones."""
        raise NotImplementedError

    def _plot_code(self) -> str:
        """An expression that calls one of `plots` on what `_code` has made."""
        raise NotImplementedError

    def _notes(self, results: Results) -> list[str]:
        """What the user should know before trusting the picture."""
        return K_note(self.settings.K, self._K(), *self._limits())

    def _legend(self) -> Legend:
        return Legend(self.settings, self.key)

    # Its controls.

    def _acting(self) -> set[str]:
        """The settings that make a difference just now. Captions name these, and the sidebar offers them."""
        acting = set(self.follows)
        if "codebook" in acting and not kc.CODEBOOKS[self.settings.codebook].takes_angles:
            acting.discard("schedule")
        return acting

    def _angles(self) -> list[float]:
        """Those that the sidebar offers for editing."""
        return list(self.settings.angles(self._K()))

    def _tools(self, ui: Ui) -> list[Any]:
        """The controls that only this view has. If `ui.presenting`, those that a lecturer needs."""
        return []

    def _step(self, direction: int) -> None:
        """A presenter's clicker: 1 is forward, and -1 back."""
        presenting.step_size(self.settings, self._offered(), direction)

    # The mechanism, which follows from those.

    def _offered(self) -> set[str]:
        return self._acting() - set(self._not_in_sidebar)

    def _K(self) -> int:
        """The visitor's, or the largest that works here."""
        return usable_K(self.settings.K, *self._limits())

    def _book(self) -> CodebookSpec:
        codebook, _ = self._limits()
        return CodebookSpec.of(codebook, self._K(), self.settings.angles(self._K()), self.settings.seed)

    def _view_to_wait_for(self) -> "View":
        return self

    def _refresh(self) -> None:
        work = self._plan()
        self._parts = {name: part for name, part in work.items() if isinstance(part, Part)}
        self._runner.start({name: each.tasks() if isinstance(each, Part) else each for name, each in work.items()})

    def _resume(self) -> None:
        if not self._runner.running and not self._runner.results().complete:
            self._refresh()

    def _paint(self) -> None:
        super()._paint()
        self._announce()

    def _announce(self) -> None:
        if self._notifier.watched:
            results = self._runner.results()
            self._notifier.notify((results.stamps, [getattr(self.settings, n) for n in self.follows]), results.complete)

    def _headline(self, results: Results) -> str:
        return self._sentence(results) or ("Computing…" if self._runner.running else "No results yet.")

    def _prepared(self, ui: Ui, results: Results) -> Ui:
        ui.conditions = conditions(self.settings, self._acting(), self._K())
        ui.legend = self._legend()
        ui.is_unfinished = not results.complete
        ui.save_picture = self._exports.save_picture
        return ui

    def _status_and_body(self, ui: Ui) -> tuple[list[Any], list[Any]]:
        results = self._runner.results()
        is_running = self._runner.running and not results.complete
        ui.presenting = self.is_presenting
        self._prepared(ui, results)
        status = [
            ui.prose("p.headline", self._headline(results), role="status", aria_busy=is_running),
            layout.status(ui, results, is_running, self._runner.stop, self._resume),
            warnings(results.errors + self._notes(results) + self._exports.notes),
            layout.ignored_note(self.settings, self._acting()),
        ]
        return status, self._body(ui, results)

    def _page(self) -> bytes:
        results = self._runner.results()
        ui = self._prepared(Ui(self.settings), results)
        ui.is_saved = True
        title = f"krop: {self.key.capitalize()}"
        content = [
            tag("h1.heading", title),
            ui.prose("p.headline", self._headline(results)),
            tag("p.settings", [tag("span", words) for words in ui.conditions.values()]),
            warnings(results.errors + self._notes(results)),
            self._body(ui, results),
            tag("p.hint", _SAVED),
        ]
        return saved_page(title, ui, layout.section(ui, self.key, content))
