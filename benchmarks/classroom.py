"""Thirty visitors at work, on loopback: python benchmarks/classroom.py [seconds for each class] [classes]

They are spread over all views, and each moves a control every 2 to 6 seconds. One in three has a seed of their own,
and so shares no results. One is a real Chromium, which also times newcomers; one asks for a huge experiment.
Before that, one visitor is timed beside another's largest job, and a teacher leads 100 (see leading.py).
"""

import asyncio
import itertools
import random
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs

import numpy as np
import psutil
from _measure import machine, report
from _servers import idle_server
from leading import lead_a_class

import harness
from visitor import Visitor

K_SLIDER, M_FIELD = ("K", range(7, 13)), ("M", (4, 8, 12, 16, 24, 32, 48, 64))
HABITS = {
    "overview": [K_SLIDER, M_FIELD],
    "codebook": [K_SLIDER],
    "timing": [K_SLIDER],
    "capacity": [K_SLIDER, M_FIELD],
    "mutable": [K_SLIDER, M_FIELD, ("step", range(31))],
    "words": [K_SLIDER, M_FIELD],
    "steps": [("step", range(4))],
    "tour": [K_SLIDER],
    "angles": [K_SLIDER, M_FIELD],
}
LARGEST = {
    "mutable": "view=mutable&steps=1000",
    "capacity": "view=capacity&read=joint&weights=tapered",
    "angles": "view=angles",
    "words": "view=words&read=joint",
}
HUGE = list(HABITS).index("capacity")  # the visitor with the huge experiment


async def student(port, number, seconds, seated, tally):
    rng, view = random.Random(f"{number} {tally['class']}"), list(HABITS)[number % len(HABITS)]
    state = {
        "view": view,
        "seed": number if number % 3 == 0 else 0,
        "K": 10,
        "M": 16,
        "step": 0,
        "ask": f"visitor{number}",
    }
    if number == HUGE:
        state |= {"K": 15, "M": 1024, "trials": 200}
    visitor = Visitor(port)
    await visitor.enter("&".join(f"{key}={value}" for key, value in state.items()))
    await seated.wait()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        await asyncio.sleep(rng.uniform(2, 6))
        if number == HUGE:
            continue
        control, values = rng.choice(HABITS[view])
        state[control] = rng.choice([value for value in values if value != state[control]])
        start = time.monotonic()
        beat = max(4 * state["step"] - 1, 0) if view == "mutable" else state["step"]  # an overwrite has four
        act, value = {"K": ("K", state["K"] - 1), "M": ("M number", state["M"]), "step": ("step", beat)}[control]
        await asyncio.wait_for(visitor.act(act, value), 60)
        tally["update"].append(time.monotonic() - start)
        await asyncio.wait_for(visitor.until(lambda: visitor.has_results), 60)
        tally["result"].append((time.monotonic() - start, view))
        link = parse_qs(visitor.link)
        tally["mixed"] += any(link[key] != [str(value)] for key, value in state.items() if key in link)
    tally["dropped"] += visitor.dropped
    visitor.leave()


def newcomers(url, count=3, seconds=0):
    """Chromium arrives `count` times, and in between moves a slider like the rest."""
    loads, faults = [], []
    with harness.chromium() as browser:
        for _ in range(count):
            end = time.monotonic() + seconds / count
            tab = harness.Tab(browser, f"{url}?view=codebook").loaded()
            tab.until(lambda tab=tab: tab.figure("heatmap", "f.renderers[0].data_source.data.value[0].length > 1"))
            loads.append(tab.page.evaluate("performance.now()") / 1000)
            tab.page.locator(".slider-K input").focus()
            while time.monotonic() < end - 4:
                tab.page.keyboard.press(random.choice(["ArrowLeft", "ArrowRight"]))
                tab.page.wait_for_timeout(4000)
            faults += tab.faults
            tab.page.close()
    return statistics.median(loads), faults


