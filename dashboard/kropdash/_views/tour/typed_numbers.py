"""A number as a student types it, in any country's way, or as plain arithmetic."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..._widgets import Refusal

_SIGNS = str.maketrans({"−": "-", "÷": "/", "⁄": "/", "^": "**"} | dict.fromkeys("×·⋅xX", "*"))
_NUMBER = re.compile(r"[.,]?\d[\d.,]*(?:e[-+]?\d{1,2})?", re.I)
_SPACER = re.compile(r"(?<=\d)[ '’_](?=\d{3}(?!\d))")
_MIXED = re.compile(r"(-?)(\d+) +(\d+) */ *(\d+)")
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_MOST_LETTERS = 40
_MOST_BITS = 4000  # of a power
_FORMS = "Write one number, such as 20480, 0.5 or 50%, or a calculation such as 3*2^10."


def read_number(typed: str, near: float) -> float:
    """What it means. If it could mean two things, the size of the right answer, `near`, decides whether to ask."""
    text = _tidied(typed)
    value, other = (_value(text, decimal_mark) for decimal_mark in ".,")
    if _distance(other, near) < _distance(value, near):
        unclear = next(filter(_TWO_WAYS.fullmatch, _NUMBER.findall(text)))
        whole, decimal = re.sub(r"\D", "", unclear), f"{unclear.replace(',', '.')}0"
        raise Refusal(f"{unclear} could mean {whole} or {decimal}. Write it in one of those ways.")
    if _NUMBER.fullmatch(text) and 0 < near < 1 < value <= 100:
        raise Refusal(f"Do you mean {value:g}%? The answer is at most 1, so write it as a share or with a % sign.")
    return value


def _distance(value: float, near: float) -> float:
    return abs(math.log(abs(value) + 1e-30) - math.log(abs(near) + 1e-30))


def _tidied(typed: str) -> str:
    """With Python's operators."""
    if len(typed) > _MOST_LETTERS:
        raise Refusal(_FORMS)
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", typed)
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()
    if text.endswith("%"):
        return f"({_tidied(text[:-1])})/100"
    mixed = _MIXED.fullmatch(text)
    if mixed and not _SPACER.search(text):
        return mixed.expand(r"\1(\2+\3/\4)")
    if mixed and mixed[3][0] != "0" and int(mixed[3]) < int(mixed[4]):
        ways = mixed.expand(r"\1\2\3/\4 or \1(\2+\3/\4)")
        raise Refusal(f"{text} could mean {ways}. Write it in one of those ways.")
    return _SPACER.sub("", text)


def _value(text: str, decimal_mark: str) -> float:
    """It is worked out in fractions, so that equal answers are exactly equal."""
    try:
        if re.search(r"[^-+*/() ]", _NUMBER.sub("", text)):
            raise ValueError
        numbers = iter([_fraction(each, decimal_mark) for each in _NUMBER.findall(text)])
        return float(_worked_out(ast.parse(_NUMBER.sub("(0)", text), mode="eval").body, numbers.__next__))
    except (ArithmeticError, SyntaxError, TypeError, ValueError):
        raise Refusal(_FORMS) from None


def _fraction(number: str, decimal_mark: str) -> Fraction:
    grouped = _GROUPED.fullmatch(number)
    if grouped and not (_TWO_WAYS.fullmatch(number) and grouped[1] == decimal_mark):
        number = number.replace(grouped[1], "")
    return Fraction(number.replace(",", "."))


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if max(base.numerator.bit_length(), base.denominator.bit_length()) * abs(exponent) > _MOST_BITS:
        raise OverflowError
    return Fraction(base**exponent)


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def _worked_out(node: ast.expr, next_number: Callable[[], Fraction]) -> Any:
    match node:
        case ast.Constant():
            return next_number()
        case ast.UnaryOp(unary, operand):
            return _OPERATORS[type(unary)](_worked_out(operand, next_number))
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_worked_out(left, next_number), _worked_out(right, next_number))
    raise ValueError


def spelled(number: float, is_close_enough: Callable[[float], bool]) -> str:
    """In the fewest digits, from four, that read back as close enough."""
    for digits in range(max(4, len(f"{abs(number):.0f}")), 17):
        text = f"{number:,.{digits}g}"
        if is_close_enough(float(text.replace(",", ""))):
            return text
    return f"{number:,.17g}"
