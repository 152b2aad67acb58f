"""Each use of another library's private name still does what krop counts on."""

import subprocess
import sys

import pytest
from bokeh.server.views.ws import WSHandler

from kropdash import _private

SET_UP = """
import holoviews as hv, panel as pn
from kropdash import _private

assert not _private.is_loaded(pn) and not _private.is_loaded(hv)
pn.extension(comms="default")
assert _private.is_loaded(pn) and not _private.is_loaded(hv)
data, metadata = _private.notebook_output(pn.pane.Str("a word"))
assert "a word" in data["text/html"]
word, drawn = pn.pane.Str("a word"), []
_private.watch_layout_outputs(word, drawn.append)
data, metadata = _private.notebook_output(pn.Column(word))
assert len(drawn) == 1 and drawn[0].removeprefix("[").removesuffix("] > *") in data["text/html"]
hv.extension("bokeh")
assert _private.is_loaded(hv)
"""


@pytest.mark.slow
@pytest.mark.versions
def test_set_up_calls_are_noticed_and_an_output_can_be_made(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "IPython", f"--ipython-dir={tmp_path}", "-c", SET_UP], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_a_websocket_closes_once(monkeypatch):
    calls = []
    monkeypatch.setattr(WSHandler, "on_close", lambda handler: calls.append(handler))
    _private.close_websockets_once()
    handler = object.__new__(WSHandler)
    handler.on_close()
    handler.on_close()
    assert calls == [handler]
