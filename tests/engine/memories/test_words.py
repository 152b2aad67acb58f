import base64
import errno
import hashlib
import io
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kropcore as kc
from against_a_dict import PAPERS

DATA = Path(__file__).parents[2] / "data"


def filled(K=10, M=4, name="krop", seed=0, **options):
    memory = kc.Memory(kc.codebook(name, K), seed, **PAPERS | options)
    memory.update({f"k{i}": f"v{i}" for i in range(M)})
    return memory


@pytest.mark.parametrize("name", [name for name in kc.CODEBOOKS if name != "sylvester"])
@pytest.mark.parametrize("options", [{}, PAPERS], ids=["default", "the paper's"])
def test_it_behaves_as_a_dict(name, options, rng):
    memory, oracle = kc.Memory(kc.codebook(name, 11), **options), {}
    for key, value, delete in rng.integers([6, 9, 4], size=(80, 3)).astype(str).tolist():
        if delete == "0":
            assert memory.pop(key, None) == oracle.pop(key, None)
        else:
            memory[key] = oracle[key] = value
        assert list(memory.items()) == list(oracle.items())
    assert memory == oracle == memory.read_all()
    pairs = [kc.bind(memory.key_vector(k), memory.book.rows(memory.vocabulary[v])) for k, v in oracle.items()]
    assert_allclose(memory.trace, kc.bundle(pairs), atol=1e-9)


def test_the_pairing_lives_only_in_the_trace():
    one, other = kc.Memory(kc.codebook()), kc.Memory(kc.codebook())
    one.update(a="x", b="y")
    other.update(b="x", a="y")
    one.trace = other.trace
    assert dict(one) == {"a": "y", "b": "x"}


def test_an_overloaded_memory_keeps_its_keys_right():
    memory = filled(K=7, M=60)
    assert None in memory.values()
    assert len(memory) == len(memory.items()) == sum(f"k{i}" in memory for i in range(70)) == 60
    with pytest.raises(KeyError):
        memory["k60"]
    with pytest.raises(KeyError):
        del memory["k60"]
    memory.clear()
    assert (len(memory), np.count_nonzero(memory.trace)) == (0, 0)


def test_a_doubtful_overwrite_warns_before_it_changes_anything():
    memory = filled(K=7, M=60)
    key, before = next(key for key in memory if memory[key] is None), memory.to_bytes()
    with warnings.catch_warnings(action="error"):
        with pytest.raises(kc.DoubtfulReadWarning, match=key):
            memory[key] = "new"
        filled()["k1"] = "safe"
    assert memory.to_bytes() == before


def test_a_reading_has_its_evidence():
    memory = filled(M=12)
    reading, scores = (
        memory.read("k3"),
        np.sort(memory.book.matrix() @ kc.unbind(memory.trace, memory.key_vector("k3"))),
    )
    assert (reading.value, reading.doubtful) == ("v3", False)
    assert_allclose([reading.score, *(score for _, score in reading.runners_up)], scores[:-6:-1])
    assert reading.margin == pytest.approx(scores[-1] - scores[-2])


def test_a_full_vocabulary_and_other_types_are_refused():
    memory = filled(K=3, M=8)
    assert sorted(memory.vocabulary.values()) == list(range(8))
    before = memory.to_bytes()
    with pytest.raises(kc.VocabularyFullError, match="larger K"):
        memory["k0"] = "ninth"
    for key, value in ((1, "a"), ("a", 1), ("a", None)):
        with pytest.raises(kc.NotTextError):
            memory[key] = value
    assert memory.to_bytes() == before


def test_it_is_right_as_often_as_capacity_says():
    truth = {f"k{i}": f"v{i}" for i in range(16)}
    ours = np.mean([filled(M=16, seed=seed).read_all() == truth for seed in range(300)])
    expected = (kc.experiments.capacity(K=10, M=16, trials=600).retrieval_rate == 1).mean()
    assert ours == pytest.approx(expected, abs=4 * np.sqrt(expected * (1 - expected) * (1 / 300 + 1 / 600)))


