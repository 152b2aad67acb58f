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

import kropcore as kc
from kropcore.support import usable_cores

from . import policy
from .jobs import Job, Result, Ticket
from .store import STORE, Store, size_of
from .tasks import Stage, Steps, Task

_EXIT_SECONDS = 5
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
        self._store = store
        self._started = False
        self._exiting = False
        self._yield_until = 0.0
        self._jobs: dict[Task, Job] = {}
        self._holders: set[Job] = set()
        self._tickets: list[Ticket] = []
        self._changed = threading.Condition()

    @property
    def load(self) -> int:
        """The number of unfinished tasks."""
        return len(self._jobs)

    def is_shared(self) -> bool:
        """For a running task: whether other work is running beside it."""
        with self._changed:
            return policy.demand(self._tickets) > 1

    def give_way(self) -> None:
        """A visitor is arriving."""
        self._yield_until = perf_counter() + policy.ARRIVAL_SECONDS

    def submit(self, tasks: Iterable[Task], notify: Callable[[], None], after: Ticket | None = None) -> Ticket:
        """Start a request in place of `after`. Tasks that both have carry on where they are."""
        ticket = Ticket(notify)
        with self._changed:
            for task in dict.fromkeys(sorted(tasks, key=lambda task: task.turn)):
                job = after.jobs.get(task) if after else None
                if job is None or not job.done or job.error:
                    job = self._jobs.get(task) or Job(task, self._store.get(task))
                ticket.add(task, job)
                if not job.done:
                    self._jobs[task] = job
            ticket.waiting.sort(key=partial(policy.place_in_line, ticket))
            if after:
                self.cancel(after)
            if ticket.waiting:
                self._tickets.append(ticket)
                self._wake()
            else:
                ticket.finished.set()
        return ticket

    def cancel(self, ticket: Ticket) -> None:
        with self._changed:
            for job in ticket.waiting:
                job.tickets.discard(ticket)
                if not job.tickets and not job.running:
                    self._retire(job)
            self._close(ticket)
            self._changed.notify_all()

    def _close(self, ticket: Ticket) -> None:
        if ticket in self._tickets:
            self._tickets.remove(ticket)
        ticket.waiting = []
        ticket.finished.set()

    def _wake(self) -> None:
        if not self._started:
            self._started = True
            atexit.register(self._come_to_rest)
            for _ in range(self.policy.cores + 1):  # one is always free for fresh requests
                threading.Thread(target=self._work, name="krop-worker", daemon=True).start()
        self._changed.notify_all()

    def _come_to_rest(self) -> None:
        """Python aborts if it exits while a thread is inside SciPy's FFT, so the slices that are running must end."""
        with self._changed:
            self._exiting = True
            self._changed.wait_for(lambda: not any(job.running for job in self._holders), _EXIT_SECONDS)

    def _retire(self, job: Job) -> None:
        del self._jobs[job.task]
        if job.steps is not None:
            job.steps.close()
            job.steps = None
        self._release(job)

    def _reserve(self, job: Job) -> None:
        if not job.holds_memory:
            job.holds_memory = True
            self._holders.add(job)
            self._store.reserve(job.task.nbytes)

    def _release(self, job: Job) -> None:
        if job.holds_memory:
            job.holds_memory = False
            self._holders.remove(job)
            self._store.release(job.task.nbytes)

    def _choose(self) -> Job | None:
        if self._exiting:
            return None
        arriving = perf_counter() < self._yield_until
        return self.policy.choose(policy.Load(self._tickets, self._holders, arriving))

    def _work(self) -> None:
        if sys.platform == "linux":  # here a thread has its own priority: let pages and the browser go first
            with contextlib.suppress(OSError):
                os.nice(5)
        while True:
            self._run_one_slice()

    def _run_one_slice(self) -> None:
        with self._changed:
            while (job := self._choose()) is None:
                self._changed.wait(policy.ARRIVAL_SECONDS if self._tickets else None)
            self._reserve(job)
            job.steps = job.steps or _steps(job.task)
            job.running = True
        start = perf_counter()
        news = self._advance(job)
        done = news is True
        with self._changed:
            elapsed = perf_counter() - start
            job.running = False
            job.done = done
            job.spent += elapsed
            audience = list(job.tickets)
            for each in audience:
                each.spent += elapsed
                if done:
                    each.waiting.remove(job)
                    if not each.waiting:
                        self._close(each)
            if isinstance(news, Stage):
                self._send_back(job, news)
            if done or not audience:
                job.tickets.clear()
                self._retire(job)
            self._changed.notify_all()
        for each in audience:
            each.notify()

    def _send_back(self, job: Job, stage: Stage) -> None:
        job.stage = stage
        self._release(job)
        for ticket in job.tickets:
            ticket.waiting.remove(job)
            bisect.insort(ticket.waiting, job, key=partial(policy.place_in_line, ticket))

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
