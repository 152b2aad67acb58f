"""A teacher leads 100 students, on loopback: python benchmarks/leading.py [students]

A step lasts until a student's screen has the teacher's link. The students are scripts on the server's own machine.
"""

import asyncio
import re
import sys
import time

import numpy as np
from _measure import machine, report
from _servers import cpu_seconds, idle_server

from visitor import Visitor


async def join(port, token, key=""):
    visitor = Visitor(port)
    await visitor.enter("view=tour")
    await visitor.act("class", {"token": token, "key": key, "address": f"http://localhost:{port}/", "came": "again"})
    return visitor


async def arrival_times(teacher, students, start):
    async def arrival(student):
        await student.until(lambda: student.link == teacher.link)
        return time.monotonic() - start

    return await asyncio.gather(*map(arrival, students))


async def step(teacher, students, act, value):
    """The time in which it reaches 95% of the screens."""
    start = time.monotonic()
    await teacher.act(act, value)
    return np.percentile(await arrival_times(teacher, students or [teacher], start), 95)


async def finished(visitors):
    for visitor in visitors:
        await visitor.until(lambda visitor=visitor: 'aria-busy="true"' not in visitor.parts["html"])


async def cpu_of_a_new_seed(server, teacher, students, seed):
    before = cpu_seconds(server)
    await step(teacher, students, "seed number", seed)
    await finished([teacher, *students])
    return cpu_seconds(server) - before


async def lead(server, count):
    teacher = await join(server.port, "teacher", re.search(r"teacher=([\w-]+)", server.log)[1])
    await teacher.act("lead", "")
    students = [await join(server.port, str(number)) for number in range(count)]

    start = time.monotonic()
    await asyncio.gather(*(student.act(f"choice {1 + number % 3}", "") for number, student in enumerate(students)))
    await asyncio.wait_for(teacher.until(lambda: f"{count} of {count} have" in teacher.parts["html"]), 30)
    report(f"{count} votes at once, until the teacher has them all", time.monotonic() - start, "s")

    steps = [("page", str(page)) for page in (2, 4, 5, 7, 9)]
    steps += [("view", view) for view in ("words", "steps", "mutable", "overview", "capacity")]
    times = []
    for act, value in steps:
        times.append(await step(teacher, students, act, value))
        await finished([teacher, *students])
    detail = f"median {np.median(times):.2f}; " + ", ".join(
        f"{v} {t:.1f}" for (_, v), t in zip(steps, times, strict=True)
    )
    report("a step to 95% of the screens, the slowest", max(times), "s", at_most=1.5, detail=detail)

    await teacher.act("view", "words")
    for M in range(2, 32):
        await teacher.act("M number", M)
        await asyncio.sleep(0.06)
    behind = max(await arrival_times(teacher, students, time.monotonic()))
    report("from the end of a drag through 30 stops to the last screen", behind, "s", at_most=1.5)

    await step(teacher, students, "view", "capacity")
    await finished([teacher, *students])
    together = await cpu_of_a_new_seed(server, teacher, students, 1)
    for student in students:
        student.leave()
    await asyncio.sleep(2)
    alone = await cpu_of_a_new_seed(server, teacher, [], 2)
    detail = f"{together:.1f} s against {alone:.1f} s"
    report("server CPU for Capacity with a new seed, against the teacher alone", together / alone, "x", detail=detail)
    teacher.leave()


def lead_a_class(count=100):
    with idle_server("--class", "--max-visitors", str(count + 1)) as server:
        asyncio.run(lead(server, count))
        report("errors", server.log.count("Traceback"), "", at_most=0)


if __name__ == "__main__":
    machine()
    lead_a_class(*map(int, sys.argv[1:]))
