"""A codebook of the user's own vectors, at any N."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import kropcore as kc


@pytest.mark.parametrize(("size", "N", "K"), [(1, 1, 0), (7, 100, None), (300, 33, None), (5, 64, 6)])
def test_every_method_against_the_matrix(size, N, K, rng):
    V, u, w = rng.normal(size=(size, N)), rng.normal(size=(2, 3, N)), rng.normal(size=size)
    book = kc.codebook_from(given := V.copy())
    given[:] = 0
    assert (book.size, book.N, book.K, book.nbytes) == (size, N, K, V.nbytes)
    assert_array_equal(book.matrix(), V)
    assert_array_equal(book.rows(size - 1), V[-1])
    assert_array_equal(book.entries([0], [N - 1]), V[:1, -1:])
    assert_allclose(book.scores(u), u @ V.T)
    assert_allclose(book.combine(w), w @ V)
    assert_array_equal(book.cleanup(u), (u @ V.T).argmax(-1))
    assert_array_equal(book.topk(u, 1)[0][..., 0], book.cleanup(u))
    assert book.cleanup(u[0, 0], among=[size - 1]) == size - 1
    assert_allclose(book.soft_cleanup(u, 2), special.softmax(u @ V.T / 2, -1) @ V)
    assert book.soft_cleanup_vjp(u, 2, u).shape == u.shape
    assert kc.codebook_from(V.astype("float32")).dtype == kc.codebook_from(V, "float32").dtype == np.float32


@pytest.mark.parametrize("N", [1000, 1001])
@pytest.mark.parametrize("read", ["single", "joint"])
def test_memories_and_vocabularies(N, read, tmp_path):
    book = kc.codebook_from(kc.normalize(kc.random_vectors(200, N, seed=0)))
    truth = {f"key {i}": f"word {i}" for i in range(100 if read == "joint" else 10)}
    memory = kc.Memory(book, read=read)
    memory.update(truth)
    memory["key 1"] = truth["key 1"] = "new"
    del memory["key 2"], truth["key 2"]
    assert memory.copy().read_all() == truth
    assert memory.verify(truth) and memory.read("key 1").value == "new"
    memory.save(tmp_path / "memory.krop")
    assert kc.Memory.load(tmp_path / "memory.krop").read_all() == truth
    with pytest.raises(kc.LimitError, match="codebook"):
        kc.Memory.load(tmp_path / "memory.krop", max_bytes=1000)

    numbered = kc.MutableMemory(book, kc.random_vectors(3, N, 1), [5, 6, 7])
    assert (numbered.overwrite(1, 9), numbered.read().tolist()) == (6, [5, 9, 7])
    v = kc.Vocabulary(book)
    v.add(*"abc")
    v.add_roles("R", "S")
    assert v.cleanup(v.parse("(R ** 0.5 * a + S * b) * ~R ** 0.5")) == "a"
    assert v.factor(v["R"] * v["c"], [["R", "S"], list("abc")]).names == ("R", "c")


@pytest.mark.parametrize(
    ("vectors", "error"),
    [
        *(([1, 2], kc.ShapeError), (np.ones((0, 3)), kc.ShapeError), ([[1], [1, 2]], kc.ShapeError)),
        *(([[1, np.nan]], kc.NonFiniteError), ([["a"]], kc.ParameterError), ([[1j]], kc.ParameterError)),
        (np.broadcast_to(1.0, (10**5, 10**4)), kc.LimitError),
    ],
    ids=range(7),
)
def test_bad_vectors(vectors, error):
    with pytest.raises(error):
        kc.codebook_from(vectors)


def test_an_N_in_place_of_K_gets_both_ways_out():
    with pytest.raises(kc.LimitError, match=r"K = 14.*give N="):
        kc.codebook("golay", 10000)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_named_rows(dtype, tmp_path):
    vectors, names = kc.normalize(kc.random_vectors(9, 300, seed=0)), np.array([f"word {i}" for i in range(9)])
    book = kc.codebook_from(vectors, dtype, names=names)
    v = kc.Vocabulary(book, seed=3)
    v.add("word 5")
    assert (list(v), v.cleanup(vectors)) == (list(names), list(names))
    memory = kc.Memory(book)
    memory["key"] = "word 5"
    memory.save(tmp_path / "named.krop")
    twin = kc.Memory.load(tmp_path / "named.krop")
    assert (twin["key"], twin.read("key").row, twin.book.names) == ("word 5", 5, tuple(names))
    assert (twin.book.dtype, twin.book.matrix().tolist()) == (book.dtype, book.matrix().tolist())
    with pytest.raises(kc.VocabularyFullError, match="'other' is not among"):
        twin["key"] = "other"
    assert twin == {"key": "word 5"}


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("ab", "give a list"),
        ({"a", "b"}, "in turn"),
        (["a"], "1 names for 2"),
        (["a", "a"], "once"),
        (["a", 2], "string"),
    ],
)
def test_bad_names(names, message):
    with pytest.raises(kc.KropError, match=message):
        kc.codebook_from(np.eye(2), names=names)


def test_a_memory_warns_of_uneven_rows():
    with pytest.raises(kc.ParameterError, match=r"from 1 to 40.*kc.normalize"):
        kc.Memory(kc.codebook_from(np.diag([1, 1, 40])))
