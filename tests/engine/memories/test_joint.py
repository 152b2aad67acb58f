import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import kropcore as kc
from kropcore import experiments as ex


def stored(name, K, M, rng, dtype="float64"):
    book = kc.codebook(name, K, dtype=dtype)
    keys, values = rng.normal(size=(M, book.N)) / book.N**0.5, rng.integers(book.N, size=M)
    return book, kc.bundle(kc.bind(keys, book.rows(values))), keys, values


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("name", kc.CODEBOOKS)
def test_the_joint_read_with_every_codebook(name, dtype, rng):
    book, trace, keys, values = stored(name, 9, {"sylvester": 5, "krop": 36}.get(name, 60), rng, dtype)
    answer = kc.joint_read(book, trace, keys)
    assert answer.verified
    assert answer.rows.tolist() == values.tolist()
    assert answer.rounds < 30
    assert name == "sylvester" or (book.cleanup(kc.unbind(trace, keys)) != values).any()


def test_a_round_is_the_textbook_one(rng):
    book, trace, keys, _ = stored("golay", 6, 14, rng)
    keys /= np.linalg.norm(keys, axis=1, keepdims=True)
    A = np.concatenate([kc.bind(key, book.matrix()) for key in keys]).T
    beta, z = np.zeros((14, 64)), trace
    for answer in list(kc.joint_rounds(book, trace, keys, rounds=3))[1:4]:
        tau2 = z @ z / 64
        beta = special.softmax((beta + (A.T @ z).reshape(14, 64)) / tau2, axis=1)
        z = trace - A @ beta.ravel() + z * (14 - (beta**2).sum()) / (64 * tau2)
        assert answer.rows.tolist() == beta.argmax(1).tolist()


@pytest.mark.parametrize("weights", ["equal", "tapered"])
@pytest.mark.slow
def test_a_failure_is_never_verified(weights):
    rows = ex.capacity(
        list(kc.CODEBOOKS), [1, 2, 6], [1, 12, 20, 80], 6, read="joint", weights=weights, binding=["hrr", "map"]
    )
    rows = rows.query("K == 6 or codebook != 'binary'")  # a tiny binary codebook can have two equal rows
    assert (rows.verified == (rows.retrieval_rate == 1)).all()
    assert 0 < rows.verified.mean() < 1


def test_the_joint_read_refuses_too_large_a_size(rng):
    book, trace, keys, _ = stored("golay", 6, 4, rng)
    with pytest.raises(kc.LimitError, match="joint read of 4 pairs"):
        kc.joint_read(book, trace, keys, max_bytes=1000)
    with pytest.raises(kc.LimitError, match="joint read"):
        ex.capacity(K=24, M=1000, read="joint")
    assert not kc.joint_read(book, 0 * trace, keys).verified


@pytest.mark.slow
def test_a_joint_memory_survives_200_overwrites(rng):
    memory, truth = kc.Memory(kc.codebook("golay", 10), read="joint"), {f"k{i}": f"v{i}" for i in range(110)}
    memory.update(truth)
    assert memory.read_all("single") != truth
    for step, i in enumerate(rng.integers(110, size=200)):
        memory[f"k{i}"] = truth[f"k{i}"] = f"w{step}"
    del memory["k0"], truth["k0"]
    assert dict(memory) == truth
    reading = memory.read("k1")
    assert (reading.value, reading.doubtful, reading.margin > 0.5) == (truth["k1"], False, True)
    assert memory.residual(truth) < 1e-20 < 0.005 < memory.residual(truth | {"k1": truth["k2"]})
    assert (memory.verify(truth), memory.verify(truth | {"k1": None})) == (True, False)

    memory.trace += rng.normal(size=1024) * 0.003
    with pytest.warns(kc.UnverifiedReadWarning):
        assert memory.read_all() == truth
    with pytest.warns(kc.DoubtfulReadWarning):
        memory["k1"] = "late"


def test_tapered_weights_pass_two_bits_per_dimension_and_survive_saving():
    memory, truth = (
        kc.Memory(kc.codebook("golay", 10), read="joint", weights="tapered"),
        {f"k{i}": f"v{i}" for i in range(300)},
    )
    memory.update(truth)
    del memory["k7"], truth["k7"]
    twin = kc.Memory.load(io.BytesIO(memory.to_bytes()))
    for each in (memory, twin, truth):
        each["new"] = "v7"
    assert_allclose(twin.trace, memory.trace)
    assert twin.read_all() == truth
    assert not twin.verify(truth | {"k299": "v0"})
