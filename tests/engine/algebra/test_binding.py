import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc


@pytest.mark.parametrize("N", [1, 2, 7, 16])
def test_against_direct_sums(N, rng):
    a, b = rng.normal(size=(2, N))
    assert_allclose(kc.bind(a, b), [sum(a[k] * b[(i - k) % N] for k in range(N)) for i in range(N)])
    assert_allclose(kc.unbind(b, a), [sum(a[j] * b[(i + j) % N] for j in range(N)) for i in range(N)])


def test_laws(rng):
    a, b, c = rng.normal(size=(3, 32))
    assert_allclose(kc.bind(a, b), kc.bind(b, a))
    assert_allclose(kc.bind(kc.bind(a, b), c), kc.bind(a, kc.bind(b, c)))
    assert_allclose(kc.bind(a, kc.bundle([b, c])), kc.bundle(kc.bind(a, [b, c])))
    assert kc.bind(a, b) @ c == pytest.approx(b @ kc.unbind(c, a))


def test_float32_batches(rng):
    a = rng.normal(size=(2, 3, 8)).astype(np.float32)
    a.flags.writeable = False
    assert kc.bind(a, a[0, 0]).dtype == kc.unbind(a, a).dtype == kc.bundle(a).dtype == np.float32
    assert kc.bundle(a).shape == (2, 8)
