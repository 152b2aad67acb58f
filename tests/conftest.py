import builtins
import errno
import os
import runpy
from pathlib import Path

import numpy as np
import pytest

import onehot
from kropcore._codebooks import registry
from kropcore.support import usable_cores

pytest.register_assert_rewrite("truths")
collect_ignore = ["hosts", "site"]  # they need more programs, or a built site, and run only when they are named

_ENVIRONMENT = {
    # With every core busy, BLAS's own threads would only wait for one another.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # On Linux, keep freed memory for the next array, since new pages are slow to get in a virtual machine.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}


def pytest_configure():
    """Sets the environment of the workers, and of the servers, kernels and scripts that tests start."""
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or else each would compile krop again
    folders = [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))


def pytest_xdist_auto_num_workers():
    """One more than the cores, since browser tests often wait."""
    return min(usable_cores() + 1, 8)


@pytest.fixture
def run_cell(tmp_path):
    """Defines and registers the onehot codebook, in a namespace that no other process can import."""

    def run(sign=1, name="OneHot"):
        (path := tmp_path / "cell.py").write_text(onehot.SOURCE.replace("SIGN", str(sign)).replace("OneHot", name))
        return runpy.run_path(str(path), run_name="cell")[name]

    yield run
    registry._kinds.pop("onehot", None)


@pytest.fixture
def rng():
    return np.random.default_rng(2025)


@pytest.fixture
def lock(monkeypatch):
    """Makes a file act as one that is open in Excel on Windows: it can be neither opened nor replaced."""
    locked = set()

    def guarded(function, place):
        def call(*args, **options):
            if isinstance(args[place], str | Path) and Path(args[place]).resolve() in locked:
                raise PermissionError(errno.EACCES, "Permission denied", str(args[place]))
            return function(*args, **options)

        return call

    monkeypatch.setattr(builtins, "open", guarded(open, 0))
    monkeypatch.setattr(os, "replace", guarded(os.replace, 1))
    return lambda path: locked.add(path.resolve())
