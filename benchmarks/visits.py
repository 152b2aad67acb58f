"""Whether the server's memory levels off over many short visits: python benchmarks/visits.py [visits]

Each visitor opens a view with settings and a seed of their own, moves K once, and leaves within two seconds.
"""

import asyncio
import contextlib
import random
import sys
from urllib.parse import urlencode

import numpy as np
import psutil
from _measure import machine, report
from _servers import idle_server

import kropcore as kc
from visitor import Visitor

VIEWS = (
    "overview",
    "tour",
    "codebook",
    "steps",
    "angles",
    "timing",
    "capacity",
    "sizing",
    "mutable",
    "words",
    "compose",
)
AT_ONCE = 6
STAY_SECONDS = 2
PARTS = 12


def mixed_settings(rng):
    settings = {"view": rng.choice(VIEWS), "K": rng.randint(4, 15), "M": 2 ** rng.randint(1, 8)}
    settings |= {"codebook": rng.choice(list(kc.CODEBOOKS)), "seed": rng.randrange(10**6), "page": rng.randint(1, 13)}
    return settings | rng.choice([{}, {}, {"read": "joint"}, {"noise": 0.3}, {"angle": rng.random()}])


async def visit(port, rng):
    visitor = Visitor(port)
    await visitor.enter(urlencode(mixed_settings(rng)))
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(STAY_SECONDS):
            await visitor.until(lambda: visitor.has_results)
            await visitor.act("K", rng.randint(3, 11))
            await visitor.until(lambda: visitor.has_results)
    visitor.leave()


async def memory_after_each(server, visits):
    process, numbers, megabytes = psutil.Process(server.process.pid), iter(range(visits)), []

    async def one_after_another():
        for number in numbers:
            await visit(server.port, random.Random(number))
            megabytes.append(process.memory_info().rss / 1e6)
            if len(megabytes) % (visits // PARTS) == 0:
                print(f"after {len(megabytes):,} visits: {megabytes[-1]:,.0f} MB", flush=True)

    await asyncio.gather(*(one_after_another() for _ in range(AT_ONCE)))
    return np.array(megabytes)


def main(visits=3000):
    machine()
    with idle_server() as server:
        megabytes = asyncio.run(memory_after_each(server, visits))
        _, middle, last = map(np.median, np.array_split(megabytes, 3))
        report("memory in the last third of the visits, against the middle third", last / middle, "x", at_most=1.05)
        report("peak server memory", megabytes.max() / 1000, "GB", at_most=1.1)
        report("errors", server.log.count("Traceback"), "", at_most=0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
