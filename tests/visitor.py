"""A visitor with no browser: it speaks Bokeh's protocol over a real websocket, on loopback only."""

import asyncio
import html
import json
import re
import time
import uuid

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


class Visitor:
    def __init__(self, port):
        self._base, self._port = f"127.0.0.1:{port}", port
        self.models, self.events, self.dropped = {}, asyncio.Queue(), False
        self._reader = self._socket = None

    async def enter(self, query, origin=None):
        client = AsyncHTTPClient(force_instance=True)
        page = (await client.fetch(f"http://{self._base}/?{query}", request_timeout=180)).body.decode()
        client.close()
        token = re.search(r'"token":\s*"([^"]+)"', page)[1]
        request = HTTPRequest(
            f"ws://{self._base}/ws", headers={"Origin": origin or f"http://{self._base}"}, request_timeout=180
        )
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token], max_message_size=2**26)
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while (message := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._learn(message[1])
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map", "entries": []}}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}]})
        self._reader = asyncio.create_task(self._read())

    def leave(self):
        self._reader.cancel()
        self._socket.close()

    def find(self, css_class):
        return next(key for key, model in reversed(self.models.items()) if css_class in model.get("css_classes", ()))

    def set(self, css_class, value):
        model = {"id": self.models[self.find(css_class)]["data"]["id"]}
        self._send("PATCH-DOC", {"events": [{"kind": "ModelChanged", "model": model, "attr": "value", "new": value}]})

    @property
    def headline(self):
        return re.sub("<.*?>", "", html.unescape(self.models[self.find("headline")]["text"]))

    @property
    def link(self):
        return next((model["query"] for model in self.models.values() if "query" in model), "")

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

    def _learn(self, node):
        if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
            self.models[node["id"]] = node.get("attributes", {})
        for child in node.values() if isinstance(node, dict) else node:
            if isinstance(child, dict | list):
                self._learn(child)

    async def _read(self):
        """Puts (time, whether a plot changed) on `events` for each patch."""
        try:
            while True:
                kind, content = await self._receive()
                if kind == "ERROR":
                    raise ConnectionError(content)
                events = content.get("events", [])
                for event in events:
                    if event["kind"] == "ModelChanged":
                        self._learn(event)
                        self.models.setdefault(event["model"]["id"], {})[event["attr"]] = event["new"]
                if events:
                    self.events.put_nowait((time.monotonic(), any(e["kind"] == "ColumnDataChanged" for e in events)))
        except ConnectionError:
            self.dropped = True