def test_a_key_vector_is_the_same_in_another_process():
    code = (
        "import kropcore as kc; print(kc.Memory(kc.codebook('normal', 3), 5, keys='normal').key_vector('é').tolist())"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": "9"})
    assert json.loads(printed) == filled(K=3, seed=5).key_vector("é").tolist()


def test_damage_fades_recall_gradually():
    memory = filled(M=24)
    rates = kc.probes.fading(memory, dict(memory), [0, 0.5, 0.8, 1]).retrieval_rate.tolist()
    assert 1 == rates[0] > rates[1] > rates[2] > rates[3] == 0
    assert np.linalg.norm(memory.damaged(noise=2).trace - memory.trace) == pytest.approx(2 * 24**0.5, rel=0.15)


@pytest.mark.parametrize("name", kc.CODEBOOKS)
def test_save_and_load(name, tmp_path):
    memory = kc.Memory(kc.codebook(name, 8, seed=4, dtype="float32"), seed=2**63)
    memory.update({"": "\0", "=1+1": "007", "\udc80": "日本"})
    memory.save(tmp_path / "m")
    twin = kc.Memory.load(tmp_path / "m")
    for each in (memory, twin):
        each["later"] = "word"
    assert_array_equal(twin.trace, memory.trace)
    assert (dict(twin), twin.vocabulary) == (dict(memory), memory.vocabulary)


@pytest.mark.parametrize("path", sorted(DATA.glob("memory-v*.krop")), ids=lambda path: path.stem)
def test_the_sample_of_each_version_still_reads(path):
    assert dict(kc.Memory.load(path)) == {"France": "Paris", "Perú": "Lima", "Bond": "007"}


@pytest.mark.parametrize("path", sorted(DATA.glob("memory-v[12]*.krop")), ids=lambda path: path.stem)
def test_what_an_older_file_leaves_out_is_the_papers_method(path):
    stated, memory = json.loads(path.read_bytes())["memory"], kc.Memory.load(path)
    assert (memory.read_method, memory.among) == (stated.get("read", "single"), stated.get("among", "rows"))
    assert json.loads(memory.to_bytes())["memory"]["key_kind"] == "normal"
    memory.read_method = "checked"
    memory["Bond"] = "James"
    assert dict(kc.Memory.load(io.BytesIO(memory.to_bytes()))) == {"France": "Paris", "Perú": "Lima", "Bond": "James"}


def resigned(**changes):
    """A file with these fields changed, and the checksum that docs/reference/formats.md describes."""
    document = json.loads(filled(K=3).to_bytes())
    document["memory"] |= changes
    document["sha256"] = hashlib.sha256(json.dumps(document["memory"], sort_keys=True).encode()).hexdigest()
    return json.dumps(document).encode()


GOOD = filled(K=3).to_bytes()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (GOOD[:5], "truncated"),
        (GOOD[:-20], "truncated"),
        (b"\x80\x04pickle", "not a saved"),
        (b"[" * 10**5, "not a saved"),
        (GOOD.replace(b'"version": 4', b'"version": 9'), "version 9.*upgrade"),
        (GOOD.replace(b"v1", b"w1"), "checksum"),
        (resigned(trace=base64.b64encode(np.ones(3).tobytes()).decode()), "malformed"),
        (resigned(keys=[1]), "malformed"),
        (resigned(rows=[0, 1, 1, 2]), "a row of its own"),
        (resigned(rows=[0, 1, 2, 8]), "a row of its own"),
        (resigned(rows=[0, 1, 2, 3], held=[4]), "held is not"),
        (resigned(held=[]), "no words"),
        (resigned(codebook={"name": "other", "K": 3}), "Unknown codebook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named(content, message):
    with pytest.raises(kc.FileFormatError, match=message):
        kc.Memory.load(io.BytesIO(content))


def test_a_memory_that_an_editor_has_saved_again_still_opens():
    memory = kc.Memory(kc.codebook(thetas=[0, 1, 0.3, 2, 1, 1]))
    memory["thé"] = "tea"
    document = json.loads(memory.to_bytes())
    document["memory"]["codebook"]["thetas"] = [0, 1, 0.3, 2, 1, 1]
    pretty = json.dumps(document, indent=2, sort_keys=True, ensure_ascii=False)
    assert kc.Memory.load(io.BytesIO(pretty.encode("utf-16"))) == {"thé": "tea"}
    with pytest.raises(kc.FileFormatError, match="truncated"):
        kc.Memory.load(io.BytesIO(pretty.encode("utf-16")[:200]))


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    filled(K=3).save(tmp_path / "m")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        filled().save(tmp_path / "m")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [GOOD]


def test_saving_over_a_file_needs_no_chmod(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    filled().save(tmp_path / "m")
    monkeypatch.setattr(os, "chmod", refuse)
    filled(K=3).save(tmp_path / "m")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [GOOD]


@pytest.mark.parametrize("name", ["book", "seed", "weights", "keys", "binding", "vocabulary"])
def test_what_describes_a_memory_is_read_only(name):
    memory = filled(K=3)
    with pytest.raises(AttributeError):
        setattr(memory, name, 5)
    assert memory.to_bytes() == GOOD


@pytest.mark.parametrize("name", ["name", "K", "N", "size", "seed", "dtype", "thetas", "names"])
def test_what_describes_its_codebook_is_read_only_too(name):
    memory = filled(K=3)
    with pytest.raises(AttributeError, match="cannot change"):
        setattr(memory.book, name, 5)
    assert memory.to_bytes() == GOOD


def test_a_file_that_is_too_large_is_not_read_through(tmp_path, monkeypatch):
    monkeypatch.setattr("kropcore._checks.MAX_BYTES", 100 * 2**16)
    (tmp_path / "film").write_bytes(b"RIFF".ljust(101 * 2**16))
    with open(tmp_path / "film", "rb") as file:
        with pytest.raises(kc.LimitError):
            kc.Memory.load(file)
        assert file.tell() <= 2**20
