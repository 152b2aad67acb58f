"""The report of `krop reproduce`: one HTML file that needs no network."""

import contextlib
import datetime
import os
import platform
import re
from importlib import metadata, resources
from pathlib import Path

import holoviews as hv
import jinja2
import pandas as pd
import psutil
from bokeh.embed import components
from bokeh.resources import Resources

import kropcore as kc

from .. import plots


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with contextlib.suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = kc.format_bytes(psutil.virtual_memory().total)
    return f"{processor}, {os.cpu_count()} cores, {memory}, {platform.system()} {platform.machine()}"


def _versions() -> str:
    libraries = ["numpy", "scipy", "pandas", "bokeh"]
    if "numba" in kc.BACKENDS:
        libraries.append("numba")
    listed = ", ".join(f"{name} {metadata.version(name)}" for name in libraries)
    return f"krop {kc.__version__}, Python {platform.python_version()}, {listed}"


def figures(
    timing: pd.DataFrame, capacity: pd.DataFrame, mutable: pd.DataFrame, loads: tuple[int, ...]
) -> dict[str, list[hv.Overlay]]:
    success = [
        plots.rates(capacity[capacity["M"] == M], "success", "N", title=f"Success rate at M = {M}") for M in (2, 64)
    ]
    return {
        "Fig. 1: clean-up time": [plots.timing(timing)],
        "Fig. 2: capacity": [*success, plots.capacity_curve(capacity)],
        "Fig. 3: overwriting, step by step": [
            plots.overwrites(mutable[(mutable["K"] == K) & (mutable["M"] == M)], title=f"M = {M}, N = {2**K:,}")
            for K, M in kc.claims.FIG3
        ],
        "Fig. 4: overwriting, averaged over the steps": [
            plots.overwrites_by_size(mutable[mutable["M"] == M], title=f"M = {M}") for M in loads
        ],
    }


def render(
    sections: dict[str, list[hv.Overlay]], verdicts: pd.DataFrame, notes: list[str], seed: int, seconds: float
) -> str:
    script, divs = components([hv.render(plot, "bokeh") for section in sections.values() for plot in section])
    template = resources.files(__package__).joinpath("report.html").read_text("utf-8")
    remaining = iter(divs)
    return jinja2.Template(template, autoescape=True).render(
        libraries=Resources(mode="inline", components=["bokeh"]).js_raw,
        script=script,
        sections={title: [next(remaining) for _ in charts] for title, charts in sections.items()},
        verdicts=verdicts.to_dict("records"),
        notes=notes,
        run={
            "Date": datetime.date.today().isoformat(),
            "Seed": seed,
            "Machine": _machine(),
            "Versions": _versions(),
            "Time taken": f"{seconds:.0f} s",
        },
    )
