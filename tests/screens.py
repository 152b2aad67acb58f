"""What a view shows, without a browser."""

import html
import json
import re

from kropdash._charts import CURSOR
from kropdash._state import Grids
from kropdash._widgets import Ui

FEW = Grids(trend_K=4, timed_K=4, sweep_degrees=45, map_K=range(4, 10), map_M=(1, 2, 4), search_seconds=0.5)
"""Grids of few points, as in `CapacityView(grids=FEW)`."""


def shown(view):
    """Its HTML, and the `Ui` with its actions and plots."""
    ui = Ui(view.settings)
    return str(view.render(ui)), ui


def warnings(view):
    blocks = re.findall(r'<div class="warning" role="alert">(.*?)</div>', shown(view)[0])
    return html.unescape(" ".join(blocks))


def errors(view):
    """Those of its background work."""
    return view._runner.results().errors


def legend(view, plot):
    """The names of that plot's series, on show or not."""
    models = json.loads(shown(view)[1].parts[f"plot {plot}"]).values()
    layers = [dict(model["data"]["entries"]) for model in models if "data" in model]
    return {name for layer in layers for name in layer["series"]} - {"", CURSOR}
