"""Reading an answer as the kind of thing that was asked for, and saying what is off."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray


class NotAnswered(Exception):
    """The placeholder is still there."""


class WrongAnswer(Exception):
    """Its message tells the student what is off."""


def require_answer(answer: object) -> None:
    if answer is ... or answer is None:
        raise NotAnswered


def wrong_type(answer: object, wanted: str) -> WrongAnswer:
    return WrongAnswer(f"The answer should be {wanted}, but its type is {type(answer).__name__}.")


def as_number(answer: Any) -> float:
    if getattr(answer, "ndim", None) == 0:  # a NumPy or PyTorch scalar
        answer = answer.item()
    if isinstance(answer, bool) or not isinstance(answer, Real):
        raise wrong_type(answer, "one number")
    try:
        number = float(answer)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise WrongAnswer(f"The answer should be a finite number, but it is {number}.")
    return number


def as_vector(answer: object, length: int) -> NDArray[np.float64]:
    wanted = f"{length:,} real numbers"
    try:
        array = np.asarray(answer)
    except (TypeError, ValueError):
        raise wrong_type(answer, wanted) from None
    if array.dtype.kind not in "iuf":
        raise wrong_type(answer, wanted)
    if array.shape != (length,):
        raise WrongAnswer(f"The answer should have the shape ({length},), but its shape is {array.shape}.")
    if not np.isfinite(array).all():
        raise WrongAnswer("Some of its numbers are NaN or infinite.")
    return array.astype(np.float64)


def require_number(number: float, right: float, tolerance: float = 1e-9) -> None:
    """The tolerance is a share of the right number."""
    if abs(number - right) > tolerance * abs(right):
        direction = "high" if number > right else "low"
        raise WrongAnswer(f"{number:,.10g} is too {direction}.")


def require_K(answer: object, right: int) -> None:
    number = as_number(answer)
    if number == 2**right:
        raise WrongAnswer("That is N. The question asks for K, where N = 2^K.")
    require_number(number, right)
