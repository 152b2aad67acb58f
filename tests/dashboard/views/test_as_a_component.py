"""A view as a Panel user expects it: references as settings, layout keywords, and one live plot."""

import contextlib
import inspect

import panel as pn
import param
import pytest

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES, Ui, link
from screens import FEW, alerts, parsed, shown


def on_screen(component):
    return parsed(str(component._framed(Ui(component.settings))))


@pytest.fixture
def slider():
    return pn.widgets.IntSlider(value=4, start=0, end=40)


@pytest.mark.parametrize(
    "reference",
    [lambda s: s, lambda s: s.param.value, lambda s: s.rx() + 0, lambda s: pn.bind(int, s)],
    ids=["widget", "Parameter", "expression", "function"],
)
def test_a_setting_follows_a_reference(slider, reference):
    given, assigned, updated = kropdash.Settings(M=reference(slider)), kropdash.Settings(), kropdash.Settings()
    assigned.M = reference(slider)
    updated.param.update(M=reference(slider), K=3)
    assert [each.M for each in (given, assigned, updated)] == [4] * 3
    slider.value = 9
    assert [each.M for each in (given, assigned, updated)] == [9] * 3


def test_every_setting_takes_a_reference():
    source = kropdash.Settings(thetas=[1, 2], hide=["K"], question="Why?", codebook="golay", bits=3, reveal=1)
    follower = kropdash.Settings(**{key: source.param[key] for key in link.KEYS})
    assert link.values_of(follower) == link.values_of(source)
    source.param.update(thetas=[3], edits=[("a", "b")], bits=None)
    assert link.values_of(follower) == link.values_of(source)


def test_what_is_given_beside_a_reference_holds(slider):
    assert kropdash.Settings(K=slider, zoom=(0, 2, 0, 2)).zoom == (0, 2, 0, 2)
    assert kropdash.Settings(angle=slider.rx() / 10).schedule == "constant"


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (kropdash.WordsView, {"present": 1}),
        (kropdash.Dashboard, {"view": "words"}),
        (kropdash.Controls, {}),
        (kropdash.TourView, {"page": 3}),
    ],
)
def test_a_control_leaves_a_reference_in_place_and_an_assignment_ends_it(slider, kind, values):
    with contextlib.closing(kind(M=slider, **values)) as view:
        assert view.settings.M == 4
        shown(view)[1].actions["M number"](7)
        assert (view.settings.M, slider.value) == (7, 4)
        slider.value = 5
        assert view.settings.M == 5
        view.settings.M = 6
        slider.value = 8
        assert view.settings.M == 6


def test_a_new_reference_takes_the_place_of_the_old(slider):
    other = param.rx(2)
    settings = kropdash.Settings(M=slider)
    settings.M = other
    slider.value = 9
    assert settings.M == 2
    other.rx.value = 3
    assert settings.M == 3


def test_a_bad_value_leaves_the_view_as_it_was_and_says_why(slider):
    heard = []
    with contextlib.closing(kropdash.WordsView(K=6, M=slider)) as view:
        slider.param.watch(lambda event: heard.append(event.new), "value")
        before = view.wait(60).summary
        slider.value = 0
        assert (view.settings.M, view.wait(60).summary, heard) == (4, before, [0])
        assert "M stays as it was, since its reference gave 0" in alerts(on_screen(view))
        assert "at least 1" in alerts(on_screen(view))
        slider.value = 2
        assert (view.settings.M, alerts(on_screen(view))) == (2, "")


@pytest.mark.parametrize("kind", [kropdash.CodebookView, kropdash.TourView, kropdash.Dashboard, kropdash.Controls])
def test_layout_keywords_reach_the_component(kind):
    shows = pn.widgets.Toggle(value=True)
    with contextlib.closing(kind(K=2, width=520, sizing_mode="fixed", css_classes=["mine"], visible=shows)) as view:
        model = pn.Row(view).get_root().children[0]
        assert (model.width, model.sizing_mode, model.css_classes, view.settings.K) == (520, "fixed", ["mine"], 2)
        view.width, shows.value = 600, False
        assert (pn.panel(view).width, pn.panel(view).visible) == (600, False)


def test_a_view_fills_its_row_unless_it_has_a_width():
    assert [pn.panel(kropdash.Controls(**given)).sizing_mode for given in ({}, {"width": 300})] == [
        "stretch_width",
        None,
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_every_plot_is_a_pane_that_sends_only_itself(name):
    with contextlib.closing(VIEW_CLASSES[name](K=4, M=2, trials=1, steps=2, grids=FEW)) as view:
        whole = shown(view.wait(120))[1].parts
        for plot in view.plots:
            parts = shown(view.pane(plot))[1].parts
            assert {key: parts[key] for key in parts if key.startswith("plot ")} == {
                f"plot {plot}": whole[f"plot {plot}"]
            }


def test_a_pane_follows_its_view_and_names_a_plot_that_is_not_there():
    with contextlib.closing(kropdash.WordsView(K=5, M=2, read="joint")) as view:
        with pytest.raises(kc.UnknownNameError, match=r"choose from .*path"):
            view.pane("pth")
        path, recovery = pn.panel(view.wait(60).pane("path", width=400)), pn.panel(view.pane("recovery"))
        view.settings.param.update(ask="Japan", read="single")
        view.wait(60)
        assert "Japan" in path.snapshot["parts"]["plot path"] and path.width == 400
        assert "has no plot “recovery”" in recovery.snapshot["parts"]["html"]


def test_what_a_user_holds_shows_only_what_a_user_may_call():
    def own_names(thing):
        inherited = {*dir(pn.viewable.Viewer), *dir(pn.viewable.Layoutable)}
        return {name for name in dir(thing) if not name.startswith("_")} - inherited

    assert own_names(kropdash.Settings()) == {*link.KEYS, "table", "memory_file", "angles", "book"}
    common = {"settings", "close", "wait", "save"}
    for kind in VIEW_CLASSES.values():
        with contextlib.closing(kind(K=2, grids=FEW)) as view:
            assert own_names(view) == common | {"data", "summary", "progress", "code", "plots", "pane"}
    with contextlib.closing(kropdash.Dashboard(K=2)) as dashboard:
        assert own_names(dashboard) == common | {"view", "link"}
    assert "`pane`" in inspect.getdoc(kropdash.CapacityView.plots)


@pytest.mark.parametrize(
    "markup", ['<div class="warning" role="alert">{}</div>', '<p role="alert" id="x"><b>{}</b></p>']
)
def test_the_tests_find_a_warning_in_any_markup(markup):
    assert alerts(parsed(markup.format("Too &lt;large"))) == "Too <large"
