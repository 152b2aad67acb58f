"""The checks of the notebooks' exercises. The questions and their solutions are in the notebooks."""

import kropcore as kc

from .answers import NotAnswered, WrongAnswer, require_answer
from .judges import JUDGES


def check(exercise: str, answer: object) -> None:
    """Print whether an answer to an exercise of the notebooks is right, and if it is not, what is off.

    A wrong or missing answer raises no error, so the rest of the notebook still runs. If the answer is a function of
    yours, the check calls it, and you see any error that it raises.

    Parameters
    ----------
    exercise : str
        The number of the notebook and that of the exercise, such as "2.1".
    answer : object
        What the exercise asks for. `...` and None mean that it is not answered yet.

    Raises
    ------
    UnknownNameError
        If there is no such exercise.

    Examples
    --------
    >>> import kropdash
    >>> kropdash.check("1.1", ...)
    Exercise 1.1 is not answered yet.
    >>> kropdash.check("1.1", 3)
    Exercise 1.1 is not right yet. 3 is too low.
    """
    if not isinstance(exercise, str) or exercise not in JUDGES:
        names = ", ".join(f'"{name}"' for name in JUDGES)
        raise kc.UnknownNameError(f"exercise must be one of the strings {names}, not {exercise!r}.")
    judge = JUDGES[exercise]
    try:
        require_answer(answer)
        judge(answer)
    except NotAnswered:
        print(f"Exercise {exercise} is not answered yet.")
    except WrongAnswer as fault:
        print(f"Exercise {exercise} is not right yet. {fault}")
    else:
        print(f"Exercise {exercise} is right.")
