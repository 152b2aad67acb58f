"""The table of names in docs/reference/other-libraries.md, run against torchhd and nengo-spa."""

import re
import runpy
from pathlib import Path

import nengo_spa as spa
import numpy as np
import pytest
import torch
import torchhd

import kropcore as kc

MANUAL = (Path(__file__).parents[2] / "docs/reference/other-libraries.md").read_text("utf-8")
ROWS = re.findall(r"^\| ([^|`]+) \| (`.*?`|) ?\| (`.*?`|) ?\| `(.*)` \|$", MANUAL, re.M)
N = 256
BOOK = kc.codebook("golay", 8)
A, B = kc.random_vectors(2, N, seed=0)
ARRAYS = {
    "a": A,
    "b": B,
    "u": kc.random_vectors(1, N, seed=0, unitary=True)[0],
    "batch": np.stack([A, B]),
    "rows": BOOK.matrix(),
}


def names():
    v, vocab = kc.Vocabulary(BOOK), spa.Vocabulary(N)
    for name, vector in (("A", A), ("B", B)):
        v.define(name, vector)
        vocab.add(name, vector)
    tensors = {name: torch.tensor(x).as_subclass(torchhd.HRRTensor) for name, x in ARRAYS.items()}
    pointers = {name: spa.SemanticPointer(x) if x.ndim == 1 else x for name, x in ARRAYS.items()}
    return (
        tensors | {"torchhd": torchhd},
        pointers | {"spa": spa, "vocab": vocab},
        ARRAYS | {"kc": kc, "v": v, "book": BOOK},
    )


def test_the_table_was_found():
    assert len(ROWS) == MANUAL.partition("| krop |")[2].count("` |\n") > 10


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_a_line(row, tmp_path):
    results = []
    for code, known in zip(row[1:], names(), strict=True):
        if code:
            (script := tmp_path / "line.py").write_text(f"result = {code.strip('`')}")
            result = runpy.run_path(script, known | {"N": N})["result"]
            result = known["vocab"]["C"] if result is None else result
            results.append(np.squeeze(np.asarray(getattr(result, "v", result))))
    *theirs, ours = results
    for each in theirs:
        if row[0] == "random vectors":
            assert (each.shape[-1], np.mean(each**2)) == (N, pytest.approx(np.mean(ours**2), 0.4))
        else:
            np.testing.assert_allclose(each, ours, atol=1e-6)
