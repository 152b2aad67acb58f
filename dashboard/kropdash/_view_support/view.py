"""A view as a user holds it."""

import os
from typing import Any, ClassVar, Self

import param
from markupsafe import Markup
from param.parameterized import batch_call_watchers, edit_constant

import kropcore as kc
from kropcore.support import write_atomically

from .._charts import overlay
from .._state import Settings
from .._widgets import Ui
from . import layouts
from .embeddable import Embeddable
from .subject import Subject


class _Computed(param.Parameter):
    """A result that costs nothing until it is read, from the subject. A value is set only to tell its watchers."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"constant": True})

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        subject = getattr(owner, "_subject", None)  # param reads it before there is one
        return getattr(subject, self.name) if subject else self.default


class ShowsAView(Embeddable):
    """What a view and the dashboard have in common."""

    _subject: Subject

    def wait(self, timeout: float | None = None) -> Self:
        """Wait until the view has finished computing, and draw it. Its watchers hear of results meanwhile.

        Parameters
        ----------
        timeout : float, optional
            The most seconds to wait for the results. By default there is no limit.

        Returns
        -------
        Self
            Itself.

        Raises
        ------
        TimeoutError
            If the time runs out first.
        """
        self._subject.wait(timeout)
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
        self._subject.resume()
        self.wait(timeout)
        write_atomically(path, layouts.saved(self._subject))


class View(ShowsAView):
    """What every view has. Make one through its own class, such as `kropdash.CapacityView`.

    A view starts computing in the background as soon as it is made, and again whenever its settings change. Its `data`,
    `summary` and `progress` are read-only Parameters that fire as results arrive. So `pn.bind`, `.rx()` and
    `param.watch` work on them, in a notebook, in a served app and during `wait`.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all. Each can also be a
        widget, a Parameter or an expression to follow. Panel's layout keywords work too, such as `width`.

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

    _subject_class: ClassVar[type[Subject]]

    data = _Computed(
        doc="What the view shows, as a DataFrame, as far as it has been computed. `wait` first for all of it."
    )
    summary = _Computed(doc="The sentence at the top of the view.")
    progress = _Computed(doc="The share of its work that is done.")

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        own = {"view": self._subject_class.__name__.lower()} if settings is None else {}
        super().__init__(settings, **own | values)
        self._subject = self._subject_class(self._visitor)
        self._subject.painters.append(self._refresh_screen)
        self._subject.announce = self._notify
        self._notified: dict[str, Any] = {}
        self._closing.callback(self._subject.close)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary}>"

    @property
    def code(self) -> str:
        """Python that makes `data` again, in a variable of that name, and then draws the main plot."""
        return self._subject.code

    @property
    def plots(self) -> dict[str, Any]:
        """The view's plots by name, as HoloViews objects: a snapshot of the results so far. `pane` gives a live one."""
        return {name: overlay(make()) for name, make in self._charts().items()}

    def pane(self, name: str, **layout: Any) -> Embeddable:
        """Give one of the view's plots by itself, for a Panel layout. It follows the view's settings and results.

        Parameters
        ----------
        name : str
            A name in `plots`, such as "success-M".
        **layout
            Panel's layout keywords, such as `width=520`.

        Returns
        -------
        panel.viewable.Viewer
            The live plot. It stops when the view is closed.

        Raises
        ------
        UnknownNameError
            If the view has no plot of that name.
        """
        if name not in (names := self._charts()):
            raise kc.UnknownNameError(f"This view has no plot {name!r}; choose from {', '.join(names)}.")
        pane = _Pane(self._subject, name, **layout)
        self._closing.callback(pane.close)
        return pane

    def _notify(self) -> None:
        """Tell the watchers of each result that has changed.

        `data` is costly to make, and has changed only if its version has. Its watchers keep the old rows until there
        are new ones.
        """
        watched = [name for name in ("data", "summary", "progress") if self.param.watchers.get(name, {}).get("value")]
        if not watched:
            return
        results = self._subject.runner.results()
        with batch_call_watchers(self), edit_constant(self):
            for name in watched:
                version = (results.stamps, self._subject.state) if name == "data" else getattr(self, name)
                if self._notified.get(name) == version:
                    continue
                value = self.data if name == "data" else version
                if name != "data" or results.complete or len(value):
                    self._notified[name] = version
                    setattr(self, name, value)

    def _charts(self) -> dict[str, Any]:
        ui = Ui(self.settings)
        ui.draws = ()
        layouts.body(self._subject, ui, self._subject.results_for(ui))
        return ui.charts

    def _render(self, ui: Ui) -> Markup:
        return layouts.on_screen(self._subject, ui)


class _Pane(Embeddable):
    _subject: Subject

    def __init__(self, subject: Subject, plot: str, **layout: Any) -> None:
        super().__init__(subject.settings, **layout)
        self._subject = subject
        self._plot = plot
        subject.painters.append(self._refresh_screen)
        self._closing.callback(subject.painters.remove, self._refresh_screen)

    def _render(self, ui: Ui) -> Markup:
        return layouts.one_plot(self._subject, ui, self._plot)


def subject_of(view: View) -> Subject:
    """For krop's own parts, which need more of a view than a user does."""
    return view._subject  # noqa: SLF001
