"""Text to HTML, with the glossary's terms marked for js/meaning.js.

A lesson's Markdown is changed as tokens, rendered once, and then sanitised.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .._state import Glossary
from .formulas import mathml
from .html import tag
from .sanitiser import sanitised


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        return mathml(latex, options["display_mode"])
    except ValueError:
        return str(escape(latex))


# As in Pandoc, a closing $ has no space before it and no digit after it. So prices stay text.
_FORMULAS: dict[str, Any] = {"renderer": _formula, "allow_space": False, "allow_digits": False, "double_inline": True}
_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin, **_FORMULAS)
_WITH_A_SPACE = re.compile(r"(?:!\[[^]]*]\(|]\((?=\?))(\S+ .*?)\)(?!\.\w)")
_LABEL_PARSER = MarkdownIt("zero").use(dollarmath_plugin, **_FORMULAS)


def _inline(blocks: list[Token]) -> Iterator[Token]:
    for block in blocks:
        yield from block.children or [block]


def _lead_to_view(opening: Token, closing: Token, as_button: bool) -> None:
    opening.attrs = {"type": "button", "class": "link", "data-act": "open", "value": opening.attrs["href"]}
    opening.tag = closing.tag = "button"
    opening.hidden = closing.hidden = not as_button


def _picture_file(token: Token) -> str | None:
    """The name of the file that it shows, unless it is no picture or has a whole address."""
    source = str(token.attrs["src"]) if token.type == "image" else ""
    return unquote(source) if source and not re.match(r"\w+:|//", source) else None


def _mark_terms(plain: str, glossary: Glossary, seen: set[str]) -> Markup:
    """The first use of each term is marked, unless its meaning has been `seen`. That set gains the meanings."""
    pieces: list[str] = []
    done = 0
    for term in glossary.terms.finditer(plain):
        meaning = glossary.meaning(term)
        if meaning not in seen:
            seen.add(meaning)
            pieces += [plain[done : term.start()], tag("span.term", term[0], tabindex=0, aria_description=meaning)]
            done = term.end()
    return Markup().join([*pieces, plain[done:]])


@lru_cache(maxsize=512)
def with_terms(plain: str, glossary: Glossary) -> Markup:
    return _mark_terms(plain, glossary, set())


def _render(text: str, glossary: Glossary, seen: set[str], view_links: bool) -> Markup:
    blocks = _PARSER.parse(text)
    link: Token | None = None
    for token in _inline(blocks):
        if token.type == "link_open":
            link = token
        elif token.type == "link_close" and link:
            if str(link.attrs["href"]).startswith("?"):
                _lead_to_view(link, token, view_links)
            link = None
        elif file := _picture_file(token):
            del token.attrs["src"]
            token.attrs["data-part"] = f"picture {file}"
        elif token.type == "text" and not link:
            token.type = "html_inline"
            token.content = str(_mark_terms(token.content, glossary, seen))
    return sanitised(_PARSER.renderer.render(blocks, _PARSER.options, {}))


@lru_cache(maxsize=256)
def render(sections: tuple[str, ...], glossary: Glossary, view_links: bool) -> list[Markup]:
    """A term is marked once in all of the sections. A link to a view is a button, or without `view_links` is text."""
    seen: set[str] = set()
    return [_render(section, glossary, seen, view_links) for section in sections]


@lru_cache(maxsize=1024)
def with_formulas(label: str) -> Markup:
    """A line of plain text, in which only formulas are drawn."""
    return sanitised(_LABEL_PARSER.renderInline(label)) if "$" in label else escape(label)


def pictures_in(text: str) -> list[str]:
    """The files that it shows. Each becomes an `img` that names a part of the screen, as "picture" and the file."""
    return list(filter(None, map(_picture_file, _inline(_PARSER.parse(text)))))


def broken_by_a_space(text: str) -> list[str]:
    """The targets of the pictures and links to views that stay plain text for that reason."""
    plain = (token.content for token in _inline(_PARSER.parse(text)) if token.type == "text")
    return [found[1] for each in plain for found in _WITH_A_SPACE.finditer(each)]


def formula_faults(text: str) -> Iterator[tuple[str, str]]:
    """Each formula that cannot be drawn, and a sentence that says why."""
    for token in _inline(_PARSER.parse(text)):
        if token.type.startswith("math_"):
            try:
                mathml(token.content)
            except ValueError as error:
                latex = token.content.strip()
                yield latex, f"The formula {latex[:40]!r} cannot be drawn: {error}."


def links_in(text: str) -> list[str]:
    return [str(token.attrs["href"]) for token in _inline(_PARSER.parse(text)) if token.type == "link_open"]
