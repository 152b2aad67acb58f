import errno
import itertools
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent import futures
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal
from threadpoolctl import threadpool_info, threadpool_limits

import forks
import harness
import kropcore as kc
import onehot
from internals import Pool, Store, main
from kropcore import experiments as ex
from kropcore._transform import threads as _threads
from kropcore.experiments import _folder, _pieces, _workers

SAMPLE = Path(__file__).parents[2] / "data/sweep-v1"
LONG = "capacity --codebook krop,golay -K 8..13 -M 16,64 --trials 40 --seed 3"


@pytest.fixture(scope="module")
def long_rows():
    return ex.capacity(["krop", "golay"], range(8, 14), [16, 64], 40, 3)


def krop(words, out):
    return CliRunner().invoke(main, ["sweep", *words.split(), "--out", str(out)])


def start(words, out):
    return subprocess.Popen(
        [sys.executable, "-m", "kropdash", "sweep", *words.split(), "--out", out], stderr=subprocess.DEVNULL
    )


def pieces(out):
    return {path: path.stat().st_mtime_ns for path in out.glob("rows/*.csv")}


def test_every_option_and_any_split_give_the_experiments_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(_pieces, "_PIECE_SECONDS", 1e-3)
    words = (
        "capacity --codebook krop,normal -K 6,8 -M 9 --trials 5 --binding hrr,map --read single,joint --keys unitary"
    )
    assert krop(f"{words} --values zipf --weights tapered --damping 0.1 --thetas 1,2", tmp_path / "a").exit_code == 0
    options = {"binding": ["hrr", "map"], "read": ["single", "joint"], "keys": "unitary", "values": "zipf"}
    expected = ex.capacity(["krop", "normal"], [6, 8], 9, 5, **options, weights="tapered", damping=0.1, thetas=[1, 2])
    assert_frame_equal(ex.load(tmp_path / "a"), expected, check_exact=True)

    assert (
        krop("mutable --strategy cleanup,none -K 5..6 -M 3 --steps 4 --angle 0.4 --workers 1", tmp_path / "b").exit_code
        == 0
    )
    assert_frame_equal(ex.load(tmp_path / "b"), ex.mutable(["cleanup", "none"], K=[5, 6], M=3, steps=4, angle=0.4))


@pytest.mark.slow
def test_noise_bits_and_matched_weights(tmp_path):
    words = "capacity -K 5 -M 6 --trials 2 --noise 0.1,0.3 --bits 2..3 --read joint --weights matched --workers 1"
    assert krop(words, tmp_path).exit_code == 0
    expected = ex.capacity(K=5, M=6, trials=2, noise=[0.1, 0.3], bits=[2, 3], read="joint", weights="matched")
    assert_frame_equal(ex.load(tmp_path), expected)


@pytest.mark.slow
def test_a_killed_sweep_carries_on(tmp_path, long_rows):
    running = start(LONG, tmp_path)
    harness.until(lambda: len(pieces(tmp_path)) >= 3)
    children = psutil.Process(running.pid).children()
    running.kill()
    running.wait()
    harness.until(lambda: all(not child.is_running() or child.status() == "zombie" for child in children))
    before = pieces(tmp_path)
    with pytest.warns(kc.IncompleteSweepWarning):
        assert 0 < len(ex.load(tmp_path)) < len(long_rows)
    torn, _ = before.popitem()
    torn.write_bytes(torn.read_bytes()[:-9])
    with pytest.warns(kc.IncompleteSweepWarning, match=f"changed since .* rows/{torn.name}"):
        ex.load(tmp_path)
    assert krop(LONG, tmp_path).exit_code == 0
    assert before.items() <= pieces(tmp_path).items()
    assert_frame_equal(ex.load(tmp_path), long_rows, check_exact=True)


