"""Terms that show their meaning on hover, focus or tap. js/meaning.js shows it."""

import re
from functools import lru_cache

from markupsafe import Markup

from .._state import Glossary
from .html import tag

_PROSE = re.compile(r'(<(?:p|div) class="(?:headline|caption|body)"[^>]*>)([^<]+)')
_NOT_PROSE = re.compile(r"(<(math|code|button|a)\b.*?</\2>|<[^>]*>)", re.S)


@lru_cache(maxsize=512)
def with_terms(html: str, glossary: Glossary) -> Markup:
    """With the first use of each term marked."""
    seen = set()

    def mark(term: re.Match[str]) -> str:
        meaning = glossary.meaning(term)
        if meaning in seen:
            return term[0]
        seen.add(meaning)
        return tag("span.term", Markup(term[0]), tabindex=0, aria_description=meaning)

    pieces = _NOT_PROSE.split(str(html))  # text, markup, the markup's name, text, …
    texts = [glossary.terms.sub(mark, text) for text in pieces[::3]]
    return Markup("".join(text + markup for text, markup in zip(texts, [*pieces[1::3], ""], strict=True)))


def glossed(html: Markup, glossary: Glossary) -> Markup:
    """A view's HTML, with the terms of its sentence and captions marked, and a place for their meanings."""
    marked = _PROSE.sub(lambda block: block[1] + str(with_terms(block[2], glossary)), str(html))
    return Markup(marked) + tag(".meanings", data_widget="meanings")
