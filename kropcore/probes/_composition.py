"""An expression over a `Vocabulary`, part by part."""

import re

import numpy as np
import pandas as pd

from .._algebra import Symbol, Vocabulary, cosine, expressions
from .._algebra.expressions import Node
from ..errors import ParameterError

_DEFINITION = re.compile(rf"\s*({expressions.NAME})\s*=")
_MOST_PARTS = 24


def _lines(text: str) -> list[tuple[str | None, Node]]:
    """Each line's tree, with the name that it defines, if any."""
    expressions.check_length(text)
    lines = []
    for number, line in enumerate(re.split(r"[\n;]", text), 1):
        if not line.strip():
            continue
        definition = _DEFINITION.match(expressions.without_marks(line))
        name = line[definition.start(1) : definition.end(1)] if definition else None
        start = definition.end() if definition else 0
        try:
            lines.append((name, expressions.parse(" " * start + line[start:])))
        except ParameterError as error:
            raise type(error)(f"Line {number}: {error}") from None
    if not lines:
        raise ParameterError("The expression is empty.")
    return lines


def names_in(text: str) -> list[str]:
    """The names that a text for `composition` needs from its vocabulary."""
    defined: set[str | None] = set()
    needed = []
    for name, tree in _lines(text):
        needed += [node.text for node in tree.walk() if node.kind == "name" and node.text not in defined]
        defined.add(name)
    return list(dict.fromkeys(needed))


def _stages(tree: Node) -> list[Node]:
    """The sums and products on the way to a tree's value. A long product is built up factor by factor."""
    stages = []
    for node in tree.walk():
        if node.kind == "product":
            for count in range(2, len(node.parts)):
                factors = node.parts[:count]
                texts = (f"({part.text})" if part.kind in ("sum", "product") else part.text for part in factors)
                stages.append(Node("product", " * ".join(texts), factors))
        if node.kind in ("sum", "product") or node is tree:
            stages.append(node)
    return [node for node in stages if node is tree or any(each.kind == "name" for each in node.walk())]


def _nearer_way(symbol: Symbol, name: str, role: Symbol) -> tuple[str, float]:
    """The role, or its inverse if that is clearly what the symbol is like."""
    forward = cosine(symbol, role)
    backward = cosine(symbol, ~role)
    is_clear = backward > max(forward, 3 / np.sqrt(np.size(role)))
    return (f"~{name}", backward) if is_clear else (name, forward)


def _sure_name(vocabulary: Vocabulary, symbol: Symbol) -> str | None:
    if name := vocabulary.cleanup(symbol):
        return name
    role = vocabulary.roles and vocabulary.cleanup(~symbol, among=vocabulary.roles)
    return f"~{role}" if role else None


def composition(vocabulary: Vocabulary, text: str) -> pd.DataFrame:
    """Compute an expression part by part, and compare each part with every name.

    Parameters
    ----------
    vocabulary : Vocabulary
        It must hold the names that the text uses.
    text : str
        An expression, as for `Vocabulary.parse`. Lines such as `usa = Country * USA` may come before it.

    Returns
    -------
    DataFrame
        One row for each `part` and `name`, with the part's `text`, their `cosine`, and whether the name is a `role`.
        `sure` marks the name that `Vocabulary.cleanup` gives, if any. The last part is the whole, and within a part the
        best name comes first. A role that the part would unbind is written `~Role`.

    Raises
    ------
    ParameterError
        If the text is malformed, or uses an unknown name.
    """
    defined: dict[str, Symbol] = {}

    def symbol_of(name: str) -> Symbol:
        return defined[name] if name in defined else vocabulary.parse(name)

    parts = []
    for name, tree in _lines(text):
        for node in [tree] if name else _stages(tree)[-_MOST_PARTS:]:
            parts.append((f"{name} = {node.text}" if name else node.text, expressions.evaluate(node, symbol_of)))
        if name:
            defined[name] = parts[-1][1]

    roles = {name: vocabulary[name] for name in vocabulary.roles}
    rows = []
    for part, (spelled, symbol) in enumerate(parts[-_MOST_PARTS:]):
        of_roles = dict(_nearer_way(symbol, name, role) for name, role in roles.items())
        cosines = dict(vocabulary.similarities(symbol)) | of_roles
        sure = _sure_name(vocabulary, symbol)
        for name in sorted(cosines, key=cosines.__getitem__, reverse=True):
            rows.append((part, spelled, name, name in of_roles, float(cosines[name]), name == sure))
    return pd.DataFrame(rows, columns=["part", "text", "name", "role", "cosine", "sure"])
