"""Trials of `lifetime`. They run as one batch, so that a step of all of them is a few calls into NumPy."""

from collections.abc import Generator, Sequence

import numpy as np

from .._algebra import BINDINGS, batches
from .._checks import Array
from .._codebooks import Codebook, unchecked
from ._overwrites import OverwriteTrial
from ._setup import Setup

_WORN_OUT = 0.75  # the share of keys that read right
_MOST_STEPS_DRAWN = 1024


def run_lifetimes(book: Codebook, setup: Setup, numbers: Sequence[int]) -> Generator[None, None, Array]:
    """For each trial, its first wrong subtraction and the step at which it was found worn out."""
    binding, rows, cleanup = BINDINGS[setup.binding].at(book.N), unchecked(book).rows, unchecked(book).cleanup
    trials = [OverwriteTrial(book, setup, number) for number in numbers]
    for trial in trials:
        yield from trial.fill()
    keys, traces = map(np.stack, zip(*(trial.in_domain() for trial in trials), strict=True))
    traces = traces.astype(keys.dtype)  # rounding stays far under the crosstalk, even after millions of steps
    values = np.stack([trial.values for trial in trials])
    found = np.full((len(trials), 2), np.nan)
    first_mistake, worn_out = found.T
    live = np.arange(len(trials))
    step = 0
    while True:
        may_be_worn = ~np.isnan(first_mistake[live]) | (step in (0, setup.steps))
        for place in np.flatnonzero(may_be_worn & np.isnan(worn_out[live])):
            reads = [
                cleanup(binding.unbound(traces[place], keys[live[place], part])) for part in batches(book, setup.M)
            ]
            if np.mean(np.concatenate(reads) == values[live[place]]) < _WORN_OUT:
                worn_out[live[place]] = step
            yield None
        goes_on = np.isnan(found[live]).any(axis=1)
        live, traces = live[goes_on], traces[goes_on]
        if step == setup.steps or not len(live):
            return found
        next_look = min(step + max(step // 10, 1), setup.steps)
        while step < next_look:
            count = min(next_look - step, _MOST_STEPS_DRAWN)
            for key, new in np.stack([trials[trial].draw_overwrites(count) for trial in live], axis=2):
                step += 1
                chosen = keys[live, key]
                subtracted = cleanup(binding.unbound(traces, chosen))
                wrong = live[subtracted != values[live, key]]
                first_mistake[wrong] = np.fmin(first_mistake[wrong], step)
                values[live, key] = new
                traces += chosen * binding.to_domain(rows(new) - rows(subtracted))
                yield None
