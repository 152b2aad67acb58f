"""The worker threads that all visitors share.

Work runs in short slices, and the next slice always goes to the request that has had the least processor
time. So a new request starts at once, and huge ones share what is left. Equal tasks run once.
"""

import contextlib
import inspect
import itertools
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any, NamedTuple

import kropcore as kc

from .store import STORE, Store, size_of
from .tasks import Steps, Task, Turn

_FRESH_SECONDS = 0.15
_ARRIVAL_SECONDS = 0.25
_OPENING_SHARE = 0.2  # of its time that counts against a request whose opening sentence is still to come
_log = logging.getLogger("kropdash")
_stamps = itertools.count(1)


class Result(NamedTuple):
    value: Any = None
    stamp: int = 0
    """A number that no other result has."""


class Job:
    """A task's progress."""

    def __init__(self, task: Task, cached: Result | None) -> None:
        self.task = task
        self.result = cached or Result()
        self.done = cached is not None
        self.share = float(self.done)
        self.error: str | None = None
        self.tickets: set[Ticket] = set()
        self.steps: Steps | None = None
        self.running = False
        self.spent = 0.0


class Ticket:
    """One request: some jobs, run in turn. A worker thread calls `notify` whenever one has news."""

    def __init__(self, notify: Callable[[], None]) -> None:
        self.notify = notify
        self.jobs: dict[Task, Job] = {}
        self.waiting: list[Job] = []
        self.idle_jobs: set[Job] = set()
        self.first_jobs: set[Job] = set()
        self.spent = 0.0
        self.finished = threading.Event()

    @property
    def patient(self) -> bool:
        """Whether all that is left can wait for an idle server."""
        return self.waiting[0] in self.idle_jobs

    def served(self) -> float:
        # Counting the job's past too keeps a long job from jumping the queue by being asked for again.
        spent = self.spent + self.waiting[0].spent
        opened = all(job.done or job.result.stamp for job in self.first_jobs)
        return spent if opened else _OPENING_SHARE * spent

    def next_jobs(self, side_by_side: int) -> list[Job]:
        """The jobs that may run now, in order."""
        jobs = self.waiting[:side_by_side]
        if any(job.task.alone or job in self.idle_jobs for job in jobs):
            return jobs[:1]
        return jobs


def _steps(task: Task) -> Steps:
    result = task.function(*task.args)
    if inspect.isgenerator(result):
        yield from result
    else:
        yield 1.0, result


class Pool:
    def __init__(self, store: Store, cores: int | None = None) -> None:
        self._cores = cores or max(2, min(os.cpu_count() or 2, 4))
        self._store = store
        self._started = False
        self._long_running = 0
        self._yield_until = 0.0
        self._jobs: dict[Task, Job] = {}
        self._tickets: list[Ticket] = []
        self._changed = threading.Condition()

    @property
    def load(self) -> int:
        """The number of unfinished tasks."""
        return len(self._jobs)

    def is_shared(self) -> bool:
        """For a running task: whether other work is running beside it."""
        with self._changed:
            return self._demand() > 1

    def give_way(self) -> None:
        """A visitor is arriving. Long work pauses for a moment, since Python runs one thread at a time."""
        self._yield_until = perf_counter() + _ARRIVAL_SECONDS

    def submit(self, tasks: Iterable[Task], notify: Callable[[], None], after: Ticket | None = None) -> Ticket:
        """Start a request in place of `after`. Tasks that both have carry on where they are."""
        ticket = Ticket(notify)
        with self._changed:
            for task in dict.fromkeys(sorted(tasks, key=lambda task: (task.turn, task.cost))):
                job = after.jobs.get(task) if after else None
                if job is None or not job.done or job.error:
                    job = self._jobs.get(task) or Job(task, self._store.get(task))
                ticket.jobs[task] = job
                if not job.done:
                    self._jobs[task] = job
                    job.tickets.add(ticket)
                    ticket.waiting.append(job)
                    if task.turn == Turn.IDLE:
                        ticket.idle_jobs.add(job)
                    elif task.turn == Turn.FIRST:
                        ticket.first_jobs.add(job)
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
            for _ in range(self._cores + 1):  # one is always free for fresh requests
                threading.Thread(target=self._work, name="krop-worker", daemon=True).start()
        self._changed.notify_all()

    def _retire(self, job: Job) -> None:
        del self._jobs[job.task]
        if job.steps is not None:
            job.steps.close()
            job.steps = None
            self._store.release(job.task.nbytes)

    def _demand(self) -> int:
        """The number of different things that somebody is waiting for."""
        return len({ticket.waiting[0] for ticket in self._tickets if not ticket.patient})

    def _pick(self) -> tuple[Ticket, Job] | None:
        demand = self._demand()
        arrivals = perf_counter() < self._yield_until
        # A lone request gets every core. Several leave one for the pages themselves.
        side_by_side = self._cores if demand == 1 and not arrivals else 1
        room_for_long = 0 if arrivals else max(side_by_side, self._cores - 1)
        busy = sum(job.running for job in self._jobs.values())
        if busy >= (1 if arrivals else self._cores + (demand == 1)):
            return None

        for ticket in sorted(self._tickets, key=Ticket.served):
            if ticket.patient and (demand or arrivals or busy):
                continue
            if ticket.served() > _FRESH_SECONDS and self._long_running >= room_for_long:
                break
            for job in ticket.next_jobs(side_by_side):
                if not job.running and (job.steps is not None or self._store.reserve(job.task.nbytes)):
                    job.steps = job.steps or _steps(job.task)
                    return ticket, job
        return None if busy or arrivals else self._resume_blocked()

    def _resume_blocked(self) -> tuple[Ticket, Job] | None:
        """If nothing can start for want of memory, finish work that holds some but is not first in its line."""
        for ticket in self._tickets:
            for job in ticket.waiting:
                if job.steps is not None:
                    return ticket, job
        return None

    def _work(self) -> None:
        if sys.platform == "linux":  # here a thread has its own priority: let pages and the browser go first
            with contextlib.suppress(OSError):
                os.nice(5)
        while True:
            self._run_one_slice()

    def _run_one_slice(self) -> None:
        with self._changed:
            while (picked := self._pick()) is None:
                self._changed.wait(_ARRIVAL_SECONDS if self._tickets else None)
            ticket, job = picked
            long = ticket.served() > _FRESH_SECONDS
            job.running = True
            self._long_running += long
        start = perf_counter()
        done = self._advance(job)
        with self._changed:
            elapsed = perf_counter() - start
            job.running = False
            job.done = done
            job.spent += elapsed
            self._long_running -= long
            audience = list(job.tickets)
            for each in audience:
                each.spent += elapsed
                if done:
                    each.waiting.remove(job)
                    if not each.waiting:
                        self._close(each)
            if done or not audience:
                job.tickets.clear()
                self._retire(job)
            self._changed.notify_all()
        for each in audience:
            each.notify()

    def _advance(self, job: Job) -> bool:
        assert job.steps is not None
        try:
            job.share, value = next(job.steps, (1.0, None))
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
