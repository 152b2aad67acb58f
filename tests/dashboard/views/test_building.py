"""Building on a view: reactive results, HoloViews plots, and one's own widgets."""

import gc
import weakref

import holoviews as hv
import panel as pn
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES
from screens import FEW

SMALL = {"K": 4, "M": 2, "trials": 1, "steps": 2, "grids": FEW}


@pytest.mark.slow
def test_results_fire_as_they_arrive_in_a_script():
    view = kropdash.CapacityView(K=9, seed=701, grids=FEW)
    heard = {name: [] for name in ("data", "summary", "progress")}
    view.param.watch(lambda *events: [heard[event.name].append(event.new) for event in events], list(heard))
    counted = pn.bind(lambda data: len(data.query("series == 'krop'")), view.param.data)
    loud = view.param.summary.rx().upper()
    first = counted(), loud.rx.value
    view.wait(120)
    assert len(heard["data"]) > 1
    assert_frame_equal(heard["data"][-1], view.data)
    assert (heard["summary"][-1], heard["progress"][-1]) == (view.summary, 1)
    assert counted() > first[0]
    assert loud.rx.value == view.summary.upper() != first[1]

    times = len(heard["data"])
    view.wait()
    assert len(heard["data"]) == times
    view.settings.M = 3
    view.wait(120)
    assert "With 3 pairs" in heard["summary"][-1]
    view.close()


def test_results_are_read_only_and_cost_nothing_unwatched(monkeypatch):
    monkeypatch.setattr(
        kropdash.CodebookView._subject_class, "_table", lambda *_: pytest.fail("nobody asked for the data")
    )
    view = kropdash.CodebookView(K=2).wait(60)
    view.param.watch(lambda _: None, "summary")
    view.settings.K = 3
    pn.Column(view.wait(60)).get_root()
    with pytest.raises(TypeError, match="Constant"):
        view.summary = "mine"
    view.close()


def test_a_new_view_has_its_columns_before_its_rows():
    view = kropdash.MutableView(K=15, M=1024, seed=702)
    assert {"plot", "strategy", "step", "retrieval_rate"} <= set(view.data)
    view.close()


@pytest.mark.slow
@pytest.mark.versions
@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_every_plot_can_be_overlaid_and_saved(name, tmp_path):
    view = VIEW_CLASSES[name](**SMALL).wait(120)
    view.close()
    assert view.plots
    for plot in view.plots.values():
        alone, overlaid = hv.render(plot), hv.render(plot * hv.Curve([(1, 1), (2, 1)]))
        assert len(overlaid.renderers) == len(alone.renderers) + 1
        looks = [(f.title.text, f.height, type(f.x_scale), f.x_range.start, f.y_range.end) for f in (alone, overlaid)]
        assert looks[0] == looks[1]
        assert hv.render(plot, "matplotlib").axes[0].get_title() == alone.title.text
    hv.save(plot, tmp_path / "plot.html")
    assert "Bokeh" in (tmp_path / "plot.html").read_text("utf-8")


def test_a_plot_has_the_series_on_show_and_obeys_opts():
    view = kropdash.CapacityView(**SMALL).wait(120)
    view.close()
    mine = hv.Curve([(1, 0.5), (4, 0.5)], label="mine")
    figure = hv.render((mine * view.plots["success-M"]).opts(title="Ours", xlabel="load", ylim=(0, 2), height=222))
    assert (figure.title.text, figure.xaxis.axis_label, figure.y_range.end, figure.height) == ("Ours", "load", 2, 222)
    assert [item.label.value for item in figure.legend.items] == ["mine", "krop", "sylvester", "normal"]
    assert figure.yaxis.axis_label == "trials with every pair right"


def test_own_widgets_work_both_ways_and_a_closed_view_lets_go():
    settings = kropdash.Settings(K=3)
    slider = pn.widgets.IntSlider.from_param(settings.param.K)
    menu = pn.widgets.Select.from_param(settings.param.codebook)
    kept, closed = kropdash.CodebookView(settings), kropdash.WordsView(settings)
    pn.panel(closed)
    closed.close()
    gone = weakref.ref(closed)
    del closed
    slider.value, menu.value = 4, "golay"
    assert "golay codebook has 16 rows" in kept.wait(60).summary
    settings.param.update(K=5, codebook="sylvester")
    assert (slider.value, menu.value) == (5, "sylvester")
    gc.collect()
    assert gone() is None
    kept.close()


def test_settings_give_the_codebook_that_they_describe():
    settings = kropdash.Settings(K=3, schedule="custom", thetas=(0.1, 0.2), seed=4)
    assert settings.book().thetas.tolist() == kc.fit_angles([0.1, 0.2], 3).tolist()
    settings.codebook = "binary"
    assert settings.book().matrix().tolist() == kc.codebook("binary", 3, seed=4).matrix().tolist()


@pytest.mark.parametrize("tabs", [{"Tour": "mine"}, {"": "mine"}, {1: "mine"}, ["mine"]])
def test_a_tab_needs_a_name_of_its_own(tabs):
    with pytest.raises((ValueError, TypeError), match="tab"):
        kropdash.Dashboard(tabs=tabs)
