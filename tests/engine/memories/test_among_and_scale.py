"""Reads among words, more words than dimensions, and traces that have been scaled."""

import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc
from against_a_dict import PAPERS


def pairs(M, words=None):
    return {f"k{i}": f"v{i % (words or M)}" for i in range(M)}


def filled(truth, name="golay", seed=0, K=10, size=None, **options):
    memory = kc.Memory(kc.codebook(name, K, size=size), seed, **PAPERS | options)
    memory.update(truth)
    return memory


def test_among_words_yes_and_no_read_far_better():
    truth = pairs(32, 2)

    def rate(among):
        reads = [filled(truth, "krop", seed, among=among).read_all() for seed in range(30)]
        return np.mean([read[key] == truth[key] for read in reads for key in truth])

    assert rate("rows") < 0.7 < 0.9 < rate("words")


@pytest.mark.parametrize(("read", "M"), [("single", 40), ("joint", 300)])
def test_among_words_holds_for_every_operation(read, M):
    truth = pairs(M, 2)
    memory = filled(truth, read=read, among="words")
    if read == "joint":
        assert filled(truth).read_all() != truth
    for each in (memory, truth):
        each["k0"] = "maybe"
        del each["k1"]
    assert dict(memory) == memory.read_all() == truth
    assert memory.verify(truth)
    reading = memory.read("k2")
    assert (reading.value, {word for word, _ in reading.runners_up}) == ("v0", {"v1", "maybe"})


def test_more_words_than_dimensions():
    memory = filled({}, K=7, size=1000, read="joint")
    for i in range(300):
        memory[f"k{i % 4}"] = f"v{i}"
    assert (len(memory.vocabulary), memory["k3"]) == (300, "v299")


@pytest.mark.parametrize("options", [{}, {"among": "words"}, {"size": 3000}])
def test_a_file_keeps_its_options(options):
    memory = filled(pairs(4), **options)
    twin = kc.Memory.load(io.BytesIO(memory.to_bytes()))
    assert (json.loads(memory.to_bytes())["version"], twin.read_method) == (4, "single")
    assert (dict(twin), twin.among, twin.book.size) == (pairs(4), memory.among, memory.book.size)


@pytest.mark.parametrize("scale", [0.5, 2, 1.06, 1e-9])
@pytest.mark.parametrize(
    ("name", "M", "weights"), [("golay", 100, "equal"), ("krop", 40, "equal"), ("golay", 250, "tapered")]
)
@pytest.mark.parametrize("read", ["joint", "checked"])
def test_a_scaled_trace_reads_and_writes_as_before(name, M, weights, scale, read):
    truth = pairs(M)
    memory = filled(truth, name, read=read, weights=weights)
    plain = memory.copy()
    memory.trace *= scale
    assert memory.read_all() == truth
    assert memory.verify(truth)
    assert memory.residual(truth | {"k0": "v1"}) == pytest.approx(plain.residual(truth | {"k0": "v1"}))
    for each in (memory, plain):
        each["new"] = "v0"
        each["k1"] = "changed"
        del each["k2"]
    assert_allclose(memory.trace / scale, plain.trace, atol=1e-7)


def test_joint_read_finds_the_scale(rng):
    book, key_vectors, values = kc.codebook("golay"), kc.random_vectors(100, 1024, seed=0), rng.integers(1024, size=100)
    trace = kc.bundle(kc.bind(key_vectors, book.rows(values)))
    answer = kc.joint_read(book, kc.normalize(trace), key_vectors)
    assert (answer.rows.tolist(), answer.verified) == (values.tolist(), True)
    assert answer.scale == pytest.approx(1 / np.linalg.norm(trace))
    assert not kc.joint_read(book, -trace, key_vectors).verified


def test_read_is_not_a_setting():
    memory = filled(pairs(1))
    with pytest.raises(kc.ParameterError, match="read_method = 'joint'"):
        memory.read = "joint"
    assert memory.read("k0").value == "v0"
