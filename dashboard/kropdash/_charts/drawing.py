"""A chart as JSON for the browser, without making a Bokeh model for each visitor.

A figure is dozens of models, of milliseconds each. So an empty figure is built once for each shape of chart, and a
chart travels as that figure and the properties to set on its named models. The page brings its own legend and
its own buttons for saving.
"""

import hashlib
import json
import threading
from collections.abc import Hashable
from typing import NamedTuple

from bokeh.core.serialization import Serializer
from bokeh.embed import json_item

from .chart import Chart

_blanks: dict[Hashable, tuple[str, str]] = {}
_building = threading.Lock()


class Drawing(NamedTuple):
    title: str
    height: int
    shape: str
    """A short name for `blank`."""
    blank: str
    """The empty figure, for `Bokeh.embed.embed_item`."""
    contents: str
    """{model's name: {property: value}}, in Bokeh's own encoding."""
    legend: list[str] | None
    """Its series, if it has a legend."""


def draw(chart: Chart) -> Drawing:
    serializer = Serializer(deferred=False)
    contents = {
        name: {key: serializer.encode(value) for key, value in properties.items()}
        for name, properties in chart.styling().items()
    }
    return Drawing(chart.title, chart.height, *_blank(chart), json.dumps(contents, separators=(",", ":")), chart.legend)


def _blank(chart: Chart) -> tuple[str, str]:
    shape = chart.shape
    with _building:
        if shape not in _blanks:
            item = json_item(chart.blank())
            item["doc"].pop("defs", None)  # every data model that Panel has defined, none of which a figure uses
            text = json.dumps(item, separators=(",", ":"))
            _blanks[shape] = hashlib.sha256(text.encode()).hexdigest()[:10], text
        return _blanks[shape]
