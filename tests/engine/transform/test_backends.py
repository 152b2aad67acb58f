"""The compiled path against the BLAS path, and where and how it gets compiled."""

import copy
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kropcore as kc
from kropcore import _random
from kropcore._transform import gaussians

compiled = pytest.mark.skipif("numba" not in kc.BACKENDS, reason="needs the fast extra")
QUARTERS = np.pi / 2 * np.arange(5)
DEGENERATE = np.concatenate([QUARTERS + nudge for nudge in (0, 1e-15, -1e-12, 1e-8, -1e-4, np.pi / 4)])


@pytest.mark.parametrize("backend", kc.BACKENDS)
@pytest.mark.parametrize("K", [5, 6, 7, 8, 11, 16])
def test_degenerate_angles(backend, K, rng):
    u = rng.normal(size=2**K)
    for _ in range(12):
        thetas = rng.choice(DEGENERATE, K)
        expected = kc.readable.plain_scores(thetas, u)
        for dtype, atol in (("float64", 1e-12), ("float32", 1e-5)):
            assert_allclose(
                kc.codebook("krop", K, thetas=thetas, dtype=dtype, backend=backend).scores(u), expected, atol=atol
            )
    permutation = kc.codebook("krop", K, thetas=rng.choice(QUARTERS, K), backend=backend)
    assert_array_equal(np.sort(np.abs(permutation.scores(u))), np.sort(np.abs(u)))


@compiled
@pytest.mark.parametrize("name", ["krop", "sylvester", "golay"])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("shape", [(3, 6), (3, 7), (2, 9), (301, 12), (3, 19)])
def test_both_paths_agree(name, dtype, shape, rng):
    u = rng.normal(size=(shape[0], 2 ** shape[1]))
    blas, numba = (kc.codebook(name, shape[1], dtype=dtype, backend=backend) for backend in kc.BACKENDS)
    for method in ("scores", "combine"):
        assert_allclose(getattr(numba, method)(u), getattr(blas, method)(u), atol=1e-5 if dtype == "float32" else 1e-12)
    assert_array_equal(numba.cleanup(u), blas.cleanup(u))
    assert copy.deepcopy(numba).cleanup(u[0]) == blas.cleanup(u[0])


@pytest.mark.parametrize("backend", kc.BACKENDS)
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e307])
def test_bad_numbers_are_found_anywhere(backend, bad):
    book = kc.codebook("krop", 11, backend=backend)
    for place in (0, 777, -1):
        u = np.zeros((600, book.N))
        u[-1, place] = bad
        for call in (book.cleanup, book.scores, book.combine):
            for given in (u, u[-1]):
                with pytest.raises(kc.NonFiniteError):
                    call(given)
    assert book.cleanup(1e200 * book.rows(5)) == book.scores(1e200 * book.rows(5)).argmax() == 5


def python(code, cwd=None, **env):
    return subprocess.run(
        [sys.executable, "-c", code], env=os.environ | env, cwd=cwd, capture_output=True, text=True, check=True
    ).stdout


def test_without_numba():
    code = (
        "import sys; sys.modules['numba'] = None; import kropcore as kc\n"
        "print(kc.experiments.METHODS, kc.experiments.capacity(['krop', 'golay'], 9, 24).retrieval_rate.tolist())"
    )
    here = kc.experiments.capacity(["krop", "golay"], 9, 24).retrieval_rate.tolist()
    assert python(code).strip() == f"('direct', 'plain', 'tuned') {here}"


