"""A browser's tab without a browser: its history and its storage, as js/page.js and js/kept.js keep them."""

import contextlib
import json

import pandas as pd

from internals import Page, Refusal, Site, Ui, subject_of
from screens import FEW, parsed


class Tab:
    """Each entry of its `history` is a query and an origin. After each action, it waits for the whole screen."""

    def __init__(self, query, origin="", storage=None, classroom=None):
        self.classroom = classroom
        self.storage = dict(storage or {})
        self.history, self.place = [(query, origin)], 0
        self._page = None
        self.reload()

    @property
    def settings(self):
        return self._page.settings

    @property
    def view(self):
        return self._page.view

    @property
    def subject(self):
        return subject_of(self.view)

    @property
    def entry(self):
        page = self.html.all("page")[0]
        return "&".join(filter(None, [page["data-query"], page["data-rest"]])), page["data-origin"]

    def text(self, kind):
        return " ".join(element.text for element in self.html.all(kind))

    def screen(self):
        """All that can be seen or copied."""
        parts = {name: part for name, part in self.ui.parts.items() if not name.startswith("kept ")}
        return parts | {"html": self._html.replace(self.entry[1], "")}

    def marks(self, plot):
        """The markers of the series on show."""
        return pd.DataFrame(next(each for each in self.ui.charts[plot]().layers if "marker" in each.columns).columns)

    def hidden(self, plot):
        return json.loads(self.html.all(f"plot-{plot}")[0]["data-hidden"])

    def act(self, name, value=None):
        """Returns what the action hands over: a download, or a refusal."""
        before = self.entry
        try:
            reply = self.ui.actions[name](value)
        except Refusal as refusal:
            reply = refusal
        self._draw()
        if self.entry != before:
            self.history[self.place + 1 :] = [self.entry]
            self.place += 1
        return reply() if callable(reply) else reply

    def reload(self):
        self.close()
        self._page = Page(self.history[self.place][0], Site(classroom=self.classroom), grids=FEW)
        actions = self._render().actions
        for name, text in self.storage.items():
            actions["kept"]({"name": name, "text": text})
        self._arrive(actions)

    def follow(self, query):
        self.history[self.place + 1 :] = [(query, "")]
        self.place += 1
        self.reload()

    def go(self, direction):
        """Back or Forward. An entry of another origin may be in another document, which is loaded anew."""
        origin = self.entry[1]
        self.place = min(max(self.place + direction, 0), len(self.history) - 1)
        if self.history[self.place][1] == origin or self.place % 2:
            self._arrive(self.ui.actions)
        else:
            self.reload()

    def reloaded(self):
        """A twin, which leaves this one as it is."""
        return contextlib.closing(Tab(*self.entry, self.storage, self.classroom))

    def close(self):
        if self._page:
            self._page.close()

    def _arrive(self, actions):
        query, origin = self.history[self.place]
        actions["address"]({"query": query, "origin": origin})
        self._draw()
        self.history[self.place] = self.entry

    def _render(self):
        ui = Ui(self.settings)
        self._html = str(self._page._render(ui))
        return ui

    def _draw(self):
        self._page.wait(120)
        self.ui = self._render()
        self.html = parsed(self._html)
        self.storage = {name[5:]: text for name, text in self.ui.parts.items() if name.startswith("kept ")}
