"""Bokeh's and Panel's scripts, compressed once for all visitors and kept by their browsers."""

import gzip
import hashlib
from pathlib import Path
from typing import Any

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.web import RequestHandler

_YEAR = 365 * 24 * 3600


class _Handler(RequestHandler):
    def initialize(self, path: Path, packed: bytes, tag: str) -> None:
        self._path = path
        self._packed = packed
        self._tag = tag

    def compute_etag(self) -> str:
        return f'W/"{self._tag}"'

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        versioned = "v" in self.request.arguments  # an upgrade changes such an address
        self.set_header("Cache-Control", f"max-age={_YEAR}, immutable" if versioned else "max-age=3600")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(self._packed)
        else:
            self.write(self._path.read_bytes())


def _route(pattern: str, path: Path) -> tuple[str, Any, dict[str, Any]]:
    content = path.read_bytes()
    tag = hashlib.sha256(content).hexdigest()[:20]
    return pattern, _Handler, {"path": path, "packed": gzip.compress(content, 6), "tag": tag}


def routes() -> list[tuple[str, Any, dict[str, Any]]]:
    """Any file that is not listed here is still served, by Bokeh, as it is."""
    bokeh = Path(settings.bokehjs_path(), "js")
    names = [f"bokeh{part}.min.js" for part in ("", "-gl", "-widgets", "-tables")]
    files = {f"/static/js/{name}": bokeh / name for name in names}
    files["/static/extensions/panel/panel.min.js"] = DIST_DIR / "panel.min.js"
    for shim in DIST_DIR.glob("bundled/reactiveesm/*/dist/es-module-shims.min.js"):
        files["/static/extensions/panel/bundled/reactiveesm/[^/]+/dist/es-module-shims.min.js"] = shim
    return [_route(pattern, path) for pattern, path in files.items() if path.is_file()]
