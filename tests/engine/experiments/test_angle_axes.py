"""Angles as an axis of a grid."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal

import kropcore as kc
from internals import main
from kropdash import plots

E = kc.experiments
SMALL = {"K": 6, "M": 4, "trials": 3}
NAMED = {"mine": np.array([0.3, 1.1]), 'yours, "too"': [0.5]}


@pytest.mark.parametrize("experiment", [E.capacity, E.mutable, E.lifetime, E.margins])
@pytest.mark.parametrize("axis", [{"angle": [0.1, 0.4]}, {"schedule": ["uniform", "random", "constant"]}])
def test_a_list_gives_the_rows_of_each_value_in_turn(experiment, axis):
    ((name, values),) = axis.items()
    one_by_one = pd.concat([experiment(**SMALL, **{name: value}) for value in values], ignore_index=True)
    assert_frame_equal(experiment(**SMALL, **axis), one_by_one)


def test_named_lists_go_by_their_names_beside_other_schedules():
    rows = E.capacity(["krop", "golay"], **SMALL, schedule=["uniform", "custom"], thetas=NAMED)
    assert rows["angles"].unique().tolist() == ["uniform", *NAMED, "none"]
    assert len(rows) == 4 * 3
    mine = E.capacity(**SMALL, thetas=[0.3, 1.1])
    assert rows.query("angles == 'mine'")["retrieval_rate"].tolist() == mine["retrieval_rate"].tolist()


@pytest.mark.parametrize("name", ["uniform", "none", "constant 0.3", "=1+1", " @x", "", "a\nb", 3])
def test_a_name_cannot_pass_for_a_schedule_or_a_formula(name):
    with pytest.raises(kc.ParameterError, match="cannot be named"):
        E.capacity(thetas={name: [0.1]})


@pytest.mark.parametrize(
    "axis", [{"thetas": NAMED}, {"angle": np.array([0.1, 0.4])}, {"schedule": ["random", "uniform"]}]
)
def test_a_sweep_has_the_same_axes(axis, tmp_path):
    grid = SMALL | axis | {"codebook": ["krop", "golay"]}
    assert_frame_equal(E.sweep("capacity", tmp_path, workers=1, **grid), E.capacity(**grid))
    assert_frame_equal(E.sweep("capacity", tmp_path, workers=1, **grid), E.capacity(**grid))


def test_names_in_another_order_are_another_sweep(tmp_path):
    E.sweep("capacity", tmp_path, workers=1, thetas=NAMED, **SMALL)
    with pytest.raises(kc.SweepError, match="thetas"):
        E.sweep("capacity", tmp_path, workers=1, thetas=dict(reversed(NAMED.items())), **SMALL)


@pytest.mark.parametrize(
    ("flags", "axis"),
    [
        ("--angle 0.1,0.4", {"angle": [0.1, 0.4]}),
        ("--thetas a=0.1,0.4 --thetas b=1", {"thetas": {"a": [0.1, 0.4], "b": [1]}}),
        ("--thetas 0.1,0.4 --keys unitary", {"thetas": [0.1, 0.4], "keys": "unitary"}),
    ],
)
def test_the_command_has_them_too(flags, axis, tmp_path):
    words = f"sweep lifetime -K 6 -M 4 --trials 3 --steps 20 --workers 1 {flags}".split()
    assert CliRunner().invoke(main, [*words, "--out", str(tmp_path)]).exit_code == 0
    assert_frame_equal(E.load(tmp_path), E.lifetime(**SMALL, steps=20, **axis))


def colours(chart):
    return dict(zip(chart.layers[1].columns["series"], chart.layers[1].columns["color"], strict=True))


def test_a_plot_gives_its_colours_to_whatever_varies():
    twelve = colours(plots.overwrites.chart(E.mutable(**SMALL, steps=2, angle=np.linspace(0, 0.7, 12))))
    assert len(set(twelve.values())) == 12
    by_bits = colours(plots.rates.chart(E.capacity(["krop", "golay"], **SMALL, bits=[1, 2, 4])))
    assert by_bits["krop, 2 bits"] == by_bits["golay, 2 bits"] != by_bits["krop, 4 bits"]
    by_codebook = colours(plots.rates.chart(E.capacity(["krop", "golay", "normal"], **SMALL, bits=[2, 4])))
    assert by_codebook["krop, 2 bits"] == by_codebook["krop, 4 bits"] != by_codebook["golay, 2 bits"]
