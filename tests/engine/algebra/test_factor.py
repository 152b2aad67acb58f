import math
import warnings

import numpy as np
import pytest

import kropcore as kc


def case(name, seed, sizes=(30, 30, 30), noise=0.0):
    """What `factor` finds in a random binding, and the truth."""
    rng = np.random.default_rng(seed)
    v = kc.Vocabulary(kc.codebook("golay" if name == "roles" else name, 10), seed)
    groups = [[f"{place}.{number}" for number in range(size)] for place, size in enumerate(sizes)]
    (v.add_roles if name == "roles" else v.add)(*(each for group in groups for each in group))
    truth = tuple(str(rng.choice(group)) for group in groups)
    x = np.array(kc.normalize(math.prod(v[each] for each in truth)))
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = v.factor(x + noise * kc.normalize(rng.normal(size=1024)), groups)
    assert found.verified != bool(said)
    return found, truth, said


@pytest.mark.parametrize(
    ("count", "noise"), [(8, 0), *(pytest.param(*each, marks=pytest.mark.slow) for each in [(100, 0), (50, 1)])]
)
def test_three_groups_of_thirty_on_golay(count, noise):
    cases = [case("golay", seed, noise=noise) for seed in range(count)]
    assert sum(found.verified for found, _, _ in cases) >= 0.9 * count
    assert all(found.names == truth for found, truth, _ in cases if found.verified)


@pytest.mark.parametrize(("name", "sizes"), [("roles", (9, 9, 9, 9)), ("normal", (40, 3)), ("golay", (50,))])
def test_other_vectors_and_numbers_of_groups(name, sizes):
    found, truth, _ = case(name, 1, sizes)
    assert found == (truth, pytest.approx(1), True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["krop", "sylvester"])
def test_uneven_rows_fail_and_say_why(name):
    cases = [case(name, seed) for seed in range(8)]
    assert all(found.names == truth for found, truth, _ in cases if found.verified)
    assert sum(any("uneven spectra" in str(each.message) for each in said) for _, _, said in cases) >= 4


def test_noise_twins_and_shared_groups():
    v = kc.Vocabulary(kc.codebook("golay", 8))
    v.add(*"abcd")
    v.define("twin", v["a"] + v["d"] / 1e4)
    for x, groups, why in [
        (kc.random_vectors(1, 256, seed=0)[0], ["ab", "cd"], "no such binding"),
        (np.zeros(256), ["ab", "cd"], "no such binding"),
        (v["a"] * v["c"], [["a", "twin"], "cd"], "Another combination"),
    ]:
        with pytest.warns(kc.AlgebraWarning, match=why):
            assert not v.factor(x, map(list, groups)).verified
    found = v.factor(v["a"] * v["c"], [list("abcd")] * 2)
    assert (sorted(found.names), found.verified) == (["a", "c"], True)
    for groups, message in [([], "at least one list"), (["ab"], "give a list"), ([["a"], ["e"]], "Unknown name")]:
        with pytest.raises(kc.ParameterError, match=message):
            v.factor(v["a"], groups)
