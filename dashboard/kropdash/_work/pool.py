"""The worker threads that all visitors share. They run what `policy` chooses, and equal tasks once."""

import atexit
import bisect
import contextlib
import inspect
import itertools
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterable
from functools import partial
from time import perf_counter

from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore.support import usable_cores

from . import policy
from .jobs import Job, Request, Result
from .store import STORE, Store, size_of
from .tasks import Stage, Steps, Task

_MOST_CORES = 4  # more threads would only wait for Python's lock
_log = logging.getLogger("kropdash")
_stamps = itertools.count(1)


def _steps(task: Task) -> Steps:
    result = task.function(*task.args)
    if inspect.isgenerator(result):
        yield from result
    else:
        yield 1.0, result


class Pool:
    def __init__(self, store: Store, cores: int | None = None) -> None:
        self.policy = policy.Policy(cores or min(usable_cores(), _MOST_CORES), store.budget)
        self.limits_blas = False
        """Whether each worker is to keep BLAS on one thread. With OpenMP, such a limit holds only where it is set."""
        self._store = store
        self._started = False
        self._exiting = False
        self._yield_until = 0.0
        self._jobs: dict[Task, Job] = {}
        self._holders: set[Job] = set()
        self._requests: list[Request] = []
        self._changed = threading.Condition()

    def is_shared(self) -> bool:
        """For a running task: whether other work is running beside it."""
        with self._changed:
            return policy.distinct_next_jobs(self._requests) > 1

    def pause_for_page(self) -> None:
        """A visitor is arriving."""
        self._yield_until = perf_counter() + policy.ARRIVAL_SECONDS

    def submit(self, tasks: Iterable[Task], notify: Callable[[], None], after: Request | None = None) -> Request:
        """Start a request in place of `after`. Tasks that both have carry on where they are."""
        request = Request(notify)
        with self._changed:
            for task in dict.fromkeys(sorted(tasks, key=lambda task: task.priority)):
                job = after.jobs.get(task) if after else None
                if job is None or not job.done or job.error:
                    job = self._jobs.get(task) or Job(task, self._store.get(task))
                request.add(task, job)
                if not job.done:
                    self._jobs[task] = job
            request.waiting.sort(key=partial(policy.job_order, request))
            if after:
                self.cancel(after)
            if request.waiting:
                self._requests.append(request)
                self._notify_workers()
            else:
                request.finished.set()
        return request

    def cancel(self, request: Request) -> None:
        with self._changed:
            for job in request.waiting:
                job.requests.discard(request)
                if not job.requests and not job.running:
                    self._remove(job)
            self._close(request)
            self._changed.notify_all()

    def _close(self, request: Request) -> None:
        if request in self._requests:
            self._requests.remove(request)
        request.waiting = []
        request.finished.set()

    def _notify_workers(self) -> None:
        if not self._started:
            self._started = True
            atexit.register(self._finish_running_slices)
            for _ in range(self.policy.cores + 1):  # one is always free for fresh requests
                threading.Thread(target=self._work, name="krop-worker", daemon=True).start()
        self._changed.notify_all()

    def _finish_running_slices(self) -> None:
        """Python aborts if it exits while a thread is inside SciPy's FFT, so the slices that are running must end."""
        with self._changed:
            self._exiting = True
            self._changed.wait_for(lambda: not any(job.running for job in self._holders))

    def _remove(self, job: Job) -> None:
        del self._jobs[job.task]
        if job.steps is not None:
            job.steps.close()
            job.steps = None
        self._release(job)

    def _release(self, job: Job) -> None:
        if job in self._holders:
            self._holders.remove(job)
            self._store.reserve(-job.task.nbytes)

    def _choose(self) -> Job | None:
        if self._exiting:
            return None
        arriving = perf_counter() < self._yield_until
        return self.policy.choose(policy.PoolState(self._requests, self._holders, arriving))

    def _work(self) -> None:
        if sys.platform == "linux":  # here a thread has its own priority: let pages and the browser go first
            with contextlib.suppress(OSError):
                os.nice(5)
        if self.limits_blas:
            threadpool_limits(1)
        while True:
            self._run_one_slice()

    def _run_one_slice(self) -> None:
        with self._changed:
            while (job := self._choose()) is None:
                self._changed.wait(policy.ARRIVAL_SECONDS if self._requests else None)
            if job not in self._holders:
                self._holders.add(job)
                self._store.reserve(job.task.nbytes)
            job.steps = job.steps or _steps(job.task)
            job.running = True
        start = perf_counter()
        outcome = self._advance(job)
        done = outcome is True
        with self._changed:
            elapsed = perf_counter() - start
            job.running = False
            job.done = done
            job.spent += elapsed
            audience = list(job.requests)
            for each in audience:
                each.spent += elapsed
                if done:
                    each.waiting.remove(job)
                    if not each.waiting:
                        self._close(each)
            if isinstance(outcome, Stage):
                self._requeue(job, outcome)
            if done or not audience:
                job.requests.clear()
                self._remove(job)
            self._changed.notify_all()
        for each in audience:
            each.notify()

    def _requeue(self, job: Job, stage: Stage) -> None:
        job.stage = stage
        self._release(job)
        for request in job.requests:
            request.waiting.remove(job)
            bisect.insort(request.waiting, job, key=partial(policy.job_order, request))

    def _advance(self, job: Job) -> bool | Stage:
        """One slice. Returns whether the job is done, or the stage for which it goes back in line."""
        assert job.steps is not None
        try:
            step = next(job.steps, (1.0, None))
            if isinstance(step, Stage):
                return step
            job.share, value = step
            if value is not None:
                job.result = Result(value, next(_stamps))
            if job.share < 1:
                return False
            self._store.put(job.task, job.result, size_of(job.result.value) + size_of(job.task.args))
        except kc.KropError as error:
            job.error = str(error)
        except Exception as error:
            _log.exception("A background task failed")
            job.error = f"The computation failed ({type(error).__name__}); the server's log has the details."
        return True


POOL = Pool(STORE)
