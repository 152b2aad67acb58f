"""The Words view, and the background work behind it."""

from .view import WordsView
