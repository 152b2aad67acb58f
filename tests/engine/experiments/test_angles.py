import numpy as np
import pytest

import kropcore as kc


def worse_rate(K, M, trials, **angles):
    rows = kc.experiments.capacity(K=K, M=M, trials=trials, seed=99, binding=["hrr", "map"], **angles)
    return rows.groupby("binding").retrieval_rate.mean().min()


def test_the_optimum_beats_the_paper_and_the_constants_on_other_seeds():
    ours = worse_rate(10, 32, 200, thetas=kc.optimize_angles(10, "both"))
    assert worse_rate(10, 32, 200) < 0.83 < 0.9 < ours
    assert ours > max(worse_rate(10, 32, 200, angle=angle) for angle in (0.44, 0.46, 0.48))


def test_the_formulas_behind_the_search(rng):
    thetas = rng.uniform(0, 7, 5)
    x, rows = np.sin(2 * thetas) ** 2, kc.codebook(thetas=thetas).matrix()
    assert (np.abs(np.fft.fft(rows)) ** 4).mean() == pytest.approx((1 + x[-1]) * np.prod(1 + x[:-1] / 2))
    assert (32**2 * rows**4).mean() == pytest.approx(np.prod(2 - x))


def test_other_sizes_and_bindings():
    assert [len(kc.optimize_angles(K, "both")) for K in (1, 2, 26)] == [1, 2, 26]
    assert (np.abs(kc.codebook(thetas=kc.optimize_angles(3)).matrix()) == np.eye(8)).all()
    with pytest.raises(kc.UnknownNameError, match="both, hrr, map"):
        kc.optimize_angles(3, "xor")
