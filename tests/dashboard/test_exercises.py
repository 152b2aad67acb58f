"""`check` by itself. tests/test_project.py runs the notebooks' solutions, and wrong answers, through it."""

import re
from pathlib import Path

import numpy as np
import pytest

import exercises
import kropcore as kc
from internals import JUDGES
from kropdash import check

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def test_every_exercise_has_a_check_and_a_wrong_answer():
    asked = []
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        names = re.findall(r"\*\*Exercise (\d+\.\d+)\.\*\*", path.read_text("utf-8"))
        assert {name.partition(".")[0] for name in names} == {path.name.partition("-")[0]}
        asked += names
    assert asked == list(JUDGES) == list(exercises.WRONG)


@pytest.mark.parametrize("name", JUDGES)
def test_an_answer_of_the_wrong_kind_is_told_what_is_wanted(name, capsys):
    for answer in ("seven", np.zeros((2, 3)), [1, [2]], np.nan, True, 10**400):
        check(name, answer)
        assert capsys.readouterr().out.startswith(f"Exercise {name} is not right yet. The answer should")


@pytest.mark.parametrize(("name", "length"), [("1.2", 1024), ("2.1", 8), ("6.1", 1024), ("6.3", 1024)])
@pytest.mark.parametrize("entry", [0, np.nan])
def test_an_empty_vector_is_wrong(name, length, entry, capsys):
    check(name, np.full(length, entry))
    assert "is not right yet" in capsys.readouterr().out


@pytest.mark.parametrize("placeholder", [..., None])
def test_a_placeholder_is_not_an_answer(placeholder, capsys):
    check("2.1", placeholder)
    assert capsys.readouterr().out == "Exercise 2.1 is not answered yet.\n"


@pytest.mark.parametrize("name", ["9.9", 1.1, ["1.1"]])
def test_an_unknown_exercise_is_refused_with_the_known_ones(name):
    with pytest.raises(kc.UnknownNameError, match=r'"1\.1", "1\.2"'):
        check(name, 3)
