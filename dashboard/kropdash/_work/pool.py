"""The worker threads that all visitors share.

Work runs in short slices, and the next slice always goes to the request that has had the least processor
time. So a new request starts at once, and huge ones share what is left. Equal tasks run once.
"""

import contextlib
import inspect
import logging
import os
import sys
import threading
from collections.abc import Callable, Generator, Hashable, Iterable
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import kropcore as kc

from .store import STORE, Store, size_of

Steps = Generator[tuple[float, Any], None, None]
"""A long task yields (share done, result so far or None) between slices. The last result is its value."""

_FRESH_SECONDS = 0.15
_log = logging.getLogger("kropdash")


@dataclass(frozen=True)
class Task:
    """A call of a pure function, plain or yielding `Steps`. Nobody may change what it returns."""

    function: Callable[..., Any]
    args: tuple[Hashable, ...]
    cost: float = field(default=0, compare=False)
    """Rough seconds: cheap tasks go first, and progress is weighted by it."""
    nbytes: int = field(default=0, compare=False)
    """The memory that it holds while it runs."""


class Job:
    """A task's progress."""

    def __init__(self, task: Task, cached: Any) -> None:
        self.task, self.value, self.done = task, cached, cached is not None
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
        self.spent = 0.0
        self.finished = threading.Event()

    def served(self) -> float:
        # Counting the job's past too keeps a long job from jumping the queue by being asked for again.
        return self.spent + self.waiting[0].spent


def _steps(task: Task) -> Steps:
    result = task.function(*task.args)
    if inspect.isgenerator(result):
        yield from result
    else:
        yield 1.0, result


class Pool:
    def __init__(self, store: Store, workers: int | None = None) -> None:
        # One worker stays free for fresh requests, which also leaves a core for the pages themselves.
        self._workers = workers or max(2, min(os.cpu_count() or 2, 4))
        self._store, self._started, self._long_running = store, False, 0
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
            return len({ticket.waiting[0] for ticket in self._tickets}) > 1

    def submit(self, tasks: Iterable[Task], notify: Callable[[], None], after: Ticket | None = None) -> Ticket:
        """Start a request in place of `after`. Tasks that both have carry on where they are."""
        ticket = Ticket(notify)
        with self._changed:
            for task in dict.fromkeys(sorted(tasks, key=lambda task: task.cost)):
                job = after.jobs.get(task) if after else None
                if job is None or not job.done or job.error:
                    job = self._jobs.get(task) or Job(task, self._store.get(task))
                ticket.jobs[task] = job
                if not job.done:
                    self._jobs[task] = job
                    job.tickets.add(ticket)
                    ticket.waiting.append(job)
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
            for _ in range(self._workers):
                threading.Thread(target=self._work, name="krop-worker", daemon=True).start()
        self._changed.notify_all()

    def _retire(self, job: Job) -> None:
        del self._jobs[job.task]
        if job.steps is not None:
            job.steps.close()
            job.steps = None
            self._store.release(job.task.nbytes)

    def _pick(self) -> Ticket | None:
        for ticket in sorted(self._tickets, key=Ticket.served):
            job = ticket.waiting[0]
            if ticket.served() > _FRESH_SECONDS and self._long_running >= self._workers - 1:
                break
            if job.running or (job.steps is None and not self._store.reserve(job.task.nbytes)):
                continue
            job.steps = job.steps or _steps(job.task)
            return ticket
        return self._resume_blocked()

    def _resume_blocked(self) -> Ticket | None:
        """If nothing can start for want of memory, finish work that holds some but is not first in its line."""
        if not any(job.running for job in self._jobs.values()):
            for ticket in self._tickets:
                if started := [job for job in ticket.waiting if job.steps is not None]:
                    ticket.waiting.sort(key=lambda job: job not in started)
                    return ticket
        return None

    def _work(self) -> None:
        if sys.platform == "linux":  # here a thread has its own priority: let pages and the browser go first
            with contextlib.suppress(OSError):
                os.nice(5)
        while True:
            self._run_one_slice()

    def _run_one_slice(self) -> None:
        with self._changed:
            while (ticket := self._pick()) is None:
                self._changed.wait()
            job, long = ticket.waiting[0], ticket.served() > _FRESH_SECONDS
            job.running = True
            self._long_running += long
        start = perf_counter()
        done = self._advance(job)
        with self._changed:
            elapsed = perf_counter() - start
            job.running, job.done = False, done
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
                job.value = value
            if job.share < 1:
                return False
            self._store.put(job.task, job.value, size_of(job.value) + size_of(job.task.args))
        except kc.KropError as error:
            job.error = str(error)
        except Exception as error:
            _log.exception("A background task failed")
            job.error = f"The computation failed ({type(error).__name__}); the server's log has the details."
        return True


POOL = Pool(STORE)
