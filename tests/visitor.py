"""A visitor with no browser: it speaks Bokeh's protocol over a real websocket, on loopback only."""

import asyncio
import html
import json
import re
import uuid

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def _plain(node):
    """Bokeh spells a dict as a list of entries."""
    if isinstance(node, dict) and node.get("type") == "map":
        return {key: _plain(value) for key, value in node.get("entries", ())}
    return node


def _spelled(mapping):
    return {"type": "map", "entries": list(mapping.items())}


def _models(node):
    if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _models(child)


class Visitor:
    """Of any Panel page. If that is krop's, `parts` follows the screen, as `_widgets/js/screen.js` does."""

    def __init__(self, port):
        self._base = f"127.0.0.1:{port}"
        self._reader = self._socket = self._surface = None
        self._news = asyncio.Event()
        self._sent = 0
        self._pieces = ""
        self.acked = -1
        self.parts = {}
        self.dropped = False

    async def enter(self, query, origin=None, scripts=False):
        client = AsyncHTTPClient(force_instance=True)
        page = (await client.fetch(f"http://{self._base}/?{query}", request_timeout=180)).body.decode()
        for script in re.findall(r'<script[^>]* src="/?([^"]+)"', page) if scripts else ():
            options = {"headers": {"Accept-Encoding": "gzip"}, "decompress_response": False, "request_timeout": 180}
            await client.fetch(f"http://{self._base}/{script}", **options)
        client.close()

        token = re.search(r'"token":\s*"([^"]+)"', page)[1]
        headers = {"Origin": origin or f"http://{self._base}"}
        request = HTTPRequest(f"ws://{self._base}/ws", headers=headers, request_timeout=180, connect_timeout=180)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token], max_message_size=2**26)
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while (message := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._event("document_ready")
        self._greet(message[1]["doc"]["roots"])
        self._reader = asyncio.create_task(self._read())

    def leave(self):
        if self._reader:
            self._reader.cancel()
            self._socket.close()

    async def act(self, name, value):
        """Use a control, and wait for the screen's answer."""
        self._sent += 1
        self._post({"number": self._sent, "act": name, "value": value})
        await self.until(lambda: self.acked >= self._sent)

    async def until(self, condition):
        while not condition():
            if self.dropped:
                raise ConnectionError("the server closed the websocket")
            self._news.clear()
            await self._news.wait()

    @property
    def headline(self):
        return html.unescape(
            re.sub("<[^>]*>", "", re.search(r'class="headline"[^>]*>(.*?)</p>', self.parts["html"])[1])
        )

    @property
    def link(self):
        return html.unescape(re.search(r'data-query="([^"]*)', self.parts["html"])[1])

    @property
    def live(self):
        """Whether the server has answered its hello, if the page is one that says hello."""
        return self._surface is None or self.acked >= 0

    @property
    def has_results(self):
        return self._surface is None or not self.headline.startswith("Computing")

    def _greet(self, roots):
        for model in _models(roots):
            data = model.get("attributes", {}).get("data", {})
            if snapshot := _plain(data.get("attributes", {}).get("snapshot")):
                self._surface = model["id"]
                self.parts = snapshot["parts"]
                self._post({"hello": snapshot["version"], "sent": 0})

    def _post(self, message):
        self._event(
            "data_event", model={"id": self._surface}, data=_spelled({"client": "visitor", "acked": 0} | message)
        )

    def _event(self, name, **values):
        event = {"type": "event", "name": name, "values": _spelled(values)}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _frame(self):
        if (frame := await self._socket.read_message()) is None:
            raise ConnectionError("the server closed the websocket")
        return frame

    async def _receive(self):
        header, _, content = [json.loads(await self._frame()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._frame()
        return header["msgtype"], content

    def _take(self, update):
        if "piece" in update:
            self._pieces = self._pieces[: update["start"]] + update["piece"]
            if len(self._pieces) < update["length"]:
                return
            update = json.loads(self._pieces)
        self.parts = {name: self.parts[name] if part is None else part for name, part in update["parts"].items()}
        self.acked = update["acks"].get("visitor", max(self.acked, 0))

    async def _read(self):
        try:
            while True:
                kind, content = await self._receive()
                if kind == "ERROR":
                    raise ConnectionError(content)
                for event in content.get("events", []):
                    if event["kind"] == "MessageSent":
                        self._take(_plain(event["msg_data"]["values"])["data"])
                self._news.set()
        except ConnectionError:
            self.dropped = True
            self._news.set()
