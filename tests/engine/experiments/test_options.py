import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc
from kropcore import experiments as ex
from kropcore._algebra import BINDINGS
from kropcore.experiments._setup import OPTIONS, Setup
from kropcore.experiments._trial import Trial


@pytest.mark.parametrize("binding", ["hrr", "map"])
def test_one_pair_under_a_unitary_key_reads_back_exactly(binding):
    trial = Trial(kc.codebook("krop", 6), Setup(K=6, M=1, binding=binding, keys="unitary"), 0)
    operators = BINDINGS[binding]
    key, value = next(trial.draw_keys())[1], trial.book.rows([9])
    assert_allclose(operators.unbound(operators.bound_sum(key, value.copy()), key), value, atol=1e-6)
    assert (ex.capacity(["krop", "sylvester"], [2, 6], 1, binding=binding, keys="unitary").retrieval_rate == 1).all()


def test_which_codebook_suits_which_binding():
    rate = ex.angle_sweep([0, np.pi / 4], K=9, M=8).groupby(["angle", "binding"]).retrieval_rate.mean().to_numpy()
    assert min(rate[[0, 3]]) > 0.99 > 0.85 > max(rate[[1, 2]])


def test_skewed_values():
    book = kc.codebook("krop", 4)
    assert len(set(Trial(book, Setup(K=4, M=50, values="same"), 0).draw_values())) == 1
    counts = np.sort(np.bincount(Trial(book, Setup(K=4, M=200_000, values="zipf"), 0).draw_values()))[::-1]
    assert_allclose(counts / counts[0], 1 / np.arange(1, 17), rtol=0.06)


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize(("K", "M", "read"), [(7, 12, "single"), (12, 160, "single"), (7, 40, "joint")])
def test_every_option_changes_the_results_on_every_path(name, K, M, read):
    """Small single reads run several trials as one batch, and large ones run one at a time."""
    option = OPTIONS[name]
    value = option.choices[1] if option.choices else option.kind(1)
    plain = {"codebook": "golay", "K": K, "M": M, "trials": 4, "read": "single" if name == "read" else read}
    assert ex.capacity(**plain).retrieval_rate.tolist() != ex.capacity(**plain | {name: value}).retrieval_rate.tolist()
