"""The angle editor: a circle with one handle per level, and a field for each. One component for all K."""

from pathlib import Path
from typing import ClassVar

import param
from panel.custom import JSComponent


class AngleEditor(JSComponent):
    """Shows `thetas` (radians) in degrees. An edit arrives as a message {"k": level, "degrees": value}."""

    thetas = param.List()
    _esm = Path(__file__).with_suffix(".js").read_text("utf-8")
    _stylesheets: ClassVar = [Path(__file__).with_suffix(".css").read_text("utf-8")]
