"""Tasks whose trials meet the same keys become one task, which draws the keys once."""

from collections.abc import Iterable
from typing import Any

from kropcore.support import Run

from .tasks import Priority, Task
from .trials import run_trials

Merged = dict[Task, tuple[Task, int]]
"""For each task that has been merged: the task in its place, and where its own outcome is in that one's value."""


def merge(tasks: Iterable[Task]) -> Merged:
    """What the opening sentence waits for stays by itself."""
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
