import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import kropcore as kc
from kropcore import experiments as ex

SMALL = {"K": 7, "M": 9, "seed": 2}


@pytest.mark.parametrize(("strategy", "read"), [*((each, "single") for each in kc.STRATEGIES), ("cleanup", "joint")])
def test_the_four_phases_rebuild_the_trace(strategy, read):
    history = ex.history(strategy, **SMALL, steps=8, read=read)
    residues = ex.residues(strategy, **SMALL, steps=8, read=read).residue
    trace = perfect = ex.overwrite_phases(strategy, **SMALL, step=1, read=read).before.to_numpy()
    for step in range(1, 9):
        v = ex.overwrite_phases(strategy, **SMALL, step=step, read=read)
        assert v[["key", "old", "new", "subtracted"]].iloc[0].tolist() == history.iloc[step, 1:5].tolist()
        assert_allclose(v.read, kc.unbind(trace, v.key_vector), atol=1e-4)
        if strategy != "cleanup":
            assert_allclose(v.taken_out, v.read if strategy == "none" else np.sign(v.read) / 128**0.5, atol=1e-6)
        elif read == "single":
            assert_allclose(v.taken_out, kc.codebook("krop", 7).rows(int(v.score.argmax())), atol=1e-6)
        assert v.residue.any() == (v.subtracted[0] != v.old[0])
        assert_allclose(v.residue, v.old_value - v.taken_out, atol=1e-6)
        trace = trace - kc.bind(v.key_vector, v.taken_out) + kc.bind(v.key_vector, v.new_value)
        perfect = perfect - kc.bind(v.key_vector, v.old_value) + kc.bind(v.key_vector, v.new_value)
        assert_allclose(v.after, trace, atol=1e-4)
        assert residues[step] == pytest.approx(np.linalg.norm(trace - perfect), abs=1e-4)
    rates = ex.mutable(strategy, **SMALL, steps=8, trials=1, read=read).retrieval_rate
    assert rates.tolist() == (np.stack(history["values"]) == np.stack(history.reads)).mean(axis=1).tolist()


def test_the_joint_read_stops_the_decay():
    rows = ex.mutable("cleanup", "golay", K=8, M=24, trials=2, read=["single", "joint"])
    last = rows[rows.step == 30].groupby("read").retrieval_rate.mean()
    assert (last["single"] < 0.6, last["joint"]) == (True, 1)
    assert_frame_equal(
        rows.query("read == 'single'").drop(columns="read"), ex.mutable("cleanup", "golay", 8, 24, trials=2)
    )


def test_rows_found_before_change_nothing():
    found = ex.history(**SMALL, steps=6, read="joint").subtracted[1:]
    for experiment in (ex.overwrite_phases, ex.read_scores):
        assert_frame_equal(*(experiment(**SMALL, step=5, read="joint", found=rows) for rows in ((), found)))


def test_a_joint_read_with_no_row_to_subtract_is_refused():
    for experiment in (ex.mutable, ex.history):
        with pytest.raises(kc.ParameterError, match="sign strategy subtracts none"):
            experiment("sign", read="joint")


def test_a_sweep_takes_the_read(tmp_path):
    grid = {"K": 6, "M": 4, "steps": 3, "trials": 2, "read": ["single", "joint"]}
    assert_frame_equal(ex.sweep("mutable", tmp_path, workers=1, **grid), ex.mutable(**grid))
