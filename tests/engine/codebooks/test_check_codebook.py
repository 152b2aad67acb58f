import numpy as np
import pytest

import kropcore as kc


class Shifted(kc.Codebook):
    """Not symmetric, so that scores and combine differ."""

    name = "shifted"
    nbytes = 0

    def _build(self, thetas):
        self.V = np.roll(np.eye(self.N, dtype=self.dtype), 1, axis=1)

    def _rows(self, index):
        return self.V[index]

    def _entries(self, rows, cols):
        return self.V[np.ix_(rows, cols)]

    def _scores(self, u):
        return u @ self.V.T

    def _combine(self, weights):
        return weights @ self.V


def overwriting(self, u):
    u[...] = u @ self.V.T
    return u


def reusing(self, u):
    return np.matmul(u, self.V.T, out=vars(self).setdefault(u.shape, np.empty_like(u)))


def drawing_anew(self, thetas):
    self.V = np.eye(self.N, dtype=self.dtype)[np.random.default_rng().permutation(self.N)]


@pytest.mark.parametrize("kind", [*kc.CODEBOOKS.values(), Shifted])
def test_ours_keep_the_laws(kind):
    assert kc.check_codebook(kind) is None


def test_a_large_instance_is_sampled():
    assert kc.check_codebook(kc.codebook("golay", 16)) is None
    assert kc.check_codebook(kc.codebook_from([[3, 4, 5]])) is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"_combine": Shifted._scores}, "`_combine` gives the weighted sum.*off by"),
        ({"_scores": Shifted._combine}, "`_scores` gives the dot products"),
        ({"_scores": lambda self, u: self.V @ u}, "`_scores`.*last axis: it raised ValueError"),
        ({"_scores": lambda self, u: (u @ self.V.T).astype(float)}, "`_scores`.*gave float64"),
        ({"_scores": overwriting}, "leave their input"),
        ({"_scores": reusing, "thread_safe": True}, "returns new arrays"),
        ({"_entries": lambda self, rows, cols: self.V[np.ix_(cols, rows)]}, "`_entries`"),
        ({"_rows": lambda self, index: 2 * self.V[index]}, "length 1.*from 2 to 2"),
        (
            {"_rows": lambda self, index: self.V[index] * (0.1 + 1.8 * (index[:, None] % 2)).astype(self.dtype)},
            "length 1",
        ),
        ({"nbytes": lambda self: 0}, "`nbytes`.*method"),
        ({"_rows": lambda self, index: self.V[np.sort(index)]}, "`_rows`.*any order"),
        ({"_best": lambda self, u: 0}, "a clean-up gives"),
        ({"_build": drawing_anew}, "equal seeds"),
        ({"_build": lambda self, thetas: 1 / 0}, "can be built.*ZeroDivisionError"),
    ],
)
def test_the_broken_law_is_named(changes, message):
    with pytest.raises(kc.KropError, match=f"Mine.*{message}"):
        kc.check_codebook(type("Mine", (Shifted,), changes))


def test_any_N_is_by_choice_and_is_not_inherited():
    chosen = type("Chosen", (Shifted,), {"takes_N": True})
    assert kc.check_codebook(chosen) is None
    assert chosen(N=37).K is None
    with pytest.raises(kc.ParameterError, match="takes_N"):
        type("Child", (chosen,), {})(N=37)
    with pytest.raises(kc.ParameterError, match="subclass"):
        kc.check_codebook("golay")
