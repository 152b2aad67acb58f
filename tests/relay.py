"""A bad network between a browser and a server, both on loopback."""

import contextlib
import re
import socket
import threading
import time


class Relay:
    """`delay` (seconds) and `rate` (bytes a second, towards the browser) may change at any time."""

    def __init__(self, port):
        self.delay = 0
        self.rate = None
        self.refuses = lambda request: False
        """Given the first bytes of a request, whether to hang up."""
        self.prefix = b""
        """As a proxy does, it cuts this off each path. A path without it leads nowhere."""
        self._target = port
        self._links = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://localhost:{self._listener.getsockname()[1]}/"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Close every connection."""
        for link in list(self._links):
            link.close()

    def freeze(self):
        """Let every connection fall silent for good, as when a lid is closed. New ones work."""
        for link in self._links:
            link.frozen = True

    def mend(self):
        self.delay = 0
        self.rate = None
        self.refuses = lambda request: False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.cut()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                browser = self._listener.accept()[0]
                try:
                    link = _Link(browser, self._target)
                except OSError:
                    browser.close()
                    continue
                self._links.append(link)
                for upward in (True, False):
                    threading.Thread(target=self._pump, args=(link, upward), daemon=True).start()

    def _pump(self, link, upward):
        source, sink = link.ends if upward else link.ends[::-1]
        with contextlib.suppress(OSError):
            while chunk := source.recv(2**14 if self.rate else 2**20):
                if upward and self.refuses(chunk):
                    break
                if upward and self.prefix and chunk.startswith(b"GET "):
                    chunk, cuts = re.subn(rb"^GET %b/?" % self.prefix, b"GET /", chunk)
                    chunk = chunk if cuts else chunk.replace(b"/", b"/nowhere/", 1)
                time.sleep(len(chunk) / self.rate if self.rate and not upward else self.delay)
                if link.frozen:
                    return
                sink.sendall(chunk)
        if not link.frozen:
            link.close()


class _Link:
    def __init__(self, browser, port):
        server = socket.socket()
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)  # so that a slow relay backs the server up
        server.connect(("127.0.0.1", port))
        self.ends = browser, server
        self.frozen = False
        for end in self.ends:
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def close(self):
        for end in self.ends:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()
