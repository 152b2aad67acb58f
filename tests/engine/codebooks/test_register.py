import io
import subprocess
import sys

import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import onehot
from kropcore import experiments as ex
from kropcore._codebooks import registry


def test_a_registered_codebook_works_by_name(run_cell):
    kind = run_cell()
    assert type(kc.codebook("onehot", 3)) is kind
    assert ex.capacity("onehot", K=8, M=2, trials=3).retrieval_rate.tolist() == [1, 1, 1]
    assert ex.mutable(codebook="onehot", K=8, M=2, steps=2, trials=1).retrieval_rate.tolist() == [1, 1, 1]


def test_running_the_cell_again_replaces_the_class_and_another_class_is_refused(run_cell):
    run_cell()
    run_cell(sign=-1)
    with pytest.raises(kc.ParameterError, match=r"belongs to cell\.OneHot"):
        run_cell(name="Rival")
    assert kc.codebook("onehot", 1).matrix().tolist() == [[-1, 0], [0, -1]]


def test_what_cannot_be_registered(run_cell):
    kind = run_cell()
    for candidate, message in (
        (kind(2), "subclass"),
        (type("Half", (kc.Codebook,), {"name": "half"}), "must first define _build"),
        (type("Spaced", (kind,), {"name": "two words"}), "one word"),
        (type("Krop", (kind,), {"name": "krop"}), "belongs to"),
    ):
        with pytest.raises(kc.ParameterError, match=message):
            kc.register(candidate)


def test_a_saved_memory_needs_its_class(run_cell):
    run_cell()
    memory = kc.Memory(kc.codebook("onehot", 8))
    memory["France"] = "Paris"
    run_cell()  # the memory's class is now an earlier definition
    saved = memory.to_bytes()
    assert dict(kc.Memory.load(io.BytesIO(saved))) == {"France": "Paris"}
    del registry._kinds["onehot"]
    with pytest.raises(kc.FileFormatError, match=r"'onehot'.*@kc\.register"):
        kc.Memory.load(io.BytesIO(saved))


@pytest.mark.slow
def test_workers_get_a_class_that_they_cannot_import(run_cell, tmp_path):
    run_cell()
    grid = {"codebook": ["onehot", "krop"], "K": [4, 5], "M": 3, "trials": 4}
    assert_frame_equal(ex.sweep("capacity", out=tmp_path / "out", workers=2, **grid), ex.capacity(**grid))


@pytest.mark.slow
def test_a_script_sweeps_its_own_codebook(tmp_path):
    sweep = "kc.experiments.sweep('capacity', out='out', workers=2, codebook='onehot', K=[4, 5], M=3, trials=4)"
    script = f"{onehot.SOURCE.replace('SIGN', '1')}\nif __name__ == '__main__':\n    {sweep}\n"
    (tmp_path / "mine.py").write_text(script)
    subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, check=True)
    assert ex.load(tmp_path / "out").codebook.tolist() == ["onehot"] * 8
