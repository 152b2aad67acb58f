import numpy as np
import pytest

from internals import Visitor, link, our_course, with_lessons
from kropdash import Settings


def state(settings):
    return {key: getattr(settings, key) for key in link.KEYS}


@pytest.mark.parametrize(
    "values",
    [
        {},
        {
            "view": "mutable",
            "K": 3,
            "M": 1000,
            "codebook": "binary",
            "seed": 7,
            "strategy": "sign",
            "step": 4,
        },
        {"thetas": np.array([np.pi, 1e-9, -2.5]), "pin": [0.25], "zoom": (1, 5, 2, 9), "hide": "K,timing"},
        {"angle": 0.3},
        {"step": 3, "phase": "clean", "pinned": ("krop", "joint", 0.5), "trials": 5, "early_stop": True},
        {"edits": [('a,&="[', "é <b>"), ("x", None)], "ask": "007", "zeroed": 0.25},
        {"view": "tour", "page": 1, "K": 10},
        {"angle": 0.3, "thetas": [1], "schedule": "uniform", "pin": "uniform", "theme": "dark"},
    ],
)
def test_a_link_holds_the_whole_state(values):
    settings = Settings(**values)
    assert link.decode(link.encode(settings)) == (state(settings), [])


@pytest.mark.parametrize(
    "bad",
    [
        *(
            "K=99",
            "K=",
            "K=2.5",
            "K=" + "9" * 5000,
            "angle=nan",
            "thetas=1,inf",
            "thetas=1,,2",
            "thetas=" + "1," * 30,
        ),
        *(
            "codebook=%3Cb%3E",
            'edits=[["a"',
            "edits=[1]",
            "thetas=[[1]]",
            "page=99",
            "view=%FF",
            "zoom=5,1,0,1",
            "zoom=1,2",
            "hide=everything",
            "schedule=custom",
            "k=3",
            "pin=x",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_value_spoils_no_other(bad):
    values, notes = link.decode(f"M=5&{bad}&seed=2", our_course())
    assert values == state(Settings(M=5, seed=2))
    assert len(notes) == 1


def test_editing_angles():
    settings = Settings(K=3, schedule="random")
    before = settings.angles()
    settings.schedule = "custom"
    assert settings.thetas == tuple(before)
    settings.K = 5
    assert settings.angles().tolist() == [*before, *before[:2]]
    settings.angle = 1
    assert settings.angles().tolist() == [1] * 5
    settings.thetas = [2, 3]
    assert (settings.schedule, settings.angles(1).tolist()) == ("custom", [2])


def test_leaving_the_tour_undoes_its_presets():
    settings = with_lessons(None, None, {"K": 7, "thetas": [1, 2]})
    before = state(settings)
    settings.view = "tour"
    settings.param.update(page=12, reveal=1)
    assert (settings.K, settings.read) == (10, "joint")
    settings.param.update(view="words", M=3)
    assert state(settings) == before | {"view": "words", "M": 3, "page": 12, "reveal": 1}


def test_only_the_bare_address_opens_the_overview():
    assert [link.decode(query)[0]["view"] for query in ("", "?", "K=8", "k=8")] == ["overview"] * 2 + ["codebook"] * 2
    assert link.encode(Settings()) == "view=codebook"


def test_what_is_too_long_for_a_link_is_set_apart():
    settings = Settings(M=3, ask="ключ", edits=[(f"ключ{i}", f"значение{i}") for i in range(90)])
    address = link.address(settings)
    assert (address.left_out, link.decode(address.query)[0]) == (["edits"], state(Settings(M=3, ask="ключ")))
    assert link.decode(f"{address.query}&{address.rest}") == (state(settings), [])


@pytest.mark.parametrize(
    ("query", "on"),
    [("", 1), ("trials=30", 0), ("trials=50", 0), ("trials=50&early_stop=1", 1), ("early_stop=0", 0)],
)
def test_naming_the_trials_turns_the_early_stop_off(query, on):
    values = link.decode(query)[0]
    assert values["early_stop"] == on
    assert link.decode(link.encode(Settings(**values)))[0] == values


@pytest.mark.parametrize(
    ("cause", "name", "value", "implied"),
    [({"page": 9}, "beat", 2, 1), ({"stage": "cleanup"}, "step", 3, 0), ({"step": 4}, "phase", "add", None)],
)
def test_a_value_that_is_given_with_its_cause_holds_even_if_it_has_not_changed(cause, name, value, implied):
    together, alone, same = (Settings(**{name: value} | given) for given in ({}, {}, cause))
    together.param.update(**cause, **{name: value})
    alone.param.update(**cause)
    same.param.update(**cause)
    assert [getattr(each, name) for each in (together, alone, same)] == [value, implied, value]


def test_setting_the_trials_turns_the_early_stop_off_unless_it_was_chosen():
    for settings, on in ((Settings(), 0), (Settings(early_stop=True), 1)):
        settings.trials = 9
        assert settings.early_stop == on


@pytest.mark.parametrize(
    ("act", "on"),
    [
        (lambda settings: setattr(settings, "early_stop", True), 1),
        (lambda settings: settings.param.update(early_stop=1, K=8), 1),
        (lambda settings: Visitor.of(settings).restore(link.decode("")[0]), 0),
        (lambda settings: Visitor.of(settings).restore(link.decode("K=8&early_stop=1")[0]), 0),
        (lambda settings: [Visitor.of(settings).restore({"early_stop": value}) for value in (0, 1)], 0),
        (lambda settings: [setattr(settings, "view", view) for view in ("tour", "capacity")], 0),
    ],
    ids=["set", "updated", "the same link", "another link", "there and back", "the tour"],
)
def test_setting_the_early_stop_to_its_own_value_is_a_choice_and_restoring_it_is_not(act, on):
    settings = Settings()
    act(settings)
    assert settings.early_stop == 1
    settings.trials = 5
    assert settings.early_stop == on
