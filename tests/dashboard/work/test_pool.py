import threading
import time

import numpy as np
import pytest

import kropcore as kc
from harness import until
from internals import Pool, Store, Task

MB = 2**20


@pytest.fixture
def store():
    return Store(budget=20 * MB)


@pytest.fixture
def pool(store):
    return Pool(store, cores=2)


def endless(_name):
    while True:
        time.sleep(0.01)
        yield 0.5, "partial"


def submit(pool, *tasks, after=None):
    return pool.submit(tasks, lambda: None, after)


def test_equal_requests_run_once(pool):
    calls, gate = [], threading.Event()

    def work():
        calls.append(gate.wait(10))
        return "result"

    task = Task(work, ())
    requests = [submit(pool, task), submit(pool, task)]
    gate.set()
    assert all(request.finished.wait(10) for request in requests)
    assert [request.jobs[task].result.value for request in (*requests, submit(pool, task))] == ["result"] * 3
    assert calls == [True]


def test_huge_work_starves_nobody_and_ends_with_its_last_visitor(pool, store):
    hogs = [submit(pool, Task(endless, (i % 5,), nbytes=(19, 1)[i % 5 > 0] * MB)) for i in range(6)]
    until(lambda: all(hog.spent > 0.2 for hog in hogs))
    assert submit(pool, Task(str, (1,), nbytes=5 * MB)).finished.wait(10)
    for hog in hogs[:5]:
        pool.cancel(hog)
    until(lambda: len(pool._jobs) == 1)
    pool.cancel(hogs[5])
    until(lambda: len(pool._jobs) == store.reserved == 0)


def test_work_waits_for_memory(pool, store):
    first, second = submit(pool, Task(endless, (1,), nbytes=15 * MB)), Task(str, (2,), nbytes=15 * MB)
    until(lambda: first.spent)
    waiting = submit(pool, second)
    assert not waiting.finished.wait(0.2)
    pool.cancel(first)
    assert waiting.finished.wait(10)


def test_a_request_cannot_block_itself(pool):
    def slow():
        for _ in range(20):
            time.sleep(0.01)
            yield 0.5, None
        yield 1.0, "done"

    long = Task(slow, (), cost=1, nbytes=15 * MB)
    first = submit(pool, long)
    until(lambda: first.spent)
    assert submit(pool, Task(str, (3,), nbytes=15 * MB), long, after=first).finished.wait(10)


def test_the_cache_keeps_to_the_budget(pool, store):
    tasks = [Task(np.ones, (MB + i,)) for i in range(5)]
    for task in tasks:  # in turn, since one request's tasks may finish in any order
        assert submit(pool, task).finished.wait(10)
    assert store.cached <= store.budget
    assert [store.get(task) is not None for task in tasks] == [False, False, False, True, True]


def test_a_refusal_reaches_the_view(pool):
    task = Task(kc.codebook, ("krop", 99))
    request = submit(pool, task)
    assert request.finished.wait(10)
    assert "past the limit" in request.jobs[task].error
