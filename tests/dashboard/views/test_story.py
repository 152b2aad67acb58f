"""Mutable's story: its names, and what it blames for a wrong key."""

import html
import re

import numpy as np
import pytest

import kropcore as kc
import kropdash
from internals import PHASES, Names
from kropcore import experiments as ex
from kropcore.support import CodebookCache, Setup, reads_without_residue
from screens import FEW, shown

LENGTHS = r"gives (\S+) × .* of length (\S+) under noise of length (\S+)\. So .*? is (\S+)\.( |$)"


def told(**settings):
    view = kropdash.MutableView(trials=1, grids=FEW, **settings).wait(120)
    view.close()
    page = html.unescape(shown(view)[0])
    return re.search('class="heading"[^>]*>(.*?)</h2>', page)[1], re.search('class="body event"[^>]*>(.*?)</p>', page)[
        1
    ]


def rebuilt_reads(step, **trial):
    """From a memory that is built anew of the pairs at that step, with the textbook's formulas."""
    history = ex.history(steps=60, **trial)
    first_steps = history[1:].drop_duplicates("key").sort_values("key").step
    keys = np.stack([ex.overwrite_phases(step=each, **trial).key_vector for each in first_steps])
    book = kc.codebook("krop", trial["K"])
    trace = kc.bind(keys, book.rows(history["values"][step])).sum(axis=0)
    return history.iloc[step], (kc.unbind(trace, keys) @ book.matrix().T).argmax(axis=1)


def test_a_perfect_overwrite_blames_crosstalk():
    heading, event = told(step=1, phase="add")
    assert heading == "Step 1: Australia goes from Canberra to Sydney"
    assert "15 of 16" in event and "Ordinary crosstalk spoils China" in event and "residue" not in event


@pytest.mark.parametrize("step", [3, 14, 22, 30])
def test_each_wrong_key_gets_its_true_cause(step):
    state, expected = rebuilt_reads(step, K=7, M=5)
    *_, perfect = reads_without_residue(Setup(K=7, M=5, strategy="cleanup"), step, CodebookCache())
    assert perfect.reads.tolist() == expected.tolist()
    event = told(K=7, M=5, step=step, phase="add")[1]
    is_wrong, would_be_right = state.reads != state["values"], expected == state["values"]
    assert ("harmed" in event) == (is_wrong & would_be_right).any()
    assert ("Ordinary crosstalk" in event) == (is_wrong & ~would_be_right).any()


@pytest.mark.parametrize("strategy", kc.STRATEGIES)
@pytest.mark.parametrize(("K", "M"), [(8, 8), (1, 1), (6, 1), (3, 20)])
def test_the_lengths_of_a_read_give_its_similarity(strategy, K, M):
    for step in (1, 8, 30):
        event = told(K=K, M=M, strategy=strategy, step=step, phase="read")[1].replace("−", "-").replace(",", "")
        numbers = re.search(LENGTHS, event)
        multiple, length, noise, similarity = map(float, numbers.groups()[:4])
        phases = ex.overwrite_phases(strategy, K=K, M=M, step=step)
        assert multiple == pytest.approx(np.linalg.lstsq(phases[["old_value"]], phases.read)[0][0], abs=0.006, rel=0.06)
        if np.hypot(length, noise) > 0.3:
            assert abs(similarity) == pytest.approx(length / np.hypot(length, noise), abs=0.03)
        assert step > 1 or "Earlier subtractions" not in event


@pytest.mark.parametrize("K", [3, 4, 7])
def test_the_wrong_signs_give_the_distance(K):
    event = told(K=K, M=4, strategy="sign", step=1, phase="clean")[1]
    flipped, distance = map(float, re.search(r"and (\d+) of .* distance of (\S+)", event).groups())
    assert distance == pytest.approx(2 * np.sqrt(flipped / 2**K), abs=0.006)
    assert ("the residue is 0" in told(K=K, M=4, strategy="sign", step=1, phase="subtract")[1]) == (flipped == 0)


def test_an_old_value_that_has_been_eaten_is_said_to_be():
    event = told(K=8, M=8, strategy="sign", step=8, phase="read")[1]
    assert "gives 0.03 × New Delhi" in event and "Earlier subtractions have eaten into it" in event


@pytest.mark.parametrize("strategy", kc.STRATEGIES)
def test_one_pair_alone_blames_no_other(strategy):
    events = [told(K=3, M=1, strategy=strategy, step=step, phase=phase)[1] for step in range(1, 9) for phase in PHASES]
    assert not re.search("other pairs|each pair|rosstalk", " ".join(events))


@pytest.mark.parametrize("phase", PHASES)
def test_the_key_of_the_words_is_pointed_out(phase):
    view = kropdash.MutableView(K=8, M=8, trials=1, step=5, phase=phase, grids=FEW).wait(120)
    view.close()
    _, dots, _, pointer, name = (layer.columns for layer in shown(view)[1].charts["margins"]().layers)
    distances = np.hypot(np.subtract(dots["x"], pointer["xs"][0][0]), np.subtract(dots["y"], pointer["ys"][0][0]))
    key = name["text"][0].strip()
    assert distances.min() < 1e-3 and dots["tip"][distances.argmin()].startswith(f"{key} →")
    assert f"Step 5: {key} goes" in shown(view)[0]


def test_a_row_has_one_name_and_a_name_one_row():
    history = ex.history(K=9, M=200, steps=400)
    names = Names(history)
    rows = set(np.concatenate(history["values"].tolist()).tolist())
    assert len({names.row(row) for row in rows}) == len(rows)


def test_a_key_that_has_become_right_is_told_apart_from_the_overwritten_one():
    history = ex.history(K=7, M=5, steps=30)
    is_right = np.stack(history["values"]) == np.stack(history["reads"])
    cases = {}
    for step in range(1, 31):
        recovered = set(np.flatnonzero(is_right[step] & ~is_right[step - 1]))
        cases[history.key[step] in recovered, bool(recovered - {history.key[step]})] = step
    assert {(True, False), (False, True)} <= cases.keys()
    for expected, step in cases.items():
        event = told(K=7, M=5, step=step, phase="add")[1]
        assert ("its new value reads right" in event, "has also made" in event) == expected
