"""Servers for tests that are not about starting one. They are forks, and compute nothing ahead."""

from dataclasses import replace
from functools import partial

import panel as pn

import forks
import harness
from internals import Visitor
from screens import FEW


def _krop(grids, *words):
    Visitor.grids = replace(grids, warms_up=False)
    forks.python("-m", "kropdash", *words)


def krop(*flags, grids=FEW, **options):
    """As `krop serve` with those flags."""
    return harness.Server(*flags, command=partial(_krop, grids), **options)


def panel(app, port, **options):
    """As `pn.serve`."""
    serve = partial(pn.serve, app, port=port, address="127.0.0.1", show=False, **options)
    return harness.Process(serve, "Launching server")
