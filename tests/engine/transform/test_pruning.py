"""The shortcut of `cleanup` never changes the answer."""

import numpy as np
import pytest

import kropcore as kc
from kropcore import experiments as ex
from kropcore.readable import plain_scores

LEAST_K = {("numba", "float64"): 15, ("numba", "float32"): 16, ("blas", "float64"): 17, ("blas", "float32"): 17}
QUARTERS = np.pi / 2 * np.arange(5)
on_every_path = pytest.mark.parametrize("path", [path for path in LEAST_K if path[0] in kc.BACKENDS], ids="-".join)


@pytest.fixture(autouse=True)
def smaller_vectors(monkeypatch):
    monkeypatch.setattr("kropcore._transform.backends._LEAST_BLAS_PRUNED_K", 17)


def book_on(path, name="krop", more=0, **options):
    return kc.codebook(name, LEAST_K[path] + more, backend=path[0], dtype=path[1], **options)


def read_like(book, row, rng, pairs=8):
    return (book.rows(row) + rng.normal(size=book.N) * np.sqrt(pairs / book.N)).astype(book.dtype)


def is_as_the_full_transform(book, u):
    return book.cleanup(u) == book._forward.full.best(np.asarray(u, book.dtype))


@on_every_path
@pytest.mark.parametrize("name", ["krop", "sylvester", "golay"])
@pytest.mark.parametrize(("more", "pairs"), [(0, 8), (2, 100), pytest.param(5, 100, marks=pytest.mark.slow)])
def test_a_clear_read_is_settled_and_right(path, name, more, pairs, rng):
    book = book_on(path, name, more)
    rows = [0, book.N - 1, *rng.integers(book.N, size=4).tolist()]
    reads = np.stack([read_like(book, row, rng, pairs) for row in rows])
    assert book.cleanup(reads).tolist() == rows
    assert sum(book._forward.shortcut(u) == row for u, row in zip(reads, rows, strict=True)) >= 5


@pytest.mark.slow
@pytest.mark.skipif("numba" not in kc.BACKENDS, reason="needs the fast extra")
def test_the_greatest_depth(rng):
    book = kc.codebook("krop", 21, thetas=rng.uniform(0, 7, 21), dtype="float32")
    assert book._forward.shortcut(read_like(book, 1_234_567, rng, 1000)) == 1_234_567


@on_every_path
def test_against_the_oracle_at_random_and_degenerate_angles(path, rng):
    K, settled = LEAST_K[path], 0
    for case in range(12):
        thetas = np.where(rng.random(K) < case / 11, rng.choice(QUARTERS, K), rng.uniform(0, 2 * np.pi, K))
        book = book_on(path, thetas=thetas)
        u = read_like(book, int(rng.integers(book.N)), rng, rng.choice([1, 16, 60, 3000]))
        assert book.cleanup(u) == plain_scores(thetas, u.astype(float)).argmax()
        settled += book._forward.shortcut(u) >= 0
    assert settled >= 3


@on_every_path
@pytest.mark.parametrize("name", ["krop", "sylvester", "golay"])
def test_ties_near_ties_and_negated_rows(path, name, rng):
    book = book_on(path, name)
    assert book.cleanup(np.zeros(book.N)) == 0
    row = int(rng.integers(book.N))
    for other in (row ^ 1, row ^ 64, row ^ book.N // 2, int(rng.integers(book.N))):
        for weight in (1, 1 + 1e-15, 1 - 1e-7, 1 + 1e-7, 0.999, 0.3, -1, -5):
            u = book.rows(row) + weight * book.rows(other)
            assert is_as_the_full_transform(book, u), (other, weight)
            assert abs(weight - 1) < 1e-4 or book.cleanup(u) == row
    assert is_as_the_full_transform(book, -book.rows(row))
    assert is_as_the_full_transform(book, -read_like(book, row, rng))


@on_every_path
def test_a_winner_that_the_look_misses_or_that_has_less_energy(path, rng):
    book = book_on(path, thetas=np.zeros(LEAST_K[path]))  # each row is one spike, so the look sees few of them
    for row in rng.integers(book.N, size=8).tolist():
        assert book.cleanup(book.rows(0) + 1.5 * book.rows(row)) == row
    crowd = book.rows(np.arange(0, book.N, book.N // 16)).sum(axis=0)  # all in one class
    assert book.cleanup(crowd + 1.1 * book.rows(200)) == 200


@on_every_path
def test_huge_and_tiny_scales(path, rng):
    book = book_on(path)
    limits = np.finfo(book.dtype)
    u = read_like(book, 777, rng) + np.asarray(0.5, book.dtype) * book.rows(30_000)
    for exponent in np.linspace(limits.minexp + 20, limits.maxexp - 24, 41).astype(int).tolist():
        assert book.cleanup(np.ldexp(u, exponent)) == 777, exponent


@on_every_path
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_bad_number_beside_a_clear_winner_is_refused(path, bad, rng):
    book = book_on(path)
    for place in (0, book.N - 1, *rng.integers(book.N, size=6)):
        u = read_like(book, 5, rng)
        u[place] = bad
        for given in (u, u[None]):
            with pytest.raises(kc.NonFiniteError):
                book.cleanup(given)


def test_the_papers_timings_are_of_the_full_algorithm(monkeypatch):
    path = kc.BACKENDS[-1], "float64"
    kind, asked = type(book_on(path)._forward), []
    shortcut = kind.shortcut
    monkeypatch.setattr(kind, "shortcut", lambda self, u: asked.append(shortcut(self, u)) or asked[-1])
    assert ex.timing(LEAST_K[path], 1, method=ex.METHODS[2:]).agrees.all() and not asked
    assert ex.timing(LEAST_K[path], 3, method="shortcut", M=2).agrees.all() and max(asked) >= 0
