"""Timing leaves out what other programs take. The machine here is simulated, so nothing is really timed."""

from functools import cache

import pytest

from kropcore.experiments import _stopwatch


class Machine:
    """It runs our thread for 3 ms, and then each of the `others` for as long."""

    def __init__(self, others, tick):
        self.others, self.tick, self.own = others, tick, 0.0

    def work(self, seconds):
        self.own += seconds

    def wall(self):
        return self.own + self.own // 3e-3 * 3e-3 * self.others

    def thread(self):
        self.work(1e-6)
        return self.own // self.tick * self.tick


@pytest.mark.parametrize("tick", [1e-7, 1 / 64])
@pytest.mark.parametrize("seconds", [2e-5, 4e-4, 4e-3, 0.012, 0.1])
def test_other_programs_do_not_count(seconds, tick, monkeypatch):
    machine = Machine(3, tick)
    monkeypatch.setattr(_stopwatch, "perf_counter", machine.wall)
    monkeypatch.setattr(_stopwatch, "thread_time", machine.thread)
    monkeypatch.setattr(_stopwatch, "_tick", cache(_stopwatch._tick.__wrapped__))
    assert _stopwatch._tick() == pytest.approx(max(tick, 1e-6), rel=0.2)
    assert _stopwatch.measure(lambda: machine.work(seconds), False)[0] == pytest.approx(seconds, rel=0.25)
    if seconds > 3e-3:
        assert _stopwatch.measure(lambda: machine.work(seconds), may_wait=True)[0] > 3 * seconds
