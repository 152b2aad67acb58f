import numpy as np
from numpy.testing import assert_allclose
from scipy.linalg import hadamard

import kropcore as kc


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
