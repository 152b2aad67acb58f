"""The state of the pool's work: each task's progress, and each request's list of them."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from .tasks import Priority, Stage, Steps, Task


class Result(NamedTuple):
    value: Any = None
    stamp: Hashable = 0
    """No other result has the same. 0 stands for no result."""


class Job:
    """A task's progress. Requests for equal tasks share one."""

    def __init__(self, task: Task, cached: Result | None = None) -> None:
        self.task = task
        self.result = cached or Result()
        self.done = cached is not None
        self.share = float(self.done)
        self.error: str | None = None
        self.requests: set[Request] = set()
        self.steps: Steps | None = None
        self.stage = Stage.ROUGH
        self.running = False
        self.spent = 0.0


class Request:
    """One request: some jobs, run in turn. A worker thread calls `notify` whenever one has news."""

    def __init__(self, notify: Callable[[], None]) -> None:
        self.notify = notify
        self.jobs: dict[Task, Job] = {}
        self.waiting: list[Job] = []
        self.priorities: dict[Job, Priority] = {}
        """Another request may give the same job another turn."""
        self.first_jobs: list[Job] = []
        self.spent = 0.0
        self.finished = threading.Event()

    def add(self, task: Task, job: Job) -> None:
        self.jobs[task] = job
        if not job.done:
            job.requests.add(self)
            self.waiting.append(job)
            self.priorities[job] = task.priority
            if task.priority == Priority.FIRST:
                self.first_jobs.append(job)

    @property
    def can_wait(self) -> bool:
        """Whether all that is left can wait for an idle server."""
        return self.priorities[self.waiting[0]] == Priority.IDLE

    @property
    def awaits_summary(self) -> bool:
        """Whether its opening sentence is still to come."""
        return any(not job.result.stamp for job in self.first_jobs if not job.done)
