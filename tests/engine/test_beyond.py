"""golay, the joint read, theory, the options of capacity and soft clean-up."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats
from scipy.linalg import hadamard

import kropcore as kc
from kropcore import experiments as ex
from kropcore.experiments._trial import Trial


def rudin_shapiro(K):
    p = q = np.ones(1)
    for _ in range(K):
        p, q = np.concatenate([p, q]), np.concatenate([p, -q])
    return p


def test_golay_is_sylvester_with_rudin_shapiro_signs(rng):
    V = kc.codebook("golay", 7).matrix()
    assert_allclose(V * 2**3.5, hadamard(128) * rudin_shapiro(7))
    assert np.abs(np.fft.fft(V)).max() <= np.sqrt(2) + 1e-12
    u = rng.normal(size=2**17)
    assert_allclose(
        kc.codebook("golay", 17).scores(u), kc.codebook("sylvester", 17).scores(u * rudin_shapiro(17)), atol=1e-12
    )


def test_flatness():
    for name, spectra, entries in (("golay", 4 / 3, 1), ("normal", 2, 3), ("krop", 13, 31), ("sylvester", 77, 1)):
        assert_allclose(kc.probes.flatness(kc.codebook(name, 10), 1024).iloc[0], [entries, spectra], rtol=0.04)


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


@pytest.mark.parametrize(("K", "M"), [(1, 1), (8, 16), (10, 64), (12, 128)])
def test_theory_against_quadrature(K, M):
    def density(x):
        return stats.norm.pdf(x) * stats.norm.cdf(x + np.sqrt(2**K / (M + 1))) ** (2**K - 1)

    assert kc.theory.retrieval_rate(K, M) == pytest.approx(integrate.quad(density, -12, 12)[0], abs=1e-7)


def test_theory_against_measurement():
    for point in ex.rates(ex.capacity("normal", [8, 10], [16, 32, 64], 200)).itertuples():
        assert point.retrieval_rate == pytest.approx(kc.theory.retrieval_rate(point.K, point.M), abs=0.03)


def test_the_helper_measures_where_theory_fails():
    predicted, measured = kc.theory.required_K(8, "normal"), kc.theory.required_K(8, "krop")
    assert (predicted.K, predicted.method, measured.K, measured.method) == (9, "theory", 10, "measured")
    assert kc.theory.required_K(8, "normal", trials=50, values="same").method == "measured"
    with pytest.raises(kc.LimitError, match="No K up to 8"):
        kc.theory.required_K(8, "sylvester", max_K=8)


@pytest.mark.parametrize("binding", ["hrr", "map"])
def test_one_pair_under_a_unitary_key_reads_back_exactly(binding):
    trial, operators = Trial(kc.codebook("krop", 6), 0, 1, 0, binding, "unitary"), kc._algebra.spectra.BINDINGS[binding]
    key, value = next(trial.draw_keys())[1], trial.book.rows([9])
    assert_allclose(operators.unbound(operators.bound_sum(key, value.copy()), key), value, atol=1e-6)
    assert (ex.capacity(["krop", "sylvester"], [2, 6], 1, binding=binding, keys="unitary").retrieval_rate == 1).all()


def test_which_codebook_suits_which_binding():
    rate = ex.angle_sweep([0, np.pi / 4], K=9, M=8).groupby(["angle", "binding"]).retrieval_rate.mean().to_numpy()
    assert min(rate[[0, 3]]) > 0.99 > 0.85 > max(rate[[1, 2]])


def test_skewed_values():
    book = kc.codebook("krop", 4)
    assert len(set(Trial(book, 0, 50, 0, values="same").draw_values())) == 1
    counts = np.sort(np.bincount(Trial(book, 0, 200_000, 0, values="zipf").draw_values()))[::-1]
    assert_allclose(counts / counts[0], 1 / np.arange(1, 17), rtol=0.06)


@pytest.mark.parametrize("name", kc.CODEBOOKS)
def test_soft_cleanup_and_its_gradient(name, rng):
    book = kc.codebook(name, 5)
    V, (u, g) = book.matrix(), rng.normal(size=(2, 3, 32))
    assert_allclose(book.soft_cleanup(u, 0.7), special.softmax(u @ V.T / 0.7, axis=1) @ V, atol=1e-12)
    nudged = [(g * (book.soft_cleanup(u + h, 0.7) - book.soft_cleanup(u - h, 0.7))).sum(1) for h in 1e-6 * np.eye(32)]
    assert_allclose(book.soft_cleanup_vjp(u, 0.7, g), np.transpose(nudged) / 2e-6, atol=1e-7)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("temperature", [1e-8, 1e-60, 5e-324])
def test_soft_cleanup_at_tiny_temperatures(dtype, temperature, rng):
    book, u = kc.codebook("golay", 6, dtype=dtype), rng.normal(size=64)
    assert_allclose(book.soft_cleanup(u, temperature), book.rows(book.cleanup(u)), atol=1e-6)
    assert not book.soft_cleanup_vjp(u, temperature, u).any()
    with pytest.raises(kc.ParameterError, match="above 0"):
        book.soft_cleanup(u, 0)
