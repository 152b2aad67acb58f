"""The torch layer against a fixed dense matrix, forward and backward: python benchmarks/layer.py"""

from functools import partial

import torch
from _measure import machine, race, report

import kropcore as kc
import kropcore.nn


def step(layer, u, pull):
    u.grad = None
    layer(u).backward(pull)


def main(K=12, batch=64):
    machine()
    book = kc.codebook("krop", K, dtype="float32")
    matrix = torch.as_tensor(book.matrix())
    layers = {
        "dense": lambda u: u @ matrix,
        "krop, fixed angles": kropcore.nn.Codebook(book),
        "krop, learned angles": kropcore.nn.Codebook(book, learn_angles=True),
        "golay": kropcore.nn.Codebook(kc.codebook("golay", K, dtype="float32")),
    }
    u = torch.randn(batch, book.N, requires_grad=True)
    pull = torch.randn(batch, book.N)
    seconds = race({name: partial(step, layer, u, pull) for name, layer in layers.items()}, seconds=0.2)
    dense = seconds.pop("dense")
    for name, ours in seconds.items():
        detail = f"{1e3 * ours:.2f} ms against {1e3 * dense:.1f} ms"
        report(
            f"{name}, K = {K}, batch {batch}",
            dense / ours,
            "x",
            at_least=None if "learned" in name else 15,
            detail=detail,
        )


if __name__ == "__main__":
    main()
