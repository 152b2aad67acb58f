"""A class opens the link in the same second, against bare_page.py: python benchmarks/arrivals.py [visitors ...]

The visitors are scripts that fetch the page and its scripts and open the websocket. They are spread over the views,
and one in three has a seed of their own, for which nothing is cached.
"""

import asyncio
import sys
import time

import psutil
from _measure import machine, report
from _servers import bare_server, idle_server

from kropdash._views import VIEW_CLASSES
from visitor import Visitor


def query(number):
    views = list(VIEW_CLASSES)
    view = views[(number + number // len(views)) % len(views)]  # so that every view meets own seeds too
    return f"view={view}&seed={0 if number % 3 else number + 1}"


async def arrive(visitor, link, delay):
    """When the page was live, with all that the server had for it, and when its sentence was computed."""
    await asyncio.sleep(delay)
    await visitor.enter(link, scripts=True)
    await visitor.until(lambda: visitor.live)
    served = time.monotonic()
    await visitor.until(lambda: visitor.has_results)
    return served, time.monotonic()


async def crowd(server, count):
    process = psutil.Process(server.process.pid)
    visitors = [Visitor(server.port) for _ in range(count)]
    start = time.monotonic()
    arrivals = (arrive(visitor, query(number), number / count) for number, visitor in enumerate(visitors))
    everyone = asyncio.gather(*arrivals, return_exceptions=True)
    memory = 0
    while not everyone.done():
        memory = max(memory, process.memory_info().rss)
        await asyncio.sleep(0.1)

    times = [outcome for outcome in everyone.result() if isinstance(outcome, tuple)]
    dropped = count - len(times) + sum(visitor.dropped for visitor in visitors)
    for visitor in visitors:
        visitor.leave()
    served, answered = (max(column) - start for column in zip(*times, strict=True))
    return served, answered, dropped, memory


def main(counts):
    machine()
    for count in counts:
        with bare_server() as bare:
            asyncio.run(crowd(bare, 1))
            base = asyncio.run(crowd(bare, count))[0]
        with idle_server() as krop:
            served, answered, dropped, memory = asyncio.run(crowd(krop, count))
            errors = krop.log.count("Traceback")
        detail = f"{served:.1f} s against {base:.1f} s"
        report(f"{count} arrive: the last page is served", served / base, "x", at_most=1.5, detail=detail)
        report(f"{count} arrive: the last sentence is computed", answered / base, "x", detail=f"{answered:.1f} s")
        report(f"{count} arrive: dropped, or errors", dropped + errors, "", at_most=0)
        report(f"{count} arrive: peak server memory", memory / 1e9, "GB", at_most=1.5)


if __name__ == "__main__":
    main([int(count) for count in sys.argv[1:]] or [30, 100])
