"""Lesson text to HTML. Formulas become MathML, which browsers draw with no script, font or network."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _mathml(latex: str, block: bool) -> str:
    # A browser with no mathematical font draws no radical at all, so a root is written as a sign and a bracket.
    latex = re.sub(r"\\sqrt\{([^{}]*)\}", lambda m: rf"\text{{√}}{m[1] if len(m[1]) == 1 else f'({m[1]})'}", latex)
    try:
        mathml = convert(latex, display="block" if block else "inline")
    except Exception as error:  # the converter's errors have no common base, and only their names say anything
        words = re.sub(r"(?<=.)([A-Z])", r" \1", type(error).__name__.removesuffix("Error"))
        raise ValueError(words.lower()) from None
    if unknown := re.search(r"<mi>(\\[a-zA-Z]+)</mi>| href=", mathml):
        raise ValueError(f"unknown command {unknown[1] or 'href'}")
    return re.sub(r"(<mtext[^<>]*>)(.*?)(?=</mtext>)", lambda m: m[1] + m[2].replace("<", "&lt;"), mathml)


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        return _mathml(latex, options["display_mode"])
    except ValueError:
        return str(escape(latex))


# As in Pandoc, a closing $ has no space before it and no digit after it. So prices stay text.
_PARSER = MarkdownIt("commonmark", {"html": False})
_PARSER.use(dollarmath_plugin, renderer=_formula, allow_space=False, allow_digits=False, double_inline=True)


@cache
def render(text: str) -> Markup:
    return Markup(_PARSER.render(text))


def _tokens(text: str) -> Iterator[Any]:
    for block in _PARSER.parse(text):
        yield from block.children or [block]


def formula_faults(text: str) -> Iterator[tuple[str, str]]:
    """Each formula that cannot be drawn, and why."""
    for token in _tokens(text):
        if token.type.startswith("math_"):
            try:
                _mathml(token.content, False)
            except ValueError as error:
                yield token.content.strip(), str(error)


def links_in(text: str) -> list[str]:
    return [token.attrs["href"] for token in _tokens(text) if token.type == "link_open"]
