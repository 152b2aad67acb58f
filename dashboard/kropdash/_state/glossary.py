"""Terms with their meanings, and where they stand in a text."""

import re
import tomllib
from collections.abc import Mapping
from importlib.resources import files

_NO_SPACES_FROM = "\u2e80"  # Chinese and Japanese put none between their words


def _pattern(form: str) -> str:
    word = r"\s+".join(map(re.escape, form.split()))
    return word if form[0] >= _NO_SPACES_FROM else rf"(?<![\w-]){word}(?![\w-])"


class Glossary:
    """Each key of `entries` is a term's forms, with commas between them. Case counts only in abbreviations."""

    def __init__(self, entries: Mapping[str, str]) -> None:
        self._meanings = {
            form.strip(): meaning for forms, meaning in entries.items() for form in forms.split(",") if form.strip()
        }
        self._forms = sorted(self._meanings, key=len, reverse=True)
        groups = [f"({_pattern(form)})" if form.isupper() else f"((?i:{_pattern(form)}))" for form in self._forms]
        self.terms = re.compile("|".join(groups) or "(?!)")

    def meaning(self, term: re.Match[str]) -> str:
        """Of a match of `terms`."""
        assert term.lastindex
        return self._meanings[self._forms[term.lastindex - 1]]


OUR_GLOSSARY = Glossary(tomllib.loads(files("kropdash").joinpath("lessons/glossary.toml").read_text("utf-8")))
