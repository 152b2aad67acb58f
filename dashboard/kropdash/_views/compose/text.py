"""An expression as text: its names, and the slips in it that are no errors."""

import re
from collections.abc import Collection

from ..._phrases import shorten
from ..._work import names_in

NAME = r"(?<![\w.])(?!\d)(?:\w|[^\0-\x7f\s、，⊛])+"  # \w alone leaves out vowel signs, such as Hindi's
_NUMBER = r"\d+(?:\.\d+)?"
_SHORT = 2  # any name so short is one letter away from many others
_MOST_NOTES = 3
_NEW_NAME = "“{}” is a new name, with a vector of its own. It is not “{}”."


def roles_in(text: str) -> tuple[str, ...]:
    return tuple(re.findall(NAME, text))


def statements(text: str) -> list[tuple[str, str]]:
    """The name that each line defines, or "", and the rest of that line."""
    parts = [line.rpartition("=") for line in re.split(r"[\n;]", text) if line.strip()]
    return [(name.strip(), rest.strip()) for name, _, rest in parts]


def slips(text: str, roles: Collection[str]) -> list[str]:
    """A sentence on each part that computes, but probably not what was meant."""
    notes = [_NEW_NAME.format(shorten(name), shorten(meant)) for name, meant in mistyped(text, roles).items()]
    notes += [*_scaled_roles(text, roles), *_hyphens(text)] if names_in(text) else []
    return list(dict.fromkeys(notes))[:_MOST_NOTES]


def mistyped(text: str, roles: Collection[str]) -> dict[str, str]:
    """The names that are probably slips, each with the one that was meant."""
    lines = [(defined, re.findall(NAME, rest)) for defined, rest in statements(text)]
    written = [name for _, names in lines for name in names]
    values = set(names_in(text)) - set(roles)
    found = {}
    for number, (_, names) in enumerate(lines):
        defined = [name for name, _ in lines[:number] if name]
        unused = [name for name in defined if name not in written]
        earlier = [name for _, each in lines[:number] for name in each]
        for place, name in enumerate(names):
            is_inverted = bool(re.search(rf"~\s*{re.escape(name)}(?!\w)", text))
            others = list(unused)
            if written.count(name) == 1 and (is_inverted or len(name) > _SHORT):
                others += defined + [role for role in roles if is_inverted or role in earlier + names[:place]]
                if number == len(lines) - 1:  # a question asks about what has come before it
                    others += earlier + (names[:place] if is_inverted or len(name) > 2 * _SHORT else [])
            meant = next((other for other in others if _is_one_slip_from(name, other)), None)
            if meant and name in values:
                found[name] = meant
    return found


def corrected(text: str, slips: dict[str, str]) -> str:
    """With the last of each mistyped name put right."""
    for name, meant in slips.items():
        start, end = [found.span() for found in re.finditer(NAME, text) if found[0] == name][-1]
        text = text[:start] + meant + text[end:]
    return text


def _is_one_slip_from(name: str, other: str) -> bool:
    """By its case, and by one letter that is wrong, missing, added or swapped. Names with other digits are a series."""
    if _without_digits(name) == _without_digits(other):
        return False
    ours, theirs = name.lower(), other.lower()
    while ours and ours[:1] == theirs[:1]:
        ours, theirs = ours[1:], theirs[1:]
    is_swapped = ours[1::-1] + ours[2:] == theirs
    return is_swapped or ours[1:] in (theirs[1:], theirs) or ours == theirs[1:]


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
