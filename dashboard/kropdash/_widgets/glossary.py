"""Terms that show their meaning on hover, focus or tap. js/meaning.js shows it."""

from functools import lru_cache

from markupsafe import Markup

from .._state import Glossary
from .html import tag


class TermMarker:
    """Marks the first use of each term, over as many texts as it is given."""

    def __init__(self, glossary: Glossary) -> None:
        self._glossary = glossary
        self._seen: set[str] = set()

    def mark(self, plain: str) -> Markup:
        pieces: list[str] = []
        done = 0
        for term in self._glossary.terms.finditer(plain):
            meaning = self._glossary.meaning(term)
            if meaning not in self._seen:
                self._seen.add(meaning)
                pieces += [plain[done : term.start()], tag("span.term", term[0], tabindex=0, aria_description=meaning)]
                done = term.end()
        return Markup().join([*pieces, plain[done:]])


@lru_cache(maxsize=512)
def with_terms(plain: str, glossary: Glossary) -> Markup:
    return TermMarker(glossary).mark(plain)
