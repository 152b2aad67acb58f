"""All that goes with one `Settings` and is in no link: the visitor's own work, their lessons and their seat."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, Protocol
from weakref import WeakValueDictionary

import param
from param.parameterized import batch_call_watchers

from .drafts import Draft
from .glossary import OUR_GLOSSARY, Glossary
from .grids import Grids
from .settings import Settings

_by_settings: "WeakValueDictionary[int, Visitor]" = WeakValueDictionary()


class Course(Protocol):
    """A folder of lessons, as far as a link is concerned. `values` are those of the link's keys."""

    @property
    def glossary(self) -> Glossary: ...

    @property
    def last_page(self) -> int: ...

    def preset(self, values: Mapping[str, Any]) -> dict[str, Any]: ...

    def opening(self, values: Mapping[str, Any], named: Collection[str]) -> dict[str, Any]: ...


class Visitor(param.Parameterized):
    """Get one by `of`. It lives as long as its settings do. work.py has the rule for keeping the visitor's work."""

    draft = param.Parameter(Draft(), doc="The upload in Words, and what Undo needs.")
    aside = param.Parameter((), doc="The drafts that a followed link has set aside.")
    kept = param.Dict({}, doc="Answers, measurements and the like, by name. Each is data that JSON can hold.")
    seat = param.Parameter(None, doc="Their `Seat`, if the server has a class.")
    grids = param.Parameter(Grids(), doc="How far the plots reach.")

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.course: Course | None = None
        """None until a tour is shown."""
        self.before_restoring: Callable[[Mapping[str, Any]], None] = lambda values: None
        self.implications = settings._implications  # noqa: SLF001 - users hold the settings, and must not see these
        self.references = settings._references  # noqa: SLF001
        self._sets_the_upload = False
        settings.param.watch(self._drop_upload, ["table", "memory_file"])

    @classmethod
    def of(cls, settings: Settings) -> "Visitor":
        return _by_settings.get(id(settings)) or _by_settings.setdefault(id(settings), cls(settings))

    @property
    def glossary(self) -> Glossary:
        return self.course.glossary if self.course else OUR_GLOSSARY

    def get(self, name: str) -> Any:
        """One of its own parameters, or a setting. The methods below take both kinds too."""
        return getattr(self._owner(name), name)

    def update(self, **values: Any) -> None:
        with self._changing(values, "draft" in values) as of_the_settings:
            self.settings.param.update(**of_the_settings)

    def restore(self, values: Mapping[str, Any]) -> None:
        """Take those values as they are, so that none implies another and no page's preset is applied."""
        with self._changing(values, True) as of_the_settings:
            self.before_restoring(of_the_settings)
            self.implications.restore(of_the_settings)

    def keep(self, name: str, value: Any) -> None:
        """Change one of `kept`. An empty value removes it."""
        self.kept = {key: each for key, each in (self.kept | {name: value}).items() if each}

    def watching(self, names: Collection[str], callback: Callable[..., None], precedence: int = 1) -> ExitStack:
        """`callback` gets param's events, until what this returns is closed."""
        watchers = ExitStack()
        for owner in (self, self.settings):
            if own := [name for name in names if self._owner(name) is owner]:
                watchers.callback(owner.param.unwatch, owner.param.watch(callback, own, precedence=precedence))
        return watchers

    def _owner(self, name: str) -> Any:
        return self if name in Visitor.param else self.settings

    @contextmanager
    def _changing(self, values: Mapping[str, Any], sets_the_upload: bool) -> Iterator[dict[str, Any]]:
        """Its own watchers wait for the settings, so that none sees half of the change."""
        self._sets_the_upload = sets_the_upload
        with batch_call_watchers(self):
            self.param.update(**{name: value for name, value in values.items() if self._owner(name) is self})
            try:
                yield {name: value for name, value in values.items() if self._owner(name) is not self}
            finally:
                self._sets_the_upload = False

    def _drop_upload(self, *_: Any) -> None:
        """A program has given its own table or memory."""
        if not self._sets_the_upload:
            self.draft = replace(self.draft, upload=None)
