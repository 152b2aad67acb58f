"""What the times are said to be measured on."""

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import kropcore as kc
from internals import Pool, Store, Task, threads_in_words


def test_one_thread_is_claimed_only_where_it_holds(monkeypatch):
    seen = set()

    def measure(call, may_wait):
        seen.update(library["num_threads"] for library in threadpool_info())
        return 1.0, call()

    monkeypatch.setattr("kropcore.experiments._timing.measure", measure)
    with threadpool_limits(2):
        before = threadpool_info()
        for _ in kc.experiments.stream_timing(K=3, repeats=2):
            assert threadpool_info() == before
    assert seen == {1} and threads_in_words() == "on one thread"
    monkeypatch.setattr(np, "show_config", lambda mode: {"Build Dependencies": {"blas": {"name": "accelerate"}}})
    assert "one thread" not in threads_in_words()


def openmp_threads():
    return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "openmp"}


def test_a_servers_workers_limit_openmp_themselves():
    pytest.importorskip("torch")  # it brings an OpenMP
    pool = Pool(Store(), cores=1)
    pool.limits_blas = True
    with threadpool_limits(1):
        request = pool.submit([task := Task(openmp_threads, ())], lambda: None)
        assert request.finished.wait(60) and request.jobs[task].result.value == {1}
