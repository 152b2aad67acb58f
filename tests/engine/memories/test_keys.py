"""The kinds of key, and their cache."""

import hashlib
import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc
from against_a_dict import PAPERS
from kropcore._memories import keys


def pairs(M):
    return {f"k{i}": f"v{i}" for i in range(M)}


def documented_signs(seed, key, count):
    stream = int.from_bytes(hashlib.shake_128(f"{seed}\0unitary key\0{key}".encode()).digest(count), "little")
    return np.array([-1 if stream >> bit & 1 else 1 for bit in range(count)])


@pytest.mark.parametrize("N", [1, 2, 7, 8, 14, 15, 1024])
def test_unitary_keys_are_made_as_the_manual_says(N):
    book, signs = kc.codebook_from(np.eye(N)), documented_signs(5, "thé", N + 2)
    bins = [signs[2 * k] if 2 * k in (0, N) else complex(*signs[2 * k : 2 * k + 2]) / 2**0.5 for k in range(N // 2 + 1)]
    assert_allclose(np.fft.rfft(kc.Memory(book, 5, keys="unitary").key_vector("thé")), bins, atol=1e-12)
    assert kc.Memory(book, 5, keys="unitary", binding="map").key_vector("thé").tolist() == signs[:N].tolist()


@pytest.mark.parametrize(("kind", "binding"), [("unitary", "hrr"), ("normal", "map"), ("unitary", "map")])
@pytest.mark.parametrize(
    ("name", "M", "options"),
    [
        ("golay", 8, {}),
        ("normal", 8, {"among": "words"}),
        ("golay", 90, {"read": "joint"}),
        ("golay", 150, {"read": "joint", "weights": "tapered"}),
    ],
)
def test_other_keys_do_all_that_a_memory_does(kind, binding, name, M, options):
    memory, truth = kc.Memory(kc.codebook(name), keys=kind, binding=binding, **options), pairs(M)
    memory.update(truth)
    for each in (memory, truth):
        each["k0"] = "v3"
        del each["k1"]
    twin = kc.Memory.load(io.BytesIO(memory.to_bytes()))
    assert memory == twin == memory.copy()
    assert twin.read_all() == truth
    assert twin.verify(truth)
    assert twin.read("k2").score == pytest.approx(1, abs=0.35)
    assert twin.to_bytes() == memory.to_bytes()
    assert json.loads(memory.to_bytes())["version"] == 4


def test_unitary_keys_read_better_on_krop():
    def flawless(kind):
        memories = [kc.Memory(kc.codebook(), seed, **PAPERS | {"keys": kind}) for seed in range(60)]
        return np.mean([memory.update(pairs(24)) or memory == pairs(24) for memory in memories])

    assert flawless("normal") < 0.68 < 0.75 < flawless("unitary")


@pytest.fixture
def draws(monkeypatch):
    """Of keys, with room for ten at K = 10."""
    drawn, make = [], keys.KeyRecipe.transformed
    monkeypatch.setattr(keys, "CACHE", keys.KeyCache())
    monkeypatch.setattr(keys, "_CACHE_BYTES", 90_000)
    monkeypatch.setattr(keys.KeyRecipe, "transformed", lambda recipe, key: drawn.append(key) or make(recipe, key))
    return drawn


def test_the_cache_survives_a_scan_and_stays_bounded(draws):
    memory = kc.Memory(kc.codebook("golay"), **PAPERS)
    memory.update(pairs(20))
    for _ in range(3):
        draws.clear()
        memory.read_all()
        assert len(draws) == 10
    assert keys.CACHE.nbytes <= 90_000


def test_the_cache_follows_the_keys_in_use(draws):
    old = kc.Memory(kc.codebook("golay"), **PAPERS)
    old.update(pairs(20))
    for wanted in (4, 4, 0):
        draws.clear()
        for key in ("k12", "k13", "k14", "k15"):
            old[key]
        assert len(draws) <= wanted
    new = kc.Memory(kc.codebook("golay"), **PAPERS)
    new.update(a="x", b="y", c="z")
    draws.clear()
    assert (dict(new), draws) == ({"a": "x", "b": "y", "c": "z"}, [])