def cluster():
    """An address, and the commands for a scheduler and a worker there."""
    address, dask = f"tcp://127.0.0.1:{harness.free_port()}", ["-m", "dask"]
    scheduler = [*dask, "scheduler", "--host", "127.0.0.1", "--port", address.rpartition(":")[2], "--no-dashboard"]
    scheduler += ["--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, "--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", "--no-dashboard"]
    return address, partial(forks.python, *scheduler), partial(forks.python, *worker)


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(tmp_path, long_rows):
    address, scheduler, worker = cluster()
    with (
        harness.Process(scheduler, "Scheduler at") as head,
        harness.Process(worker, "Registered to") as doomed,
        harness.Process(worker, "Registered to"),
    ):
        running = start(f"{LONG} --scheduler {address}", tmp_path)
        harness.until(lambda: pieces(tmp_path))
        doomed.process.kill()
        assert len(pieces(tmp_path)) < 24
        assert running.wait(180) == 0
        assert "Remove worker" in head.log
    assert_frame_equal(ex.load(tmp_path), long_rows, check_exact=True)


@pytest.mark.slow
def test_a_cluster_with_no_workers_says_what_it_waits_for(tmp_path):
    address, scheduler, worker = cluster()
    sweep = [sys.executable, "-m", "kropdash", "sweep", "capacity", "-K", 5, "-M", 2, "--out", tmp_path]
    with (
        harness.Process(scheduler, "Scheduler at"),
        harness.Process([*sweep, "--scheduler", address], f"dask worker {address}") as waiting,
        harness.Process(worker, "Registered to"),
    ):
        assert waiting.process.wait(120) == 0
    assert_frame_equal(ex.load(tmp_path), ex.capacity(K=5, M=2))


@pytest.mark.slow
def test_a_sweep_leaves_a_clusters_threads_as_they_were():
    import distributed

    def threads():
        kc.set_threads(ours := kc.set_threads(1))
        return ours, {pool["num_threads"] for pool in threadpool_info()}

    def use_two():
        kc.set_threads(2)
        threadpool_limits(2)

    address, scheduler, worker = cluster()
    with (
        harness.Process(scheduler, "Scheduler at"),
        harness.Process(worker, "Registered to"),
        distributed.Client(address, set_as_default=False) as client,
    ):
        client.run(use_two)
        before = client.run(threads)
        ex.sweep("capacity", K=[4, 5], M=2, scheduler=address)
        assert client.run(threads) == before


def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(_threads, "_CGROUP", tmp_path)
    (tmp_path / "cpu").mkdir()
    (tmp_path / "cpu/cpu.cfs_period_us").write_text("100000\n")
    for quota, cores in (("150000\n", 2), ("-1\n", 4)):
        (tmp_path / "cpu/cpu.cfs_quota_us").write_text(quota)
        assert Pool(Store()).policy.cores == cores
    for quota, cores in (("max 100000", 8), ("250000 100000", 3), ("50000 100000", 1)):
        (tmp_path / "cpu.max").write_text(quota)
        assert Pool(Store()).policy.cores == min(cores, 4)


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    class Windows(futures.ProcessPoolExecutor):
        def __init__(self, workers, *options):
            if workers > 61:
                raise ValueError("max_workers must be <= 61")
            super().__init__(workers, *options)

    monkeypatch.setattr(futures, "ProcessPoolExecutor", Windows)
    monkeypatch.setattr(_workers, "sys", SimpleNamespace(platform="win32"))
    assert_frame_equal(ex.sweep("capacity", K=[4, 5], M=2, workers=128), ex.capacity(K=[4, 5], M=2))


def test_a_piece_that_is_open_in_excel_is_named(tmp_path, lock):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    piece = next(iter(pieces(tmp_path)))
    lock(piece)
    result = krop("capacity -K 5,6 -M 4 --trials 2", tmp_path)
    assert (result.exit_code, piece.name in result.output, "Excel" in result.output) == (1, True, True)


def test_what_file_managers_leave_is_no_obstacle(tmp_path):
    for name in ("desktop.ini", "Thumbs.db", ".DS_Store"):
        (tmp_path / name).touch()
    assert krop("capacity -K 4 -M 2", tmp_path).exit_code == 0
    (tmp_path / "rows" / f"._{next(iter(pieces(tmp_path))).name}").write_bytes(b"\0\5\x16\7")
    assert len(ex.load(tmp_path)) == 30


def test_a_full_disk_spoils_nothing(tmp_path, monkeypatch):
    words, room = "capacity -K 4..7 -M 2 --workers 1", iter(range(3))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        result = krop(words, tmp_path)
    assert (result.exit_code, len(list(tmp_path.glob("rows/*")))) == (1, 2)
    assert "No space left" in result.output
    assert krop(words, tmp_path).exit_code == 0
    assert_frame_equal(ex.load(tmp_path), ex.capacity(K=range(4, 8), M=2))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("capacity -K 5,6 -M 4 --trials 2 --seed 1", "seed is 0 there and 1 here"),
        ("mutable -K 5 -M 4", "experiment is 'capacity' there"),
        ("capacity -K 9..8 -M 4", "backwards"),
        ("capacity -K eight -M 4", "not a number"),
        ("capacity -K 99 -M 4", "past the limit"),
        ("capacity -K 5 -M 4 --codebook goley", "Did you mean 'golay'"),
    ],
)
def test_refusals_leave_the_folder_alone(words, message, tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    before, result = pieces(tmp_path), krop(words, tmp_path)
    assert result.exit_code
    assert message in result.output
    assert pieces(tmp_path) == before


OWN_ANGLES = {
    "sweep-v1-mutable": ("mutable", {"strategy": ["cleanup", "sign"], "angle": 0.3, "steps": 2}),
    "sweep-v1-damping": ("capacity", {"read": "joint", "damping": 0.5, "thetas": [0.3, 1.1]}),
    "sweep-v2": ("capacity", {"codebook": ["krop", "golay"], "thetas": [0.3, 1.1]}),
}


@pytest.mark.parametrize("name", OWN_ANGLES)
def test_a_stored_sweep_loads_and_resumes_with_its_angles(name, tmp_path):
    experiment, arguments = OWN_ANGLES[name]
    arguments = arguments | {"K": [5, 6], "M": 4, "trials": 2}
    expected, folder = getattr(ex, experiment)(**arguments), shutil.copytree(SAMPLE.with_name(name), tmp_path / name)
    assert_frame_equal(ex.load(folder), expected)
    assert expected.angles[0] in ("constant 0.3", "custom 0.3 1.1")
    before = sorted(folder.rglob("*"))
    min(folder.glob("rows/*")).unlink()
    assert_frame_equal(ex.sweep(experiment, folder, workers=1, **arguments), expected)
    assert sorted(folder.rglob("*")) == before


def test_other_folders_are_refused(tmp_path):
    (tmp_path / "thesis.tex").touch()
    assert "not an empty folder" in krop("capacity -K 5 -M 4", tmp_path).output
    with pytest.raises(kc.FileFormatError, match="holds no sweep"):
        ex.load(tmp_path)
    (tmp_path / "sweep.json").write_text(json.dumps({"format": "krop-sweep", "version": 3}))
    with pytest.raises(kc.FileFormatError, match="version 3"):
        ex.load(tmp_path)


def test_the_sample_of_version_1_still_loads_and_resumes(tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    rows = ex.load(tmp_path)
    assert list(zip(rows.K, rows.trial, strict=True)) == [(5, 0), (5, 1), (6, 0), (6, 1)]
    next(iter(pieces(tmp_path))).unlink()
    assert krop("capacity -K 5,6 -M 4 --trials 2 --schedule uniform", tmp_path).exit_code == 0
    assert_frame_equal(ex.load(tmp_path), rows)


def test_a_manifest_that_an_editor_has_sorted_still_loads(tmp_path):
    rows = ex.sweep("capacity", out=tmp_path, K=4, M=2, trials=2, workers=1)
    manifest = tmp_path / "sweep.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()), sort_keys=True), "utf-16")
    assert_frame_equal(ex.load(tmp_path), rows)


def small_sweep(out, **arguments):
    return ex.sweep("capacity", out, **{"K": [4, 5], "M": 2, "trials": 2, "workers": 1} | arguments)


@pytest.fixture(params=["links", "no links"])
def file_system(request, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, os.strerror(errno.EPERM))

    if request.param == "no links":
        monkeypatch.setattr(os, "link", refuse)


def interrupt_write(monkeypatch, number, action):
    """Runs `action` while the draft of that write is on the disk."""
    writes = itertools.count(1)
    monkeypatch.setattr(os, "fsync", lambda _: next(writes) == number and action())


@pytest.mark.usefixtures("file_system")
def test_of_two_sweeps_that_start_together_one_is_refused(tmp_path, monkeypatch):
    interrupt_write(monkeypatch, 1, lambda: small_sweep(tmp_path, seed=1))
    with pytest.raises(kc.SweepError, match="seed is 1 there and 2 here"):
        small_sweep(tmp_path, seed=2)
    assert_frame_equal(ex.load(tmp_path), ex.capacity(K=[4, 5], M=2, trials=2, seed=1))


@pytest.mark.usefixtures("file_system")
@pytest.mark.parametrize("write", [1, 2])
def test_an_equal_sweep_joins_and_leaves_a_live_draft_alone(write, tmp_path, monkeypatch):
    interrupt_write(monkeypatch, write, lambda: small_sweep(tmp_path))
    assert_frame_equal(small_sweep(tmp_path), ex.capacity(K=[4, 5], M=2, trials=2))
    assert not list(tmp_path.rglob("*.tmp"))


def test_a_sweep_that_was_killed_as_it_claimed_the_folder_carries_on(tmp_path, monkeypatch):
    monkeypatch.setattr(_folder, "_CLAIM_SECONDS", 0)
    (tmp_path / "sweep.json").touch()
    draft = tmp_path / f".{'0' * 32}.tmp"
    draft.touch()
    os.utime(draft, (10**9, 10**9))
    assert len(small_sweep(tmp_path)) == 4
    assert not draft.exists()


@pytest.mark.parametrize("word", ["version", "settings", "trials", "columns", "points", "retrieval_rate", "int64"])
def test_a_misspelt_word_in_the_manifest_is_named(word, tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    manifest = tmp_path / "sweep.json"
    manifest.write_text(manifest.read_text().replace(f'"{word}"', f'"{word}x"'))
    with pytest.raises(kc.FileFormatError, match=f"sweep.json is damaged.*'{word}"):
        ex.load(tmp_path)


def test_a_sweep_in_a_pools_worker_points_to_one_worker(tmp_path, monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with pytest.raises(kc.SweepError, match="workers=1"):
        small_sweep(tmp_path, workers=2)
    assert len(small_sweep(tmp_path)) == 4


def test_too_many_trials_are_refused_before_anything_is_written(tmp_path):
    with pytest.raises(kc.LimitError, match="trials is past the limit"):
        small_sweep(tmp_path / "new", trials=10**30)
    assert not (tmp_path / "new").exists()
    for experiment in (ex.stream_capacity, ex.stream_mutable):
        for trials in (10**9, range(10**9)):
            with pytest.raises(kc.LimitError, match="trials is past the limit"):
                experiment(trials=trials)


def test_any_N_and_size(tmp_path):
    assert krop("capacity --codebook golay -N 100,128 --size none,200 -M 3 --workers 1", tmp_path).exit_code == 0
    assert_frame_equal(ex.load(tmp_path), ex.capacity("golay", N=[100, 128], size=[None, 200], M=3))
    for lengths in ("", "-K 7 -N 100"):
        assert "either -K or -N" in krop(f"capacity -M 3 {lengths}", tmp_path).output


@pytest.mark.parametrize("words", ["--import {} capacity", "capacity --import json --import {}"])
@pytest.mark.parametrize("name", ["a folder/random.py", "my_books"])
def test_import_makes_a_codebook_known(words, name, tmp_path, monkeypatch, run_cell):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "my_books", raising=False)
    Path("a folder").mkdir()
    Path(name).with_suffix(".py").write_text(onehot.SOURCE.replace("SIGN", "1"))
    arguments = [word.format(name) for word in f"sweep {words} --codebook onehot -K 5 -M 1 --workers 1 --out o".split()]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert set(ex.load("o")["codebook"]) == {"onehot"}


@pytest.mark.parametrize(
    ("name", "message"),
    [("bad.py", "line 2 of bad.py: ZeroDivisionError"), ("absent.py", "No such file"), ("absent", "No module named")],
)
def test_a_failed_import_is_one_line(name, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("bad.py").write_text("x = 1\nx / 0\n")
    result = krop(f"capacity --import {name} -K 5 -M 1", "out")
    assert (result.exit_code, result.output.count("\n"), message in result.output) == (1, 1, True)
