"""The laws of the algebra, for Symbols and arrays alike; and answers that must not be wrong in silence."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kropcore as kc
from kropcore import _algebra

pytestmark = pytest.mark.filterwarnings("error::kropcore.AlgebraWarning")
BOOK = kc.codebook("golay", 10)


@pytest.fixture
def v():
    vocabulary = kc.Vocabulary(BOOK)
    vocabulary.add(*"ABCDEF")
    vocabulary.add_roles("R", "S")
    return vocabulary


@pytest.mark.parametrize("kind", [np.asarray, kc.Symbol])
@pytest.mark.parametrize("seed", range(12))
def test_laws(kind, seed):
    rng = np.random.default_rng(seed)
    N = int(rng.integers(2, 70))
    a, b, c = map(kind, kc.random_vectors(3, N, rng))
    u = kind(kc.random_vectors(1, N, rng, unitary=True)[0])
    x, y = rng.uniform(-2, 2, 2)
    i, j = rng.integers(-99, 99, 2)
    for left, right in [
        (kc.bind(a, b), kc.bind(b, a)),
        (kc.bind(kc.bind(a, b), c), kc.bind(a, kc.bind(b, c))),
        (kc.bind(a, b + c), kc.bundle(kc.bind(a, each) for each in (b, c))),
        (kc.bind(a, kc.identity(N)), a),
        (kc.unbind(a, b), kc.bind(a, kc.inverse(b))),
        (kc.unbind(kc.bind(a, kc.unitary(b)), kc.unitary(b)), a),
        (kc.bind(kc.power(u, x), kc.power(u, y)), kc.power(u, x + y)),
        (kc.bind(kc.inverse(u, exact=True), u), kc.identity(N)),
        (kc.permute(kc.permute(a, i, seed=seed), j, seed=seed), kc.permute(a, i + j, seed=seed)),
        (kc.permute(kc.bind(a, b, "map"), seed=1), kc.bind(kc.permute(a, seed=1), kc.permute(b, seed=1), "map")),
        (kc.normalize(a / 2), a / np.linalg.norm(a)),
        (np.float64(2) * kc.normalize(a) - kc.normalize(a), kc.normalize(a)),
    ]:
        assert isinstance(left, kc.Symbol) == (kind is kc.Symbol)
        assert_allclose(left, right, atol=1e-9)


def test_a_functions_result_still_binds(v):
    record = v["R"] * v["A"] + v["S"] * v["B"]
    assert v.cleanup(kc.normalize(record) * kc.inverse(v["R"])) == "A"
    result = kc.normalize(record)
    result *= ~v["S"]
    assert v.cleanup(result) == "B"
    assert kc.normalize(record) in {kc.normalize(record)}
    assert pickle.loads(pickle.dumps(kc.bind)) is kc.bind  # noqa: S301


def test_a_symbol_can_be_measured_and_indexed(v):
    assert (len(v["A"]), v["A"].shape, v["A"] @ v["A"], v["A"][0]) == (1024, (1024,), 1, np.asarray(v["A"])[0])
    with pytest.raises(kc.ParameterError, match="To unbind"):
        v["A"] / v["R"]


def test_torch(v):
    torch = pytest.importorskip("torch")
    result = kc.normalize(v["A"])
    for tensor in (torch.from_numpy(np.array(result)), torch.tensor(v["A"])):
        assert_array_equal(tensor, result)
    assert v.cleanup(tensor.bfloat16()) == "A"
    assert BOOK.cleanup(torch.tensor(BOOK.rows(9)).bfloat16()) == 9
    with pytest.raises(kc.ParameterError, match="odd dtype"):
        kc.bundle([tensor.bfloat16()] * 2)


def test_a_permutation_marks_order_and_a_shift_does_not(v):
    def order(**how):
        return kc.cosine(kc.bind(v["A"], kc.permute(v["B"], **how)), kc.bind(v["B"], kc.permute(v["A"], **how)))

    assert order(seed=None) == pytest.approx(1)
    assert abs(order()) < 0.15
    assert kc.permute(np.arange(6), seed=0).tolist() == [2, 3, 5, 0, 1, 4]  # users' stored vectors rest on it


def test_two_vocabularies_that_share_rows_are_refused_where_they_meet(v):
    other, same, apart = kc.Vocabulary(BOOK), copy.copy(v), kc.Vocabulary(BOOK, seed=1)
    for each in (other, apart, same):
        each.add("X")
        each.add_roles("T")
    assert ("X" in v, same.book is BOOK, other["X"] == v["A"]) == (False, True, True)
    for meeting in (
        lambda: v["B"] + other["X"],
        lambda: kc.bind(v["R"] * v["B"], kc.normalize(other["X"])),
        lambda: v.cleanup(other["X"]),
        lambda: kc.cosine(v["A"], other["X"]),
    ):
        with pytest.raises(kc.ParameterError, match=r"'A' and 'X' are the same vector.*seed="):
            meeting()
    assert v.cleanup(v["A"] * other["T"] * ~other["T"] + (same["X"] + apart["X"]) / 9) == "A"


def test_fresh_random_vectors(rng):
    assert_array_equal(kc.random_vectors(2, 8, seed=0), kc.random_vectors(2, 8, 0))
    assert not np.array_equal(kc.random_vectors(2, 8), kc.random_vectors(2, 8))
    for seed in (None, rng):
        assert not np.array_equal(kc.random_vectors(2, 8, seed), kc.random_vectors(2, 8, seed))


def test_products_of_golay_rows_under_map():
    with pytest.warns(kc.AlgebraWarning, match="permute"):
        assert_allclose(kc.bind(*BOOK.rows([1, 2]), "map"), kc.bind(*BOOK.rows([4, 7]), "map"))
    one, other = (kc.bind(kc.permute(BOOK.rows(a), seed=1), BOOK.rows(b), "map") for a, b in ((1, 2), (4, 7)))
    assert abs(kc.cosine(one, other)) < 0.15
    assert kc.bind(*kc.codebook("binary", 10).rows([1, 2]), "map").any()


def test_boolean_vectors(rng):
    a, b = rng.random((2, 64)) < 0.5
    with pytest.raises(kc.ParameterError, match=r"1 - 2 \* x"):
        kc.cosine(a, ~a)
    assert_array_equal(kc.bind(1 - 2 * a, 1 - 2 * b, "map"), 1 - 2 * (a ^ b))


def test_defined_names_chosen_names_and_batches(v):
    v.define("one", "R * A + S * B")
    v.define("own", kc.random_vectors(1, 1024, seed=0)[0])
    assert v.cleanup(v.parse("one * ~S")) == "B"
    assert v.cleanup([v["own"], v["one"] + v["C"] / 2, np.zeros(1024)]) == ["own", "one", None]
    assert v.cleanup(v["A"] + v["B"] / 2, among=["B", "C", "R"]) == "B"
    assert v.cleanup(np.asarray([[v["A"]], [v["R"]]]), 0.5) == [["A"], ["R"]]
    assert v.similarities(v["R"] * v["A"], among=["own", "one"]).index.tolist() == ["one", "own"]
    for call, message in [
        (lambda: v.define("A", "B"), "already a value"),
        (lambda: v.add("one"), "already a defined name"),
        (lambda: v.cleanup(v["A"], among="AB"), "give a list"),
        (lambda: v.cleanup(v["A"], among=["onn"]), "Did you mean"),
    ]:
        with pytest.raises(kc.ParameterError, match=message):
            call()


def test_numbers():
    axes = kc.random_vectors(2, 512, seed=0, unitary=True)
    assert_allclose(kc.power(axes[0], [0, 0.5, 1])[1], kc.power(axes[0], 0.5))
    assert_allclose(kc.power(axes, [[0.3], [2]])[1, 0], kc.bind(axes[0], axes[0]), atol=1e-12)
    x = np.linspace(0, 3, 13)
    assert_allclose(kc.cosine(kc.power(axes[0], x), kc.identity(512)), np.sinc(x), atol=0.2)
    with pytest.raises(kc.ShapeError, match="exponents"):
        kc.power(axes, [1, 2, 3])
    with pytest.raises(kc.ParameterError, match=r"\(0.5\)"):
        kc.power([1, 2], [1, 0.5])

    apart = abs(np.subtract.outer(range(9), range(9)))
    line, ring = kc.levels(9, 1000), kc.levels(9, 1000, circular=True)
    assert_allclose(line @ line.T, 1 - apart / 8, atol=0.005)
    assert_allclose(ring @ ring.T, 1 - np.minimum(apart, 9 - apart) / 4.5, atol=0.005)


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(
    ("count", "N"), [(1, 1), (5, 64), (33, 64), (34, 64), (64, 64), (65, 64), (40, 33), (1000, 1024)]
)
def test_levels_all_differ_or_are_refused(count, N, circular):
    try:
        levels = kc.levels(count, N, circular=circular)
    except kc.ParameterError as refusal:
        assert count > N / 2
        levels = kc.levels(
            count, int(str(refusal).rpartition("N = ")[2].split()[0].replace(",", "")), circular=circular
        )
    assert len(np.unique(levels, axis=0)) == count


def test_a_new_binding_brings_its_own_mathematics(monkeypatch, v):
    class Hartley(_algebra.Binding):
        def to_domain(self, vectors):
            spectrum = np.fft.fft(vectors, norm="ortho")
            return spectrum.real - spectrum.imag

        from_domain = to_domain
        dot, variance = _algebra.BINDINGS["map"].dot, _algebra.BINDINGS["map"].variance
        gain = draw_keys = key_of_normals = key_of_signs = zeros = None

    monkeypatch.setitem(_algebra.BINDINGS, "hartley", Hartley())
    phase = 2 * np.pi * np.outer(range(1024), range(1024)) / 1024
    matrix = (np.cos(phase) + np.sin(phase)) / 32
    bound = kc.bind(v["R"], v["A"], "hartley")
    assert_allclose(bound, matrix @ ((matrix @ v["R"]) * (matrix @ v["A"])), atol=1e-12)
    assert v.cleanup(kc.unbind(bound, v["R"], "hartley")) == "A"
    with pytest.raises(kc.ParameterError, match="binding='hartley'"):
        bound * ~v["R"]


@pytest.mark.parametrize("name", _algebra.BINDINGS)
def test_each_binding_must_scale_its_own_normal_keys(name):
    binding = _algebra.BINDINGS[name]
    key = kc.Memory(BOOK, keys="normal", binding=name).key_vector("a")
    assert binding.gain(binding.to_domain(key[None])) == pytest.approx(1, abs=0.2)
    assert "key_of_normals" in _algebra.Binding.__abstractmethods__


def test_theory_names_a_misspelt_keyword(recwarn):
    assert kc.theory.applies("golay", trials=5, early_stop=True, colour="red", N=8, rate=1) and not recwarn
    for slip, meant in {"bindng": "binding", "key": "keys", "Read": "read", "weight": "weights"}.items():
        with pytest.raises(kc.UnknownNameError, match=f"Did you mean '{meant}'"):
            kc.theory.applies("golay", **{slip: "map"})


def test_a_memory_tells_how_to_store_a_vector(v):
    for vector in (np.ones(1024), v["A"], kc.normalize(v["A"])):
        with pytest.raises(kc.NotTextError, match=r"got a vector.*kc\.bind"):
            kc.Memory(BOOK)["a"] = vector
    with pytest.raises(kc.NotTextError, match=r"try str\(value\)"):
        kc.Memory(BOOK)["a"] = np.int64(3)
