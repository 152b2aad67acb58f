"""A view's link to the pool: it starts and cancels the view's tasks, and paces its repaints."""

import math
import weakref
from collections.abc import Callable, Iterable, Mapping
from time import perf_counter
from typing import Any

from kropcore.support import Run

from .clock import Alarm, Clock
from .jobs import Job, Request, Result
from .policy import GATHER_SECONDS, GRACE_SECONDS, PARTIAL_SECONDS, RepaintPacer
from .pool import POOL
from .tasks import Priority, Task
from .trials import run_trials

Plan = Mapping[str, list[Task]]
"""The tasks behind each part of a view."""
Merged = dict[Task, tuple[Task, int]]
"""For each task that has been merged: the task in its place, and where its own outcome is in that one's value."""
_PACER = RepaintPacer()


def _merge(tasks: Iterable[Task]) -> Merged:
    """Tasks whose trials meet the same keys become one task, which draws the keys once.

    What the opening sentence waits for stays by itself.
    """
    tasks = [task for task in tasks if task.function is run_trials]
    urgent = {task for task in tasks if task.priority == Priority.FIRST}
    by_portion: dict[Any, Task] = {task.args[0]: task for task in tasks if task not in urgent}
    merged: Merged = {}
    for group in Run.groups(by_portion):
        members = [by_portion[portion] for portion in group]
        cost, priority = sum(task.cost for task in members), min(task.priority for task in members)
        together = Task(run_trials, tuple(group), cost, members[0].nbytes, priority)
        merged |= {task: (together, place) for place, task in enumerate(members)}
    return merged


class Values(list[Any]):
    """What has arrived for one part of a plan."""

    def __init__(self, results: Iterable[Result]) -> None:
        arrived = [result for result in results if result.stamp]
        super().__init__(result.value for result in arrived)
        self.stamps = tuple(result.stamp for result in arrived)

    @property
    def one(self) -> Any:
        return self[0] if self else None

    @property
    def rows(self) -> Any:
        """The table of a part that is a single call, or None."""
        return self[0].rows if self else None


class Results:
    """What has arrived for a plan at one moment."""

    def __init__(self, plan: Plan, request: Request, merged: Merged) -> None:
        def job_of(task: Task) -> Job:
            return request.jobs[merged[task][0] if task in merged else task]

        def result_of(task: Task) -> Result:
            value, stamp = job_of(task).result
            if task not in merged or not stamp:
                return Result(value, stamp)
            return Result(value[merged[task][1]], (stamp, merged[task][1]))

        jobs = list(request.jobs.values())
        self.complete = all(job.done for job in jobs)
        self.errors = list(dict.fromkeys(job.error for job in jobs if job.error))
        weights = [job.task.cost + 0.01 for job in jobs]
        done = sum(job.share * weight for job, weight in zip(jobs, weights, strict=True))
        self.progress = 1.0 if self.complete else min(done / sum(weights), 0.99)
        self.finished = {name for name, tasks in plan.items() if all(job_of(task).done for task in tasks)}
        """The parts that are complete."""
        self.stamps = [job.result.stamp for job in jobs]
        self._parts = {name: Values(map(result_of, tasks)) for name, tasks in plan.items()}

    def __getitem__(self, part: str) -> Values:
        return self._parts.get(part) or Values(())


class Runner:
    """Calls `paint` through its clock, whenever the latest plan has something new to show."""

    def __init__(self, paint: Callable[[], None]) -> None:
        self.clock = Clock()
        self.plan: Plan = {}
        self.tasks: list[Task] = []
        """Those that the pool has been given for it."""
        self.settling = False
        """Whether the plan is so new that its first paint is still to come."""
        self._merged: Merged = {}
        self._paint = paint
        self._request = POOL.submit([], lambda: None)
        self._alarm = Alarm(self.clock, self._on_alarm)
        self._shown_data = False
        self._last_cost = 0.02

    @property
    def running(self) -> bool:
        return not self._request.finished.is_set()

    def results(self) -> Results:
        return Results(self.plan, self._request, self._merged)

    def start(self, plan: Plan) -> None:
        self.clock.notice_loop()
        on_result = weakref.WeakMethod(self._on_result)

        def notify() -> None:
            if method := on_result():
                method()

        self._shown_data = False
        wanted = [task for tasks in plan.values() for task in tasks]
        merged = _merge(wanted)
        self.tasks = [merged[task][0] if task in merged else task for task in wanted]
        self._request = POOL.submit(self.tasks, notify, self._request)
        self.plan, self._merged = plan, merged
        self.settling = True
        self._alarm.within(GRACE_SECONDS if self.running else 0)

    def attend(self) -> None:
        """A browser has begun to watch, perhaps on a loop that was not running when the work began."""
        self.clock.notice_loop()
        self._alarm.cancel()
        if not self.clock.has_lost_browser:
            self.paint()

    def stop(self) -> None:
        POOL.cancel(self._request)
        self._alarm.cancel()
        self.settling = False

    def close(self) -> None:
        self.stop()
        self.clock.close()

    def wait(self, timeout: float | None, meanwhile: Callable[[], None]) -> None:
        deadline = perf_counter() + (math.inf if timeout is None else timeout)
        painted = None
        while (request := self._request) is not painted:  # a paint may start more work
            if request.finished.wait(min(PARTIAL_SECONDS, deadline - perf_counter())):
                painted = request
                self.paint()
            elif perf_counter() >= deadline:
                raise TimeoutError(f"The view was still computing after {timeout} s.")
            else:
                meanwhile()

    def paint(self) -> None:
        start = perf_counter()
        self.settling = False
        self._shown_data = any(job.result.stamp for job in self._request.jobs.values())
        self._paint()
        self._last_cost = perf_counter() - start

    def _on_result(self) -> None:
        if not self.running:
            self._alarm.within(0)
        elif not self._shown_data:
            self._alarm.within(GATHER_SECONDS)
        elif not self._alarm.is_set:
            self._alarm.within(_PACER.delay(perf_counter(), self._last_cost))

    def _on_alarm(self) -> None:
        if self.clock.has_lost_browser:
            self.stop()
        else:
            self.paint()
