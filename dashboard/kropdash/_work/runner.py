"""A view's link to the pool: it starts and cancels the view's tasks, and paces its repaints."""

import threading
import weakref
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from time import monotonic, perf_counter
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from .clock import Alarm, Clock
from .pool import POOL, Task, Ticket

Plan = Mapping[str, list[Task]]
"""The tasks behind each part of a view."""

_GRACE = 0.15  # quick work replaces the old picture directly; after this long, the picture is cleared
_GATHER = 0.03  # the first points wait this long for others
_INTERVAL = 0.35


class Results:
    """What has arrived for a plan at one moment."""

    def __init__(self, plan: Plan, ticket: Ticket) -> None:
        jobs = list(ticket.jobs.values())
        self.complete = all(job.done for job in jobs)
        self.errors = list(dict.fromkeys(job.error for job in jobs if job.error))
        weights = [job.task.cost + 0.01 for job in jobs]
        self.progress = sum(job.share * w for job, w in zip(jobs, weights, strict=True)) / (sum(weights) or 1)
        self._parts = {name: [ticket.jobs[task].value for task in tasks] for name, tasks in plan.items()}

    def __getitem__(self, part: str) -> list[Any]:
        return [value for value in self._parts.get(part, ()) if value is not None]

    def one(self, part: str) -> Any:
        return next(iter(self[part]), None)


class Runner:
    """Calls `paint` through its clock, always with the results of the latest plan and never an older one."""

    _painting_until = 0.0  # shared: the next moment at which a progress repaint is anyone's turn

    def __init__(self, paint: Callable[[Results], None]) -> None:
        self.clock = Clock()
        self._paint = paint
        self._plan: Plan = {}
        self._ticket: Ticket | None = None
        self._alarm: Alarm | None = None
        self._alarm_lock = threading.Lock()  # news comes on the pool's threads
        self._shown_data = False
        self._last_cost = 0.02
        self._loading = self.clock.document is not None and not pn.state.loaded
        if self._loading:
            pn.state.onload(self._on_load)

    def _on_load(self) -> None:
        self._loading = False
        self._paint_within(0)

    @property
    def running(self) -> bool:
        return self._ticket is not None and not self._ticket.finished.is_set()

    def results(self) -> Results:
        assert self._ticket is not None
        return Results(self._plan, self._ticket)

    def start(self, plan: Plan) -> None:
        self.clock.notice_loop()
        news = weakref.WeakMethod(self._on_news)

        def notify() -> None:
            if method := news():
                method()

        self._plan, self._shown_data = plan, False
        self._ticket = POOL.submit((task for tasks in plan.values() for task in tasks), notify, self._ticket)
        self._paint_within(_GRACE if self.running else 0)

    def stop(self) -> None:
        if self._ticket:
            POOL.cancel(self._ticket)
        self._drop_alarm()

    def close(self) -> None:
        self.stop()
        self.clock.close()

    def wait(self, timeout: float | None) -> None:
        assert self._ticket is not None
        if not self._ticket.finished.wait(timeout):
            raise TimeoutError(f"The view was still computing after {timeout} s.")
        self.paint()

    def paint(self) -> None:
        start, results = perf_counter(), self.results()
        self._shown_data = any(results[part] for part in self._plan)
        # Panel's hold drops the changes made while a page is loading.
        with (
            set_curdoc(self.clock.document or pn.state.curdoc),
            pn.io.hold() if not self._loading else nullcontext(),
        ):
            self._paint(results)
        self._last_cost = perf_counter() - start

    def _on_news(self) -> None:
        if not self._shown_data:
            self._paint_within(_GATHER if self.running else 0)
        elif not self._loading and (self._alarm is None or not self.running):  # a loading page has enough to do
            self._paint_within(self._progress_delay() if self.running else 0)

    def _progress_delay(self) -> float:
        """Repaints of work in progress take turns, and at most a fifth of the loop's time between them."""
        now = perf_counter()
        turn = max(now, Runner._painting_until)
        Runner._painting_until = min(turn + 5 * self._last_cost, now + 3)
        return max(_INTERVAL, turn - now)

    def _paint_within(self, delay: float) -> None:
        with self._alarm_lock:
            if self._alarm and self._alarm.when <= monotonic() + delay:
                return
            if self._alarm:
                self._alarm.cancel()
            self._alarm = self.clock.later(delay, self._on_alarm)

    def _drop_alarm(self) -> None:
        with self._alarm_lock:
            if self._alarm:
                self._alarm.cancel()
            self._alarm = None

    def _on_alarm(self) -> None:
        self._drop_alarm()
        if self.clock.unattended and not self._loading:
            self.stop()
        else:
            self.paint()
