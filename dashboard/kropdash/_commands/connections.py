"""Accepts browsers' connections, as many as the system allows.

A process may have only so many sockets. Tornado's own listener does not count them: out of files it spins, and on
Windows it stops for good. This one leaves further connections waiting in the system's queue until others have closed.
"""

import contextlib
import errno
import os
import socket
import sys
from collections.abc import Callable
from typing import Any

import click
import psutil
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.iostream import IOStream
from tornado.netutil import bind_sockets
from tornado.routing import Router
from tornado.web import Application, OutputTransform

_WANTED_FILES = 10_240  # macOS refuses more, whatever its hard limit says
_WINDOWS_SOCKETS = 512  # what `select` takes
_SPARE_FILES = 40  # for the server's own use: modules, compiled code and static files
_IDLE_SECONDS = 5
_RETRY_SECONDS = 0.5
_BACKLOG = 1024
_KNOCK_SECONDS = 0.25  # Windows takes seconds to refuse
_OUT_OF_FILES = {errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM}
_FULL = "This system allows krop no more connections. Newcomers wait until there is room; the others carry on."


def _most_connections() -> int:
    """After raising the limit on open files, which is 256 on a Mac, as far as the system lets us."""
    if sys.platform == "win32":
        return _WINDOWS_SOCKETS - _SPARE_FILES
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _WANTED_FILES if hard == resource.RLIM_INFINITY else min(hard, _WANTED_FILES)
    if soft == resource.RLIM_INFINITY:
        return wanted
    if soft < wanted:
        with contextlib.suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            soft = wanted
    return max(soft - int(psutil.Process().num_fds()) - _SPARE_FILES, 1)


def _answers_on_localhost(port: int) -> bool:
    """Binding does not tell: Windows lets one program have 0.0.0.0 and another 127.0.0.1, and ::1 is always apart."""
    for address in ("127.0.0.1", "::1"):
        with contextlib.suppress(OSError), socket.create_connection((address, port), _KNOCK_SECONDS):
            return True
    return False


class _CloseAfterReply(OutputTransform):
    """Or else a browser keeps six idle connections beside its websocket."""

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers.setdefault("Connection", "close")  # a websocket's handshake has said "Upgrade"
        return status_code, headers, chunk


class _WithOneSlash(Router):
    """A proxy that is told to cut /krop off an address, and not /krop/, leaves two slashes at its start."""

    def __init__(self, application: Application) -> None:
        self._application = application

    def find_handler(self, request: HTTPServerRequest, **options: Any) -> HTTPMessageDelegate:
        request.path = "/" + request.path.lstrip("/")
        return self._application.find_handler(request, **options)


class _CountedStream(IOStream):
    def __init__(self, connection: socket.socket, on_close: Callable[[], None]) -> None:
        super().__init__(connection)
        self._on_close = on_close

    def close_fd(self) -> None:
        super().close_fd()
        self._on_close()


class Listener:
    """It takes the port at once, and raises OSError if it cannot. Connections wait there until `serve`."""

    def __init__(self, address: str, port: int) -> None:
        if _answers_on_localhost(port):
            raise OSError(errno.EADDRINUSE, os.strerror(errno.EADDRINUSE))
        (self._socket,) = bind_sockets(port, address, socket.AF_INET, _BACKLOG)
        self._loop = IOLoop.current()
        self._room = _most_connections()
        self._has_warned = False

    def serve(self, application: Application) -> None:
        application.add_transform(_CloseAfterReply)
        self._http = HTTPServer(_WithOneSlash(application), idle_connection_timeout=_IDLE_SECONDS)
        self._listen()

    def _listen(self) -> None:
        self._loop.add_handler(self._socket, lambda *_: self._accept(), IOLoop.READ)

    def _accept(self) -> None:
        """Somebody is waiting."""
        if not self._room:
            self._pause()
        while self._room:
            try:
                connection, address = self._socket.accept()
            except OSError as error:  # usually, nobody else is waiting
                if error.errno in _OUT_OF_FILES:
                    self._pause()
                return
            self._room -= 1
            self._http.handle_stream(_CountedStream(connection, self._make_room), address)

    def _make_room(self) -> None:
        self._room += 1

    def _pause(self) -> None:
        self._loop.remove_handler(self._socket)
        self._loop.call_later(_RETRY_SECONDS, self._listen)
        if not self._has_warned:
            self._has_warned = True
            click.echo(_FULL, err=True)
