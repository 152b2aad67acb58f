"""Who goes next, and when a view is painted. Nothing here reads a clock, takes a lock or changes a job.

Work runs in short slices. A free core goes to the request that has had the least time, so a new request starts at once
and huge ones share what is left. Memory cannot be taken back from a job, so it is handed out with room to spare.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from .jobs import Job, Request
from .tasks import Priority, Stage

SLICE_SECONDS = 0.05
PARTIAL_SECONDS = 0.3
"""Between the partial results of a task."""
FRESH_SECONDS = 0.15
"""A request that has had less is fresh, and need not wait for a core."""
SUMMARY_SHARE = 0.2
"""Until a request's opening sentence is known, only this share of the time that it has used counts against it."""
ARRIVAL_SECONDS = 0.25
"""Long work pauses this long for a visitor's page to be built, since Python runs one thread at a time."""
TINY_BYTES = 2**22
"""A job that holds no more never waits for memory, and makes no other wait."""

GRACE_SECONDS = 0.15
"""Quick work replaces the old picture directly; after this long, the picture is cleared."""
GATHER_SECONDS = 0.05
"""The first points wait this long for others."""
_REPAINT_SECONDS = 0.35
_PAINTING_SHARE = 0.1
_LONGEST_REPAINT_SECONDS = 3.0


def job_order(request: Request, job: Job) -> tuple[Priority, Stage, Priority, float]:
    """Of a request's jobs, the least goes first. Once all are rough, the opening sentence's is sharpened first."""
    priority = request.priorities[job]
    stage = min(job.stage, Stage.TRANSITION) if priority == Priority.FIRST else job.stage
    return max(priority, Priority.USUAL), stage, priority, job.task.cost


def counted_seconds(request: Request) -> float:
    """The time that it has used. That of its next job is added, or asking again would jump the queue."""
    spent = request.spent + request.waiting[0].spent
    return SUMMARY_SHARE * spent if request.awaits_summary else spent


def distinct_next_jobs(requests: Collection[Request]) -> int:
    """The number of different things that somebody is waiting for."""
    return len({request.waiting[0] for request in requests if not request.can_wait})


class PoolState(NamedTuple):
    """The pool at one moment."""

    requests: Collection[Request]
    holders: Collection[Job]
    """The jobs that hold memory. Those that are running are among them."""
    arriving: bool = False


def _bytes(jobs: Collection[Job]) -> int:
    return sum(job.task.nbytes for job in jobs if job.task.nbytes > TINY_BYTES)


@dataclass(frozen=True)
class Policy:
    cores: int
    budget: int
    """Bytes."""

    def choose(self, state: PoolState) -> Job | None:
        """The job that gets the next slice; None if nothing may start."""
        running = sum(job.running for job in state.holders)
        wanted = distinct_next_jobs(state.requests)
        for request in sorted(state.requests, key=counted_seconds):
            if running < self._cores_for(request, wanted, state.arriving) and (job := self._next_job(request, state)):
                return job
        return None

    def _cores_for(self, request: Request, wanted: int, arriving: bool) -> int:
        """It may start a slice while fewer than this are running."""
        if request.can_wait:
            return 0 if wanted or arriving else 1
        fresh = counted_seconds(request) <= FRESH_SECONDS
        if arriving:
            return int(fresh)
        for_pages = int(wanted > max(self.cores, 2))  # a crowd needs a core for its pages
        return max(self.cores - for_pages, 1) + fresh

    def _next_job(self, request: Request, state: PoolState) -> Job | None:
        """Its first job in line that is not running, and that has or can get its memory."""
        own = [job for job in state.holders if request.priorities.get(job, Priority.IDLE) != Priority.IDLE]
        running = [job for job in state.holders if job.running and job in request.priorities]
        if any(job.task.alone for job in running):
            return None
        for job in request.waiting:
            if job.running or not (job in state.holders or self._has_room(job, own, state.holders)):
                continue
            is_early = request.priorities[job] == Priority.IDLE and not request.can_wait
            is_early |= request.waiting[0].stage == Stage.ROUGH < job.stage
            return None if is_early or (job.task.alone and running) else job
        return None

    def _has_room(self, job: Job, own: Collection[Job], holders: Collection[Job]) -> bool:
        """A request takes half of the budget at most, or one job. Light jobs get a quarter, whatever others hold."""
        needed = job.task.nbytes
        if needed <= TINY_BYTES:
            return True
        if _bytes(own) and _bytes(own) + needed > self.budget // 2:
            return False
        quarter = self.budget // 4
        heavy = _bytes([other for other in holders if other.task.nbytes > quarter])
        light = _bytes(holders) - heavy
        if needed > quarter:
            return not heavy or heavy + needed <= self.budget
        return light + needed <= max(self.budget - heavy, quarter)


class RepaintPacer:
    """Repaints of work in progress take turns, and a tenth of the event loop's time between them."""

    def __init__(self) -> None:
        self._taken_until = 0.0

    def delay(self, now: float, cost: float) -> float:
        """Book a repaint that takes `cost` seconds. Returns how long it must wait."""
        start = max(now, self._taken_until)
        self._taken_until = min(start + cost / _PAINTING_SHARE, now + _LONGEST_REPAINT_SECONDS)
        return max(_REPAINT_SECONDS, start - now)
