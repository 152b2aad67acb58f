"""Changes that might give an expression the answer that it lacks. Each is computed before it is offered."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from ..._phrases import shorten
from ..._view_support.wording import listed
from ..._work import Values, names_in
from .text import NAME, corrected, mistyped, statements

UNEVEN_CODEBOOKS = ("krop", "sylvester")
_MOST_GUESSES = 6
_NEXT_BEST = 0.75  # of the answer's cosine, at most


class Attempt(NamedTuple):
    """The three settings that a remedy may change."""

    expression: str
    roles: tuple[str, ...]
    codebook: str


def attempts(own: Attempt) -> list[Attempt]:
    """Those that leave the expression as it is come first, so that a correct one is never taken for a slip."""
    if slips := mistyped(own.expression, own.roles):  # no other change is then to blame
        meant = own._replace(expression=corrected(own.expression, slips))
        return [meant, meant._replace(codebook="golay")] if own.codebook in UNEVEN_CODEBOOKS else [meant]
    found = []
    if fields := _fields(own.expression, own.roles):
        found.append(own._replace(roles=(*own.roles, *fields)))
    if own.codebook in UNEVEN_CODEBOOKS:
        found += [each._replace(codebook="golay") for each in (own, *found)]
    roles = (*own.roles, *fields)
    return found + [own._replace(expression=text, roles=roles) for text in _with_an_inverse(own.expression, roles)]


def _fields(text: str, roles: Collection[str]) -> list[str]:
    """The names that stand where a record has its roles, first in a term such as `Colour * Red`, but are values."""
    plain = text.replace("⊛", "*")
    defined = {name for name, _ in statements(text)}
    terms = re.findall(rf"(?:^|[=+(\n;])\s*({NAME})\s*\*\s*({NAME})\s*(?=$|[+)\n;])", plain)
    fields = [first for first, second in terms if not {first, second} & set(roles) and first not in defined]
    return [name for name in dict.fromkeys(fields) if name in names_in(text)]


def _with_an_inverse(text: str, roles: Collection[str]) -> list[str]:
    """The text with ~ before all the roles of its last line, or before one name there.

    There is none unless that line is a product with no ~. What stands in brackets is left alone.
    """
    start = max(text.rstrip().rfind(mark) for mark in "\n;=") + 1
    outside = re.sub(r"\(.*\)", lambda group: " " * len(group[0]), text.replace("⊛", "*"))
    if "~" in text[start:] or "*" not in outside[start:] or re.search("[+-]", outside[start:]):
        return []
    names = list(re.compile(NAME).finditer(outside, start))
    guesses = []
    for chosen in ([name for name in names if name[0] in roles], *([name] for name in names[:_MOST_GUESSES])):
        cuts = [0, *(name.start() for name in chosen), len(text)]
        guesses.append("~".join(text[first:last] for first, last in pairwise(cuts)))
    return [guess for guess in dict.fromkeys(guesses) if guess != text]


def sure_answer(parts: Values) -> str | None:
    """The value that the whole expression gives, if one stands out from chance and from the next best."""
    if not parts.one:
        return None
    whole = parts.rows[(parts.rows["part"] == parts.rows["part"].max()) & ~parts.rows["role"]]
    cosines = [*whole["cosine"], 0.0]
    return str(whole["name"].iloc[0]) if whole["sure"].head(1).any() and cosines[1] < _NEXT_BEST * cosines[0] else None


def describe(own: Attempt, remedy: Attempt, answer: str) -> tuple[str, str]:
    """What it gives and why, and the label of the button that takes it."""
    new_roles = [name for name in remedy.roles if name not in own.roles]
    added = listed(new_roles) if new_roles else ""
    if remedy.expression != own.expression:
        lines = zip(statements(own.expression), statements(remedy.expression), strict=True)
        line = shorten(next(new for old, new in lines if old != new)[1], 80)
        that = f"With {added} among the roles, that" if added else "That"
        that = that if remedy.codebook == own.codebook else "On the golay codebook, that"
        why = "" if mistyped(own.expression, own.roles) else " * alone binds once more, and * ~ unbinds."
        return f"Did you mean {line}? {that} gives {answer}.{why}", "Use that"
    if remedy.codebook == own.codebook:
        why = "A name that is no role takes a row of the codebook, and unbinding by a row is far noisier."
        return f"With {added} among the roles, the answer is {answer}. {why}", "Add to the roles"
    why = f"The uneven spectra of {own.codebook}'s rows add noise."
    with_roles = f", with {added} among the roles" if added else ""
    return f"On the golay codebook{with_roles}, the answer is {answer}. {why}", "Use golay"