@compiled
@pytest.mark.slow
def test_a_read_only_install_caches_elsewhere_or_not_at_all(tmp_path):
    """Root can write anywhere, so files stand in the way of the folders. It also tries a CPU with no AVX."""
    shutil.copytree(Path(kc.__file__).parent, tmp_path / "kropcore", ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in ("kropcore/_transform/__pycache__", "blocked"):
        (tmp_path / blocked).touch()
    code = (
        "import kropcore as kc, kropcore._transform.kernels as k, kropcore._transform.jit as jit, numpy as np\n"
        "book = kc.codebook('golay', 11); u = np.sin(np.arange(2048) ** 2)\n"
        "print(np.allclose(book.scores(u), book.matrix() @ u), k.VECTOR_BYTES)\n"
        "print(sum(jit.dispatcher(k.run, k.signature(book.dtype)).stats.cache_hits.values()))"
    )
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": ""}
    homes = [str(tmp_path / name) for name in ("home", "home", "blocked")]
    runs = [python(code, tmp_path, HOME=home, XDG_CACHE_HOME=home, **generic).split() for home in homes]
    assert runs == [["True", "32", hits] for hits in "010"]


CLEAN_UP = "import kropcore as kc; book = kc.codebook('krop', 9); print(book.cleanup(book.rows(7)), kc.BACKENDS[-1])"


@compiled
@pytest.mark.slow
def test_numba_switched_off_or_broken(tmp_path):
    assert python(CLEAN_UP, NUMBA_DISABLE_JIT="1").split() == ["7", "blas"]
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    assert python(CLEAN_UP, tmp_path).startswith("7")
    (tmp_path / "llvmlite.py").write_text("raise OSError('cannot load libllvmlite.so')")
    assert python(CLEAN_UP, tmp_path).startswith("7")


@compiled
@pytest.mark.slow
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path):
    def run():
        hits = "; from kropcore._transform import jit, kernels as k"
        hits += "; print(len(jit.dispatcher(k.run, k.signature(book.dtype)).stats.cache_hits))"
        return python(CLEAN_UP + hits, NUMBA_CACHE_DIR=str(tmp_path)).split()

    run()
    for pattern, content in (("kernels*.nbi", b""), ("kernels*.nbc", b"\x80\x04cut short")):
        next(tmp_path.rglob(pattern)).write_bytes(content)
        assert [run(), run()] == [["7", "numba", "0"], ["7", "numba", "1"]]


@compiled
def test_the_compiled_loops_agree_with_numpy_to_the_last_bit(monkeypatch):
    def keys():
        streams = [_random.fast(0, number) for number in range(2)]
        return b"".join(gaussians.complex_normal(streams, 5, 513).tobytes() for _ in range(2))

    fast = keys()
    monkeypatch.setattr(gaussians, "BACKENDS", ("blas",))
    assert keys() == fast
    for K, dtype in ((6, "float32"), (11, "float64"), (17, "float32")):
        rows = [kc.codebook("krop", K, dtype=dtype, backend=backend).rows(2**K // 3) for backend in kc.BACKENDS]
        assert rows[0].tobytes() == rows[1].tobytes()


@compiled
@pytest.mark.slow
def test_a_memory_and_any_N_on_a_processor_without_wide_vectors(tmp_path):
    code = (
        "import kropcore as kc; kc.check_codebook(kc.codebook('golay', N=100))\n"
        "memory = kc.Memory(kc.codebook('golay', 9)); memory.update(a='x', b='y')\n"
        "print(memory['b'] == 'y', memory.verify({'a': 'x', 'b': 'y'}))"
    )
    assert python(code, tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path)).split() == ["True", "True"]


@compiled
@pytest.mark.slow
def test_a_cache_that_holds_another_processors_kernel_is_not_used(tmp_path):
    """The first run also compiles without AVX, on a processor that may have AVX-512."""
    code = "import kropcore as kc; book = kc.codebook('golay', N=1000); print(book.cleanup(book.rows(7)))"
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_ENABLE_AVX="0").split() == ["7"]
    (other,) = tmp_path.rglob("kernels*.nbc")
    python(CLEAN_UP, NUMBA_CACHE_DIR=str(tmp_path))
    for own in set(tmp_path.rglob("kernels*.nbc")) - {other}:
        shutil.copy(other, own)
    assert python(CLEAN_UP, NUMBA_CACHE_DIR=str(tmp_path)).split() == ["7", "numba"]
