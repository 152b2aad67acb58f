"""What views and the page are built from. Python writes the HTML; the scripts in js/ keep the browser's copy equal."""

from . import inputs
from .embeddable import Embeddable
from .html import tag, text, warnings
from .markdown import render as markdown
from .player import Player
from .replies import Clipboard, Download, Reply
from .saved import saved_page
from .ui import Ui
from .waiting import finished_output

__all__ = [
    "Clipboard",
    "Download",
    "Embeddable",
    "Player",
    "Reply",
    "Ui",
    "finished_output",
    "inputs",
    "markdown",
    "saved_page",
    "tag",
    "text",
    "warnings",
]
