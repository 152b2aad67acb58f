"""Who goes next. No thread runs and no clock is read."""

import itertools

import pytest

from internals import Job, Policy, PoolState, Priority, RepaintPacer, Request, Result, Stage, Task, job_order

MB = 2**20
POLICY = Policy(cores=2, budget=512 * MB)
NAMES = itertools.count()
STARTED = set()  # these jobs hold their memory


def new_request(*sizes, spent=1.0, **options):
    request = Request(lambda: None)
    request.spent = spent
    for size in sizes:
        task = Task(str, (next(NAMES),), nbytes=size * MB, **options)
        request.add(task, Job(task))
    return request


def load(requests, arriving=False):
    return PoolState(requests, [job for request in requests for job in request.waiting if job in STARTED], arriving)


def start_all(*requests, arriving=False):
    """The jobs that start before any slice ends."""
    started = []
    while job := POLICY.choose(load(requests, arriving)):
        job.running = True
        STARTED.add(job)
        started.append(job)
    return started


def pause(jobs):
    for job in jobs:
        job.running = False


def test_a_lone_request_gets_every_core_unless_its_job_runs_alone():
    request = new_request(1, 1, 1)
    assert start_all(request) == request.waiting[:2]
    assert len(start_all(new_request(1, 1, alone=True))) == 1


def test_the_request_that_has_had_least_goes_first_and_a_crowd_leaves_a_core():
    requests = [new_request(1, 1, spent=spent) for spent in (9, 2, 5)]
    assert start_all(*requests) == requests[1].waiting[:1]


def test_a_fresh_request_waits_for_no_core():
    hog = new_request(1, 1, 1)
    start_all(hog)
    fresh = new_request(1, spent=0)
    assert start_all(hog, fresh) == fresh.waiting


def test_an_opening_sentence_counts_for_less_until_it_has_come():
    opening, other = new_request(1, spent=4, priority=Priority.FIRST), new_request(1, spent=2)
    assert POLICY.choose(load([other, opening])) is opening.waiting[0]
    opening.waiting[0].result = Result("some", 1)
    assert POLICY.choose(load([other, opening])) is other.waiting[0]


def test_late_work_follows_the_rest_of_its_request_and_waits_for_nobody_else():
    late, long = new_request(1, spent=0, priority=Priority.LATE), new_request(1)
    assert POLICY.choose(load([long, late])) is late.waiting[0]
    sharpening = Task(str, (next(NAMES),))
    late.add(sharpening, Job(sharpening))
    late.jobs[sharpening].stage = Stage.REST
    assert min(late.waiting, key=lambda job: job_order(late, job)).task is sharpening


def test_idle_work_waits_for_everyone_and_long_work_for_an_arrival():
    idle, long, fresh = new_request(1, spent=0, priority=Priority.IDLE), new_request(1), new_request(1, spent=0)
    assert start_all(idle, long, fresh, arriving=True) == fresh.waiting
    assert start_all(idle, long) == long.waiting
    pause(long.waiting)
    assert start_all(idle) == idle.waiting


@pytest.mark.parametrize("sizes", [(256, 256, 128), (128, 128, 128, 128), (700, 700), (96,) * 9])
@pytest.mark.parametrize("hogs", [1, 2])
def test_huge_requests_leave_memory_for_a_small_one(sizes, hogs):
    requests = [new_request(*sizes, spent=60) for _ in range(hogs if sizes[0] > 128 else 1)]
    for request in requests * 3:  # each gets its turns, and its jobs come to the front one after another
        pause(start_all(*sorted(requests, key=lambda other: other is not request)))
        request.waiting.append(request.waiting.pop(0))
        request.spent += 1
    small = new_request(128)
    assert POLICY.choose(load([*requests, small])) is small.waiting[0]


def test_a_heavy_job_waits_for_memory_and_lets_lighter_ones_pass():
    first, second = new_request(400), new_request(400, 8)
    assert start_all(first, second) == [first.waiting[0], second.waiting[1]]


def test_repaints_take_turns():
    pacer = RepaintPacer()
    assert [pacer.delay(now=100, cost=0.1) for _ in range(6)] == pytest.approx([0.35, 1, 2, 3, 3, 3])
    assert pacer.delay(now=200, cost=0.1) == 0.35


def test_nothing_is_sharpened_until_all_is_rough_and_then_the_transition_first():
    request = new_request(1, 1, 1)
    for job, stage in zip(request.waiting, (Stage.REST, Stage.TRANSITION, Stage.ROUGH), strict=True):
        job.stage = stage
    rest, transition, rough = request.waiting
    request.waiting.sort(key=lambda job: job_order(request, job))
    assert start_all(request) == [rough]
    request.waiting.remove(rough)
    assert start_all(request) == [transition, rest]
