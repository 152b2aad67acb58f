"""The Words view, and the background work behind it."""

from .capitals import CAPITALS
from .view import WordsView

__all__ = ["CAPITALS", "WordsView"]
