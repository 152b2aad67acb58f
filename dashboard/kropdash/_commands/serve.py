"""The web server behind `krop serve`."""

import asyncio
import errno
import gc
import logging
import secrets
import sys
import webbrowser
from dataclasses import dataclass
from typing import Any

import click
import panel as pn
from bokeh.settings import settings
from threadpoolctl import threadpool_limits
from tornado.httpclient import AsyncHTTPClient
from tornado.ioloop import PeriodicCallback
from tornado.web import Application, ErrorHandler
from tornado.websocket import WebSocketClosedError

import kropcore as kc

from .. import _private
from .._shell import Site
from .._state import Classroom, limits, link
from .._views import Course
from .._work import POOL
from . import admission, bundles, exit_on_signals
from .addresses import network_addresses
from .connections import Listener
from .warm_up import warm_up

_LOOPBACK = ("localhost", "127.0.0.1")
_WARMING = "warming"
_PING_SECONDS = 60


@dataclass(frozen=True)
class Options:
    port: int
    browser: bool
    share: bool
    max_visitors: int
    origins: tuple[str, ...]
    """Further names, as host or host:port, under which browsers reach the page."""
    has_class: bool
    course: Course


def _report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    if not isinstance(context.get("exception"), WebSocketClosedError):  # a tab closed mid-update: no fault
        loop.default_exception_handler(context)


def _silence_closed_tabs() -> None:
    """A tab that closes mid-update is no fault, but it would fill the teacher's terminal with tracebacks."""
    asyncio.get_running_loop().set_exception_handler(_report)
    logging.getLogger("bokeh.server.views.ws").addFilter(lambda record: "was closed" not in record.getMessage())
    _private.close_websockets_once()


def _allowed_origins(options: Options, addresses: list[str]) -> list[str]:
    origins = [f"{host}:{options.port}" for host in (*_LOOPBACK, *addresses)]
    for origin in (*options.origins, *settings.allowed_ws_origin()):
        if ":" in origin or origin == "*":
            origins.append(origin)
        else:  # it is this machine's own name, or a proxy's on one of the web's ports
            origins += [f"{origin}:{port}" for port in (options.port, 80, 443)]
    return origins


def _take_port(options: Options) -> Listener:
    port = options.port
    try:
        return Listener("0.0.0.0" if options.share else "127.0.0.1", port)
    except OSError as error:
        busy = error.errno == errno.EADDRINUSE
        why = "is in use, perhaps by another krop" if busy else f"cannot be opened ({error.strerror})"
        other = port + 1 if 1023 < port < 65535 else 5006
        raise click.ClickException(f"Port {port} {why}. Try --port {other}.") from None


def _application(origins: list[str], visitor_limit: admission.VisitorLimit) -> Application:
    """Panel makes one only together with a server, which gives way to our listener."""
    no_files = (r"/components/.*", ErrorHandler, {"status_code": 404})  # Panel would serve packages' files there
    server = pn.serve(
        {"/": lambda: visitor_limit.admit()},
        address="127.0.0.1",
        port=0,
        websocket_origin=origins,
        # Only this server can make a session's name, so nobody can ask for another's.
        sign_sessions=True,
        secret_key=secrets.token_bytes(32),
        extra_patterns=[no_files],
        websocket_max_message_size=2 * limits.MAX_UPLOAD_BYTES,
        # A laptop that has gone to sleep closes no socket.
        websocket_ping_interval=_PING_SECONDS,
        websocket_ping_timeout=_PING_SECONDS,
        # These go into the page's token beside its link, and a proxy limits the token as it does the link.
        include_headers=["Host"],
        include_cookies=[admission.COOKIE],
        title="krop",
        start=False,
        show=False,
        verbose=False,
        location=False,
        check_unused_sessions_milliseconds=5000,
        unused_session_lifetime_milliseconds=30_000,  # a whole class arriving at once is slow to connect
    )
    exit_on_signals()  # Panel has just put its own handler in place
    server.unlisten()
    server.start()
    application: Application = _private.tornado_application(server)
    # Bokeh tries `extra_patterns` after its own static files, and these must come first.
    application.add_handlers(".*", [*admission.routes(visitor_limit, origins), *bundles.routes()])
    return application


def _announce(port: int, addresses: list[str], share: bool) -> str:
    lines = [f"krop is ready at http://localhost:{port}/ (Ctrl+C stops it)"]
    if addresses:
        first, *others = (f"http://{address}:{port}/" for address in addresses)
        lines += [f"\nHand out this address:  {first}\n"]
        lines += [f"On another of this machine's networks: {other}" for other in others]
        lines += ["Anyone on that network can open it: there is no password. If nobody can, check the firewall."]
    elif share:
        lines += ["This machine is on no network, so there is no address to hand out. Connect it and start again."]
    return "\n".join(lines)


async def _serve(options: Options) -> None:
    listener = _take_port(options)
    if sys.platform == "win32":  # there, a signal does not wake a loop that waits for its sockets
        PeriodicCallback(lambda: None, 250).start()
    _silence_closed_tabs()
    port = options.port
    addresses = network_addresses() if options.share else []
    classroom = Classroom() if options.share or options.has_class else None
    site = Site(options.course, classroom, f"http://{addresses[0]}:{port}/" if addresses else None)
    origins = _allowed_origins(options, addresses)
    settings.allowed_ws_origin.set_value(origins)  # or else Bokeh would allow those of its variable alone
    visitor_limit = admission.VisitorLimit(options.max_visitors, site)
    application = _application(origins, visitor_limit)
    await asyncio.to_thread(warm_up)  # only the main thread hears Ctrl+C, and it could not while compiling
    listener.serve(application)
    # One visit is the last of the warming up.
    await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/?view=steps&_place={_WARMING}", request_timeout=120)
    visitor_limit.leave(_WARMING)
    gc.freeze()  # garbage is collected after visitors have left, and the libraries need no such search
    gc.set_threshold(20_000)  # building a page makes that many objects, nearly all of them kept
    own_link = f"http://localhost:{port}/"
    news = _announce(port, addresses, options.share)
    if classroom:
        own_link += f"?{link.TEACHER}={classroom.key}"
        news += f"\nThe teacher's link, which leads the class. Keep it off the projector:  {own_link}"
    click.echo(news)
    if options.browser:
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, own_link)
    await asyncio.Event().wait()


def serve(options: Options) -> None:
    # The pool shares out the cores itself; more threads on top of it would only get in the way.
    kc.set_threads(1)
    sys.setswitchinterval(0.001)  # the longest that a computing thread can keep a page waiting at a time
    POOL.limits_blas = True
    with threadpool_limits(1):
        asyncio.run(_serve(options))
