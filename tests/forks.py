"""Child processes that start at once, as copies of one that has already loaded krop, Panel and Numba.

A test of starting, importing or exiting needs a new Python instead. So does any test off Linux, which gets one here.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
_CONTEXT.set_forkserver_preload(["preloaded"])


def python(*words):
    """Do in this process what `python script.py ...` or `python -m module ...` does."""
    is_module = words[0] == "-m"
    sys.argv = [str(word) for word in words[is_module:]]
    sys.path.insert(0, os.getcwd())
    if is_module:
        runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    else:
        runpy.run_path(os.path.abspath(sys.argv[0]), run_name="__main__")


def _run(function, log, cwd, env, preexec_fn):
    with open(log, "ab") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
            stream.reconfigure(encoding="utf-8", line_buffering=True)
    os.chdir(cwd)
    os.environ.update(env)
    if preexec_fn:
        preexec_fn()
    function()


class Fork:
    """Calls `function`, and adds what it prints to the file `log`. The rest is as in `subprocess.Popen`."""

    def __init__(self, function, log, cwd, env=(), preexec_fn=None):
        self._process = _CONTEXT.Process(target=_run, args=(function, log, cwd, dict(env), preexec_fn))
        self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("fork", timeout)
        return self.poll()


def output_of(*words, cwd="."):
    """All that `python(*words)` prints. It must succeed."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        code = Fork(partial(python, *words), log, cwd).wait()
        printed = log.read_text("utf-8")
    assert code == 0, printed
    return printed