async def one_class(server, seconds, number):
    tally = {"class": number, "update": [], "result": [], "mixed": 0, "dropped": 0, "memory": 0}
    process, seated = psutil.Process(server.process.pid), asyncio.Barrier(30)

    async def chromium():
        await seated.wait()
        return await asyncio.to_thread(newcomers, server.url, 3, seconds)

    everyone = asyncio.gather(chromium(), *(student(server.port, i, seconds, seated, tally) for i in range(29)))
    while not everyone.done():
        tally["memory"] = max(tally["memory"], process.memory_info().rss)
        await asyncio.sleep(0.5)
    return tally, *everyone.result()[0]


async def time_to_finish(port, view, seed):
    visitor, start = Visitor(port), time.monotonic()
    await visitor.enter(f"view={view}&seed={seed}")
    await visitor.until(lambda: 'aria-busy="true"' not in visitor.parts["html"])
    visitor.leave()
    return time.monotonic() - start


async def neighbours(port):
    """A default view with a new seed, alone and then beside each of the largest jobs, which has just begun."""
    seeds = itertools.count(1000)
    for view in ("overview", "capacity", "mutable", "timing"):
        alone = statistics.median([await time_to_finish(port, view, next(seeds)) for _ in range(3)])
        beside = {}
        for name, link in LARGEST.items():
            hog = Visitor(port)
            await hog.enter(f"{link}&K=15&M=1024&trials=200&seed={next(seeds)}")
            await asyncio.sleep(1.5)
            beside[name] = round(await time_to_finish(port, view, next(seeds)) / alone, 1)
            hog.leave()
            await asyncio.sleep(1)
        detail = f"{alone:.1f} s alone; {beside}"
        report(f"{view} beside one largest job, against alone", max(beside.values()), "x", at_most=3, detail=detail)


async def closing(server):
    """From closing the tab of the largest job until the server is at rest."""
    process, hog = psutil.Process(server.process.pid), Visitor(server.port)
    await hog.enter(f"{LARGEST['mutable']}&K=15&M=1024&trials=200&seed=999")
    await asyncio.sleep(3)
    hog.leave()
    start = time.monotonic()
    while await asyncio.to_thread(process.cpu_percent, 0.1) > 15:
        pass
    report("from closing a huge job's tab to a server at rest", time.monotonic() - start, "s", at_most=2)


def main(seconds=180, classes=3):
    machine()
    with idle_server() as server:
        asyncio.run(neighbours(server.port))
        asyncio.run(closing(server))
    lead_a_class()
    classroom(seconds, classes)


def classroom(seconds, classes):
    with idle_server() as server:
        process = psutil.Process(server.process.pid)
        with ThreadPoolExecutor() as pool:
            alone = pool.submit(newcomers, server.url).result()[0]
        for number in range(1, classes + 1):
            tally, crowded, faults = asyncio.run(one_class(server, seconds, number))
            print(f"class {number}: {len(tally['update'])} changes")
            update, result = (
                np.percentile(times, [50, 95]) for times in (tally["update"], [t for t, _ in tally["result"]])
            )
            report(
                "change to the updated screen, 95th percentile",
                update[1],
                "s",
                at_most=2,
                detail=f"median {update[0]:.2f}",
            )
            slowest = {view: round(statistics.median(t for t, v in tally["result"] if v == view), 1) for view in HABITS}
            report("change to the opening sentence, 95th percentile", result[1], "s", detail=f"medians {slowest}")
            detail = f"{crowded:.1f} s against {alone:.1f} s"
            report("a newcomer's first plot against an empty server", crowded / alone, "x", at_most=2.5, detail=detail)
            report("peak server memory", tally["memory"] / 1e9, "GB", at_most=1.5)
            errors = server.log.count("Traceback") + len(faults) + tally["dropped"] + tally["mixed"]
            report("errors, dropped connections, mixed states", errors, "", at_most=0)
            if seconds < 60:  # a trial run
                continue
            time.sleep(57)
            report("processor use a minute after the last tab closed", process.cpu_percent(3), "%", at_most=2)
            report("server memory then", process.memory_info().rss / 1e9, "GB")
        print(server.log[-2000:] if "Traceback" in server.log else "", end="")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
