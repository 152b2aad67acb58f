"""N and size as settings of a trial."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
from kropcore import experiments as ex


def test_they_are_columns_only_when_given():
    plain = ex.capacity("golay", K=8, M=20, trials=4)
    rows = ex.capacity("golay", N=[256, 255], M=20, trials=4, size=[None, 256])
    assert list(plain.columns[:3]) == ["codebook", "K", "M"]
    assert list(rows.columns[:5]) == ["codebook", "K", "N", "size", "M"]
    assert rows["K"].isna().tolist() == (rows["N"] == 255).tolist()
    assert rows.query("N == 256")["retrieval_rate"].tolist() == plain["retrieval_rate"].tolist() * 2
    joined = ex.rates(pd.concat([plain, rows]))
    assert (joined["trials"].tolist(), sorted(joined["N"])) == ([4] * 4, [255, 255, 256, 256])


@pytest.mark.parametrize(
    ("name", "N", "size", "M"), [("golay", 768, None, 38), ("golay", 499, 20_000, 16), ("binary", 301, 2000, 14)]
)
@pytest.mark.parametrize("binding", ["hrr", "map"])
def test_the_rates_are_those_of_theory(name, N, size, M, binding):
    rows = ex.capacity(name, N=N, size=size, M=M, trials=60, binding=binding)
    assert rows["retrieval_rate"].mean() == pytest.approx(kc.theory.retrieval_rate(N=N, M=M, size=size), abs=0.045)


@pytest.mark.parametrize("N", [3, 97, 250, 5001])
@pytest.mark.parametrize("binding", ["hrr", "map"])
def test_one_pair_under_a_unitary_key_is_always_read(N, binding):
    options = {"read": ["single", "joint"], "values": ["uniform", "zipf"], "weights": ["equal", "tapered", "matched"]}
    rows = ex.capacity("golay", N=N, M=1, trials=3, binding=binding, keys="unitary", bits=16, **options)
    assert (rows["retrieval_rate"] == 1).all()


@pytest.mark.parametrize("N", [511, 600])
def test_the_joint_read_and_overwriting(N):
    assert ex.capacity("golay", N=N, size=2000, M=45, trials=3, read="joint")["verified"].all()
    rows = ex.mutable("cleanup", "golay", N=N, size=2000, M=4, steps=10, trials=2, read=["single", "joint"])
    assert ex.mutable_rates(rows, per_step=False)["retrieval_rate"].tolist() == [1, 1]
    assert ex.mutable(["sign", "none"], N=N, M=2, steps=1, trials=2).query("step == 0")["retrieval_rate"].min() == 1


def test_summaries():
    golay, normal = (
        ex.capacity(name, N=[100, 120, 128], size=1024, M=[1, 50], trials=3) for name in ("golay", "normal")
    )
    curve = ex.capacity_curve(golay).set_index("N")
    assert curve["bits_per_dimension"].to_dict() == {100: 10 / 100, 120: 10 / 120, 128: 10 / 128}
    assert ex.compare(golay, normal)["N"].tolist() == [100, 100, 120, 120, 128, 128]


def test_a_sweep_gives_the_same_rows(tmp_path):
    arguments = {"codebook": ["golay", "binary"], "N": [64, 200], "size": [None, 300], "M": 5, "trials": 3}
    for out in (None, tmp_path, tmp_path):
        assert_frame_equal(ex.sweep("capacity", out, workers=1, **arguments), ex.capacity(**arguments))


def test_timing_of_other_codebooks(run_cell):
    run_cell()
    rows = ex.timing(5, 2, codebook=["krop", "onehot"], method=["plain", "tuned", "shortcut"])
    assert rows["agrees"].all()
    assert rows.query("codebook == 'onehot'")["method"].unique().tolist() == ["cleanup", "shortcut"]
    rows = ex.timing(repeats=1, codebook="golay", N=[37, 64], size=100, method=["direct", "tuned", "shortcut"])
    assert (len(ex.times(rows)), rows["agrees"].all()) == (6, True)
    with pytest.raises(kc.ParameterError, match="no power of two"):
        ex.crossover(rows, "cleanup")
    with pytest.raises(kc.ParameterError, match="several codebooks"):
        ex.crossover(ex.timing(3, 1, codebook=["golay", "onehot"]), "cleanup")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"K": 10, "N": 768}, "not both"),
        ({"codebook": "krop", "N": 768}, "'golay'"),
        ({"codebook": "krop", "size": 2000}, "exactly N rows"),
        ({"size": 500}, "fewer rows"),
        ({"make_book": lambda name, K, **_: kc.codebook(name, N=768)}, "make_book gave 768 rows"),
        ({"make_book": lambda name, K, **_: None}, "must return a codebook"),
    ],
)
def test_what_is_refused(arguments, message):
    with pytest.raises(kc.ParameterError, match=message):
        ex.capacity(**{"codebook": "golay"} | arguments)


@pytest.mark.parametrize("read", ["single", "joint"])
def test_make_book_may_give_float64_but_not_more_rows(read):
    def make(name, K, **_):
        return kc.codebook(name, K)

    assert ex.capacity("golay", M=4, trials=3, read=read, make_book=make)["retrieval_rate"].min() == 1
    assert ex.mutable("cleanup", "golay", 10, 2, 2, 2, read=read, make_book=make)["retrieval_rate"].min() == 1
    with pytest.raises(kc.ParameterError, match="20,000 rows"):
        ex.capacity("golay", read=read, make_book=lambda name, K, **_: kc.codebook(name, K, size=20_000))


def test_theory():
    theory = kc.theory
    assert theory.success_rate(N=1024, M=20) == theory.success_rate(10, 20) > theory.success_rate(10, 20, size=10**6)
    assert theory.shannon_limit(N=1000, size=2**20, bits=2) == 100
    small, large = (theory.required_K(16, "golay", size=size).K for size in (None, 10**8))
    assert small < large
    assert theory.success_rate(large - 1, 16, size=10**8) < 0.99 <= theory.success_rate(large, 16, size=10**8)
    with pytest.warns(UserWarning, match=r"K = 24.*one read of a Memory takes \d+ ms.*filling it takes \d+ hours"):
        assert theory.required_K(100_000, "golay").K == 24
    assert np.isinf(theory.shannon_limit(N=1000))
