"""Lesson text to HTML. Formulas become MathML, which browsers draw with no script, font or network."""

from functools import cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _formula(latex: str, options: dict[str, Any]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


_PARSER = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=_formula)


@cache
def render(text: str) -> Markup:
    return Markup(_PARSER.render(text))
