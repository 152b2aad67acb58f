import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import kropcore as kc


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
