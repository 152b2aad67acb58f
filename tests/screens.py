"""What a view shows, without a browser."""

import json
from dataclasses import dataclass, field
from html.parser import HTMLParser

from internals import CURSOR, Grids, Ui, subject_of

FEW = Grids(
    trend_K=4, timed_K=4, sweep_degrees=22.5, lifetime_steps=12, map_K=range(4, 10), map_M=(1, 2, 4), search_seconds=0.5
)
"""Grids of few points, as in `CapacityView(grids=FEW)`."""


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    def __getitem__(self, name):
        return self.attributes.get(name)

    @property
    def text(self):
        return "".join(child if isinstance(child, str) else child.text for child in self.children)

    def all(self, wanted):
        """Those inside it that have that class, or that pass that test."""
        test = wanted if callable(wanted) else lambda each: wanted in (each["class"] or "").split()
        inside = [child for child in self.children if isinstance(child, Element)]
        return [found for child in inside for found in ([child] if test(child) else []) + child.all(test)]


class _Tree(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.open = [Element("", {})]
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.open[-1].children.append(element := Element(tag, dict(attributes)))
        if tag not in ("input", "br", "hr", "img"):
            self.open.append(element)

    def handle_endtag(self, tag):
        self.open.pop()

    def handle_data(self, text):
        self.open[-1].children.append(text)


def parsed(html):
    return _Tree(html).open[0]


def shown(view):
    """Its HTML, and the `Ui` with its actions and plots."""
    ui = Ui(view.settings)
    return str(view._render(ui)), ui


def alerts(page):
    """The words of whatever is announced as an alert and has no button, however it is marked up."""
    found = page.all(lambda element: element["role"] == "alert" and not element.all(lambda each: each.tag == "button"))
    return " ".join(element.text for element in found)


def warnings(view):
    return alerts(parsed(shown(view)[0]))


def errors(view):
    """Those of its background work."""
    return subject_of(view).runner.results().errors


def legend(view, plot):
    """The names of that plot's series, on show or not."""
    models = json.loads(shown(view)[1].parts[f"plot {plot}"]).values()
    layers = [dict(model["data"]["entries"]) for model in models if "data" in model]
    return {name for layer in layers for name in layer["series"]} - {"", CURSOR}
