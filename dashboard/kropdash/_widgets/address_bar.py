"""The page's link to the browser: the address, the back button and the state of the connection."""

from pathlib import Path

import param
from panel.custom import JSComponent


class AddressBar(JSComponent):
    """Writes `query` to the address. Back and Forward arrive as a message with the query they lead to."""

    query = param.String()
    _esm = Path(__file__).with_suffix(".js").read_text("utf-8")
