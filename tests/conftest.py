import builtins
import errno
import os
from pathlib import Path

import numpy as np
import pytest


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
