"""The text of an expression over symbols, as a tree, and the value of that tree. It never runs any code.

sum = product (("+" | "-") product)*        unary = ("-" | "~") unary | power
product = unary (("*" | "⊛") unary)*        power = (name | number | "(" sum ")") ("**" unary)?
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..errors import LimitError, NonFiniteError, ParameterError
from .symbols import Symbol

MAX_LENGTH = 2000
MAX_DEPTH = 32
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"(?P<name>{NAME})|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|\*\*|\S")
_ADVICE = "An expression has names, numbers, brackets and the operators + - * ~ **."


class Node(NamedTuple):
    kind: str
    """name, number, sum, product, power, minus or inverse."""
    text: str
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        """In the order in which they are computed."""
        for part in self.parts:
            yield from part.walk()
        yield self


def without_marks(text: str) -> str:
    """With `_` for each accent or vowel sign that is a character of its own. `NAME` would not take those."""
    return "".join("_" if unicodedata.category(each).startswith("M") else each for each in text)


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = list(_TOKEN.finditer(without_marks(text)))
        self._place = 0
        self._depth = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._place < len(self._tokens):
            raise self._unexpected("an operator")
        return node

    def _take(self, *signs: str) -> str | None:
        if self._place < len(self._tokens) and self._tokens[self._place][0] in signs:
            self._place += 1
            return self._tokens[self._place - 1][0]
        return None

    def _node(self, kind: str, first: int, *parts: Node) -> Node:
        """Of the tokens from `first` to here."""
        return Node(kind, self._text[self._tokens[first].start() : self._tokens[self._place - 1].end()], parts)

    def _unexpected(self, wanted: str) -> ParameterError:
        if self._place == len(self._tokens):
            return ParameterError(f"The expression ends where {wanted} should come.")
        start, end = self._tokens[self._place].span()
        found = self._text[start:end]
        return ParameterError(f"Found {found!r:.40} at character {start + 1}, not {wanted}. {_ADVICE}")

    def _sum(self) -> Node:
        first = self._place
        parts = [self._product()]
        while sign := self._take("+", "-"):
            start = self._place - 1
            part = self._product()
            parts.append(part if sign == "+" else self._node("minus", start, part))
        return self._node("sum", first, *parts) if len(parts) > 1 else parts[0]

    def _product(self) -> Node:
        first = self._place
        parts = [self._unary()]
        while self._take("*", "⊛"):
            parts.append(self._unary())
        return self._node("product", first, *parts) if len(parts) > 1 else parts[0]

    def _unary(self) -> Node:
        """Every kind of nesting passes through here."""
        if self._depth > MAX_DEPTH:
            raise LimitError(f"The expression is nested more than {MAX_DEPTH} deep; build it in parts.")
        self._depth += 1
        first = self._place
        if sign := self._take("-", "~"):
            node = self._node("minus" if sign == "-" else "inverse", first, self._unary())
        else:
            node = self._atom()
            if self._take("**"):
                node = self._node("power", first, node, self._unary())
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        if self._take("("):
            node = self._sum()
            if not self._take(")"):
                raise self._unexpected("')'")
            return node
        kind = self._tokens[self._place].lastgroup if self._place < len(self._tokens) else None
        if not kind:
            raise self._unexpected("a name, a number or '('")
        self._place += 1
        return self._node(kind, self._place - 1)


def check_length(text: str) -> None:
    if not isinstance(text, str):
        raise ParameterError(f"An expression must be a string, got {type(text).__name__}.")
    if len(text) > MAX_LENGTH:
        raise LimitError(f"The expression has {len(text):,} characters, past the limit of {MAX_LENGTH:,}.")


def parse(text: str) -> Node:
    check_length(text)
    return _Parser(text).whole()


def factors_in(node: Node) -> Iterator[str]:
    """The numbers outside exponents, as they are written."""
    if node.kind == "number":
        yield node.text
    for part in node.parts[:1] if node.kind == "power" else node.parts:
        yield from factors_in(part)


def evaluate(node: Node, symbol_of: Callable[[str], Symbol]) -> Symbol:
    """Every name is looked up before anything is computed."""
    names = dict.fromkeys(each.text for each in node.walk() if each.kind == "name")
    value = _value(node, {name: symbol_of(name) for name in names})
    if not isinstance(value, Symbol):
        raise ParameterError(f"{node.text!r:.40} is a number; an expression needs a symbol.")
    return value


def _value(node: Node, symbols: dict[str, Symbol]) -> Any:
    if node.kind == "name":
        return symbols[node.text]
    if node.kind == "number":
        return float(node.text)
    values = (_value(part, symbols) for part in node.parts)
    first = next(values)
    if node.kind == "sum":
        terms = [first, *values]
        if len({isinstance(term, Symbol) for term in terms}) > 1:
            raise ParameterError(f"In {node.text!r:.40}, a number cannot be added to a symbol.")
        return sum(terms)
    if node.kind == "product":
        return math.prod(values, start=first)
    if node.kind == "minus":
        return -first
    if node.kind == "inverse":
        if not isinstance(first, Symbol):
            raise ParameterError(f"In {node.text!r:.40}, ~ needs a symbol, not a number.")
        return ~first
    return _power(node, first, next(values))


def _power(node: Node, base: Any, exponent: Any) -> Any:
    if isinstance(exponent, Symbol):
        raise ParameterError(f"In {node.text!r:.40}, the exponent must be a number, not a symbol.")
    if isinstance(base, Symbol):
        return base**exponent
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        raise NonFiniteError(f"{node.text!r:.40} is not a finite real number.") from None
