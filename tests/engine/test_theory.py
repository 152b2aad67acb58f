import numpy as np
import pytest
from scipy import integrate, stats

import kropcore as kc
from kropcore import experiments as ex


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
