"""Lesson text to HTML. It is changed as tokens, rendered once, and then sanitised."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .._state import Glossary
from .formulas import mathml
from .glossary import TermMarker
from .sanitiser import sanitised


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        return mathml(latex, options["display_mode"])
    except ValueError:
        return str(escape(latex))


# As in Pandoc, a closing $ has no space before it and no digit after it. So prices stay text.
_PARSER = MarkdownIt("commonmark", {"html": False})
_PARSER.use(dollarmath_plugin, renderer=_formula, allow_space=False, allow_digits=False, double_inline=True)


def _inline(blocks: list[Token]) -> Iterator[Token]:
    for block in blocks:
        yield from block.children or [block]


def _lead_to_view(opening: Token, closing: Token, as_button: bool) -> None:
    opening.attrs = {"type": "button", "class": "link", "data-act": "open", "value": opening.attrs["href"]}
    opening.tag = closing.tag = "button"
    opening.hidden = closing.hidden = not as_button


def _render(text: str, marker: TermMarker, view_links: bool) -> Markup:
    blocks = _PARSER.parse(text)
    link: Token | None = None
    for token in _inline(blocks):
        if token.type == "link_open":
            link = token
        elif token.type == "link_close" and link:
            if str(link.attrs["href"]).startswith("?"):
                _lead_to_view(link, token, view_links)
            link = None
        elif token.type == "text" and not link:
            token.type = "html_inline"
            token.content = str(marker.mark(token.content))
    return sanitised(_PARSER.renderer.render(blocks, _PARSER.options, {}))


@lru_cache(maxsize=256)
def render(sections: tuple[str, ...], glossary: Glossary, view_links: bool) -> list[Markup]:
    """A term is marked once in all of the sections. A link to a view is a button, or without `view_links` is text."""
    marker = TermMarker(glossary)
    return [_render(section, marker, view_links) for section in sections]


def formula_faults(text: str) -> Iterator[tuple[str, str]]:
    """Each formula that cannot be drawn, and why."""
    for token in _inline(_PARSER.parse(text)):
        if token.type.startswith("math_"):
            try:
                mathml(token.content)
            except ValueError as error:
                yield token.content.strip(), str(error)


def links_in(text: str) -> list[str]:
    return [str(token.attrs["href"]) for token in _inline(_PARSER.parse(text)) if token.type == "link_open"]
