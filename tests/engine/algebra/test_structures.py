"""The structures of Kleyko et al. (2022), with a seeded permutation for order. Each marks its own reads."""

import numpy as np
import pytest

import kropcore as kc

BOOK = kc.codebook("golay", 10)
NAMES = [f"s{i}" for i in range(26)]


def turn(symbol, times=1, seed=0):
    return kc.permute(symbol, times, seed=seed)


def sequence(v, rng):
    items = rng.choice(NAMES, 20)
    whole = kc.bundle(turn(v[name], place) for place, name in enumerate(items))
    return [v.cleanup((turn(whole, -place) for place in range(20)), threshold=0) == items.tolist()]


def n_grams(v, rng):
    text = rng.permutation(NAMES)[:14]
    grams = list(zip(text, text[1:], text[2:], strict=False))
    profile = kc.bundle(turn(v[a], 2) * turn(v[b]) * v[c] for a, b, c in grams)
    return [v.cleanup(profile * ~(turn(v[a], 2) * turn(v[b]))) == c for a, b, c in grams]


def tree(v, rng):
    v.add_roles("L", "R")
    paths = [a + b + c for a in "LR" for b in "LR" for c in "LR"]
    keys = [v[path[0]] * turn(v[path[1]]) * turn(v[path[2]], 2) for path in paths]
    leaves = rng.choice(NAMES, len(paths))
    whole = sum(key * v[leaf] for key, leaf in zip(keys, leaves, strict=True))
    return [v.cleanup(whole * ~key) == leaf for key, leaf in zip(keys, leaves, strict=True)]


def stack(v, rng):
    items = rng.choice(NAMES, 16)
    pile = 0 * v["s0"]
    for name in items:
        pile = turn(pile) + v[name]
    right = []
    for name in items[::-1]:
        top = v.cleanup(pile)
        pile = turn(pile - v[top], -1)
        right.append(top == name)
    return right


def graph(v, rng):
    edges = dict(zip(rng.permutation(NAMES)[:14], rng.choice(NAMES, 14), strict=True))
    whole = sum(v[start] * turn(v[end]) for start, end in edges.items())
    return [v.cleanup(turn(whole * ~v[start], -1)) == end for start, end in edges.items()]


def automaton(v, rng):
    v.add_roles("coin", "push")
    moves = {(state, sign): rng.choice(NAMES[:6]) for state in NAMES[:6] for sign in v.roles}
    whole = sum(v[state] * v[sign] * turn(v[then]) for (state, sign), then in moves.items())
    return [v.cleanup(turn(whole * ~v[state] * ~v[sign], -1)) == then for (state, sign), then in moves.items()]


@pytest.mark.parametrize("structure", [sequence, n_grams, tree, stack, graph, automaton])
def test_it_reads_back(structure):
    right = []
    for seed in range(20):
        v = kc.Vocabulary(BOOK, seed)
        v.add(*NAMES)
        right += structure(v, np.random.default_rng(seed))
    assert np.mean(right) >= 0.95
