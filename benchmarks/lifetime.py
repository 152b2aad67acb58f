"""A step of `lifetime` against one of `mutable`, the law ln 2 / p, and the extrapolation of p."""

import math
import statistics
from time import perf_counter

import kropcore as kc
from kropcore.experiments._codebook_cache import CodebookCache
from kropcore.experiments._margins import error_rate
from kropcore.experiments._trial import finish
from kropcore.support import Setup

E = kc.experiments


def seconds_a_step(experiment, count_steps, **arguments):
    start = perf_counter()
    rows = experiment(K=10, M=16, trials=30, **arguments)
    return (perf_counter() - start) / count_steps(rows)


def speed():
    """`lifetime` runs with its defaults, so its reads of all keys count, and so do the last trials left in a batch."""
    ratios = []
    for seed in range(7):
        quick = seconds_a_step(E.lifetime, lambda rows: rows["worn_out"].sum(), seed=seed)
        slow = seconds_a_step(E.mutable, len, steps=300, seed=seed)
        ratios.append(slow / quick)
    print(f"A step takes {quick * 1e6:.1f} µs against {slow * 1e6:.1f} µs.")
    print(f"lifetime is {statistics.median(ratios):.1f} times as fast ({min(ratios):.1f} to {max(ratios):.1f}).")


def wrong_share(codebook, K, M, reads):
    return 1 - E.capacity(codebook, K, M, trials=reads // M, seed=1)["retrieval_rate"].mean()


def law():
    print("codebook, M: first mistake (interval), ln 2 / p, worn out")
    for codebook, loads in (("krop", (8, 12, 16, 24, 32)), ("golay", (24, 32, 40))):
        for point in E.lifetimes(E.lifetime(codebook, M=loads, trials=200, steps=30_000)).itertuples():
            predicted = math.log(2) / wrong_share(codebook, 10, point.M, 10**6)
            interval = f"{point.first_mistake_low:.0f} to {point.first_mistake_high:.0f}"
            print(
                f"{codebook}, {point.M}: {point.first_mistake:.0f} ({interval}), {predicted:.0f}, {point.worn_out:.0f}"
            )


def extrapolation():
    print("K, M: p from 30,000 reads, least and most of five seeds, and counted in 3 million")
    for K, M in ((9, 2), (10, 4), (10, 6), (11, 8), (11, 12), (12, 16), (12, 24), (13, 40)):
        found = [finish(error_rate(Setup(K=K, M=M, seed=seed), 30_000, CodebookCache())) for seed in range(2, 7)]
        print(f"{K}, {M}: {min(found):.1e} to {max(found):.1e}, {wrong_share('krop', K, M, 3 * 10**6):.1e}")


if __name__ == "__main__":
    speed()
    law()
    extrapolation()
