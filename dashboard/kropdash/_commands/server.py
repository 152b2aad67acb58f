"""The web server behind `krop serve`."""

import asyncio
import contextlib
import errno
import gc
import webbrowser
from typing import Any

import click
import panel as pn
from bokeh.document import Document
from threadpoolctl import threadpool_limits
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClosedError

import kropcore as kc

from .._page import page
from .._views import VIEW_CLASSES


def _warm_up() -> None:
    """Pay for lazy imports and first draws now, and not in the first visitor's wait."""
    for dtype in ("float32", "float64"):
        kc.codebook(dtype=dtype)  # compiles
    for view_class in VIEW_CLASSES.values():
        view = view_class()
        view.close()
        root = view._layout.get_root(Document())
        view._layout._cleanup(root)
        pn.state._views.pop(root.ref["id"], None)


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):  # a tab closed mid-update: no fault
        loop.default_exception_handler(context)


async def _serve(port: int, browser: bool) -> None:
    asyncio.get_running_loop().set_exception_handler(_report)
    try:
        server = pn.serve(
            {"/": page},
            address="127.0.0.1",
            port=port,
            websocket_origin=[f"{host}:{port}" for host in ("localhost", "127.0.0.1")],
            title="krop",
            start=False,
            show=False,
            verbose=False,
            location=False,
            check_unused_sessions_milliseconds=2000,
        )
    except OSError as error:
        why = (
            "is in use, perhaps by another krop"
            if error.errno == errno.EADDRINUSE
            else f"cannot be opened ({error.strerror})"
        )
        raise click.ClickException(
            f"Port {port} {why}. Try --port {port + 1 if 1023 < port < 65535 else 5006}."
        ) from None
    server.start()
    _warm_up()
    await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/", request_timeout=120)
    gc.freeze()  # Bokeh collects garbage whenever a visitor leaves; the libraries need no such search
    gc.set_threshold(20_000)  # building a page makes that many objects, nearly all of them kept
    address = f"http://localhost:{port}/"
    click.echo(f"krop is ready at {address} (Ctrl+C stops it)")
    if browser:
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, address)
    await asyncio.Event().wait()


def serve(port: int, browser: bool) -> None:
    kc.set_threads(1)
    # The pool shares out the cores itself; BLAS threads on top of it would only spin.
    with threadpool_limits(1), contextlib.suppress(KeyboardInterrupt):
        asyncio.run(_serve(port, browser))
