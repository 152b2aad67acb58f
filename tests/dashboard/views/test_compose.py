"""A correct expression gets its answer, and a likely slip gets a word."""

import re

import pytest

import kropdash
from headless import Tab
from internals import EXAMPLES, ROLES
from screens import shown, warnings

COUNTRIES = (
    "fr = Country * France + Capital * Paris + Currency * Euro\n"
    "jp = Country * Japan + Capital * Tokyo + Currency * Yen\n"
)
CAR = "car = Make * Fiat + Paint * Red + Fuel * Diesel\n"


def typed(expression, query=""):
    tab = Tab(f"view=compose&{query}")
    tab.act("expression", {"expression": expression, "roles": ", ".join(ROLES)})
    return tab


@pytest.mark.parametrize("seed", range(4))
def test_a_record_resembles_none_of_its_values(seed):
    view = kropdash.ComposeView(seed=seed, part=0).wait(60)
    assert re.findall("<b>(.*?)</b>", shown(view)[0]) == ["new", "≈ Lima"]
    assert "new vector" in view.summary
    view.close()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("expression", "answer"),
    [
        (COUNTRIES + "Paris * ~fr * jp", "Tokyo"),
        (CAR + "car * ~Paint", "Red"),
        (CAR + "van = Make * Ford + Paint * White + Fuel * Petrol\nRed * ~car * van", "White"),
        (EXAMPLES["The dollar of Mexico"], "Peso"),
    ],
    ids=lambda text: text[-16:],
)
def test_a_correct_expression_gets_its_answer_within_one_click(expression, answer, seed):
    tab = typed(expression, f"seed={seed}")
    assert "Did you mean" not in tab.text("warning")
    if "remedy" in tab.ui.actions:
        assert f"the answer is {answer}." in tab.text("offer")
        tab.act("remedy")
    assert (f"is nearest to {answer}," in tab.text("headline"), tab.text("offer")) == (True, "")


@pytest.mark.parametrize(
    ("last", "meant"),
    [
        ("x ⊛ Capital", "x ⊛ ~Capital"),
        ("Capital * x", "~Capital * x"),
        ("x * ~Capital", None),
        ("Capital * Lima", None),
    ],
)
def test_binding_in_place_of_unbinding_gets_a_hint(last, meant):
    tab = typed(f"x = Country ⊛ Peru + Capital * Lima\n{last}")
    assert re.findall(r"Did you mean (.*)\? That gives Lima", tab.text("offer")) == ([meant] if meant else [])


@pytest.mark.parametrize(
    ("expression", "note"),
    [
        (COUNTRIES + "fr * ~Captial", "“Captial” is a new name, with a vector of its own. It is not “Capital”."),
        (COUNTRIES + "paris * ~fr", "It is not “Paris”."),
        ("peru = Country * Peru + Capital * Lima\npreu * ~Capital", "It is not “peru”."),
        ("peru = Country * Peru + Capital * Lima\nPeru * ~Capital", "It is not “peru”."),
        ("x = Name * Ann + Pet * Rex\nx * ~Nmae", "It is not “Name”."),
        ("x = Name * Ann + Pet * Rex\nx * ~Pt", "It is not “Pet”."),
        ("x = Name * Ann + Pet * Rex\ny * ~Pet", "It is not “x”."),
        ("dog = Name * Rex\nann = Pet * dgo\nann * ~Pet * ~Name", "It is not “dog”."),
        ("x = Name * Ann + Age * 42\nx * ~Name", "Age * 42 makes Age 42 times as long"),
        ("x = Name * Jean-Luc\nx * ~Name", "Jean-Luc subtracts Luc from Jean"),
    ],
)
def test_a_likely_slip_is_named(expression, note):
    assert note in typed(expression).text("warning")


@pytest.mark.parametrize("expression", [*EXAMPLES.values(), "item1 + item2 - 2 * item3", "a * 0.5 + b", "Cat + Car"])
def test_an_ordinary_expression_gets_no_note(expression):
    assert typed(expression, "codebook=golay").text("warning") == ""


@pytest.mark.parametrize("last", ["preu * ~Capital", "Peru * ~Capital", "peru * ~Captal"])
def test_a_slip_is_put_right_and_the_codebook_is_not_blamed(last):
    tab = typed(f"peru = Country * Peru + Capital * Lima\n{last}")
    assert "Did you mean peru * ~Capital? That gives Lima." in tab.text("offer")
    assert "uneven" not in tab.text("headline") + tab.text("offer")
    tab.act("remedy")
    assert ("is nearest to Lima" in tab.text("headline"), tab.settings.codebook) == (True, "krop")


@pytest.mark.parametrize("seed", range(3))
def test_the_examples_are_right_as_they_open(seed):
    tab = Tab(f"view=compose&seed={seed}")
    for name, answer in zip(EXAMPLES, ["Lima", "Rex", "Thu", "Peso"], strict=True):
        tab.act(name)
        assert (f"is nearest to {answer}," in tab.text("headline"), tab.text("offer")) == (True, "")
    assert (tab.settings.codebook, "'golay'" in tab.view.code, "golay" in tab.text("warning")) == ("krop", True, True)


def test_an_empty_box_has_no_answer():
    tab = typed("")
    assert (tab.text("headline"), tab.ui.charts) == ("Type an expression, or pick an example.", {})


def test_an_example_leaves_the_codebook_and_the_typed_expression():
    tab = typed("a + b")
    tab.act("The dollar of Mexico")
    assert tab.settings.codebook == "krop"
    tab.follow("view=compose")
    tab.act("Yours")
    assert tab.settings.expression == "a + b"


def test_an_error_has_no_empty_plot_beside_it():
    view = kropdash.ComposeView(expression="a * b +").wait(60)
    assert (warnings(view).count("Line 1"), shown(view)[1].charts) == (1, {})
    view.close()
