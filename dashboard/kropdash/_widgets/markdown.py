"""Lesson text to HTML. Formulas become MathML, which browsers draw with no script, font or network."""

import re
from functools import cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _formula(latex: str, options: dict[str, Any]) -> str:
    # A browser with no mathematical font draws no radical at all, so a root is written as a sign and a bracket.
    latex = re.sub(r"\\sqrt\{([^{}]*)\}", lambda m: rf"\text{{√}}{m[1] if len(m[1]) == 1 else f'({m[1]})'}", latex)
    return convert(latex, display="block" if options["display_mode"] else "inline")


_PARSER = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=_formula)


@cache
def render(text: str) -> Markup:
    return Markup(_PARSER.render(text))
