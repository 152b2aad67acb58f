"""Tasks whose trials meet the same keys become one task, which draws the keys once."""

from collections.abc import Iterable
from typing import Any

from kropcore.support import sharing_keys

from .tasks import Priority, Task
from .trials import run_trials

Merged = dict[Task, tuple[Task, int]]
"""For each task that has been merged: the task in its place, and where its own outcome is in that one's value."""


def merge(tasks: Iterable[Task]) -> Merged:
    """What the opening sentence waits for stays by itself."""
    tasks = [task for task in tasks if task.function is run_trials]
    urgent = {task for task in tasks if task.priority == Priority.FIRST}
    specs: dict[Task, Any] = {task: task.args[0] for task in tasks if task not in urgent}
    by_unit = {spec.unit: task for task, spec in specs.items()}
    merged: Merged = {}
    for group in sharing_keys(by_unit):
        members = [by_unit[unit] for unit in group]
        arguments = tuple(specs[task] for task in members)
        cost, priority = sum(task.cost for task in members), min(task.priority for task in members)
        together = Task(run_trials, arguments, cost, members[0].nbytes, priority)
        merged |= {task: (together, place) for place, task in enumerate(members)}
    return merged
