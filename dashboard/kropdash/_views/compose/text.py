"""An expression as text: its names, and the slips in it that are no errors."""

import difflib
import re
from collections.abc import Collection

import kropcore as kc

from ..._phrases import shorten

NAME = r"(?<![\w.])(?!\d)(?:\w|[^\0-\x7f\s、，⊛])+"  # \w alone leaves out vowel signs, such as Hindi's
_NUMBER = r"\d+(?:\.\d+)?"
_NEARLY = 0.8  # as difflib measures it
_MOST_NOTES = 3
_NEW_NAME = "“{}” is a new name, with a vector of its own. It is not “{}”."


def roles_in(text: str) -> tuple[str, ...]:
    return tuple(re.findall(NAME, text))


def statements(text: str) -> list[tuple[str, str]]:
    """The name that each line defines, or "", and the rest of that line."""
    parts = [line.rpartition("=") for line in re.split(r"[\n;]", text) if line.strip()]
    return [(name.strip(), rest.strip()) for name, _, rest in parts]


def names_in(text: str) -> list[str]:
    """Those that it does not define. A malformed text has none."""
    try:
        return kc.probes.names_in(text)
    except kc.KropError:
        return []


def slips(text: str, roles: Collection[str]) -> list[str]:
    """A sentence on each part that computes, but probably not what was meant."""
    notes = [*_near_names(text, roles), *_scaled_roles(text, roles), *_hyphens(text)] if names_in(text) else []
    return list(dict.fromkeys(notes))[:_MOST_NOTES]


def _near_names(text: str, roles: Collection[str]) -> list[str]:
    """A name that comes only once can be a slip for another. Names that differ only in their digits are a series."""
    written = re.findall(NAME, text)
    notes = []
    for name in names_in(text):
        if written.count(name) > 1 or name in roles:
            continue
        is_asked = name in re.findall(NAME, statements(text)[-1][1])
        earlier = [other for other in written[: written.index(name)] if is_asked or other in roles]
        earlier += roles if f"~{name}" in text else []
        known = {other.lower(): other for other in earlier if _without_digits(other) != _without_digits(name)}
        for near in difflib.get_close_matches(name.lower(), known, 1, _NEARLY):
            notes.append(_NEW_NAME.format(shorten(name), shorten(known[near])))
    return notes


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", name)


def _scaled_roles(text: str, roles: Collection[str]) -> list[str]:
    """A whole term such as `Age * 42`. A weight is written first, as in `2 * Age`, or beside a further symbol."""
    terms = re.findall(rf"(?:^|[=+(\n;])\s*({NAME})\s*[*⊛]\s*({_NUMBER})\s*(?=$|[+)\n;])", text)
    return [
        f"{shorten(name)} * {number} makes {shorten(name)} {number} times as long. To store the number, give it a "
        f"name, as in {shorten(name)} * n{number.replace('.', '_')}."
        for name, number in terms
        if name in roles or float(number) >= 3
    ]


def _hyphens(text: str) -> list[str]:
    return [
        f"{shorten(first)}-{shorten(second)} subtracts {shorten(second)} from {shorten(first)}. For one name, write "
        f"{shorten(first)}_{shorten(second)}."
        for first, second in re.findall(rf"({NAME})-({NAME})", text)
    ]
