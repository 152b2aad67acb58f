import numpy as np
from numpy.testing import assert_allclose

import kropcore as kc

THETAS = [0.3, 1.9, 4.0, 5.5]


def test_the_butterfly_shows_the_arithmetic_that_made_each_number():
    steps = [part for _, part in kc.probes.butterfly(THETAS, 9).groupby("step")]
    for before, now in zip(steps, steps[1:], strict=False):  # noqa: RUF007
        inputs = before.value.to_numpy()
        assert_allclose(now.value, now.first_weight * inputs[now["first"]] + now.second_weight * inputs[now.second])
    assert_allclose(steps[-1].value, kc.codebook("krop", 4, thetas=THETAS).scores(steps[0].value))


def test_row_building_shows_the_product_that_made_each_number():
    steps = [part for _, part in kc.probes.row_building(THETAS, 0b1010).groupby("step")]
    assert [part.bit.iloc[0] for part in steps[1:]] == [0, 1, 0, 1]
    assert_allclose(steps[-1].value, steps[-1].weight * np.tile(steps[-2].value, 2))
    assert_allclose(steps[-1].value, kc.probes.growth(THETAS).query("step == 4 and row == 10").value)
