"""Timing and table printing for the benchmarks."""

import os
import platform
import statistics
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for harness and visitor


def race(contenders, rounds=9, seconds=0.03):
    """Median seconds per call of each function. They take turns, so that drift hits all alike."""
    samples = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, call in contenders.items():
            call()
            start = perf_counter()
            call()
            count = max(1, int(seconds / (perf_counter() - start)))
            start = perf_counter()
            for _ in range(count):
                call()
            samples[name].append((perf_counter() - start) / count)
    return {name: statistics.median(values) for name, values in samples.items()}


def machine():
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}")


def report(what, value, unit, *, at_least=None, at_most=None, detail=""):
    verdict = ""
    if at_least is not None:
        verdict = f"target ≥ {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"target ≤ {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{what:<58}{value:>9.3g} {unit:<8}{verdict:<24}{detail}", flush=True)
