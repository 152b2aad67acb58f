"""The figures in docs/reference/results.md: python benchmarks/beyond.py [PART ...]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from time import perf_counter

import numpy as np
import pandas as pd
from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore import experiments as ex
from kropcore.experiments._stopping import checkpoints, should_stop_early

SEED = 20261221  # the decoder and the weights were tuned on seed 1 alone


def table(rows, by, measure="retrieval_rate"):
    print(ex.rates(rows).pivot_table(measure, "codebook", by).round(3), end="\n\n", flush=True)


def codebooks():
    names = list(kc.CODEBOOKS)
    success = ex.rates(ex.capacity(names, 10, 32, 1000, SEED)).set_index("codebook").success_rate
    print(success.to_string())
    report("golay's success less normal's, K = 10, M = 32", success.golay - success.normal, "", at_least=0)
    for K in (10, 12, 15, 18, 20):
        u = np.random.default_rng(0).normal(size=2**K)
        t = race({name: partial(kc.codebook(name, K).cleanup, u) for name in ("krop", "golay")})
        report(f"golay's cleanup time against krop's, K = {K}", t["golay"] / t["krop"], "x", at_most=1.3)
    table(
        ex.capacity(names, 10, 32, 300, SEED, binding=["hrr", "map"], keys=["normal", "unitary"]), ["binding", "keys"]
    )
    table(ex.capacity(names, 10, 32, 300, SEED, values=["uniform", "zipf", "same"]), "values")
    print(pd.concat({name: kc.probes.flatness(kc.codebook(name, 10), 1024) for name in names}).round(2))


def theory():
    for name in ("normal", "golay", "krop"):
        rows = pd.concat(
            ex.capacity(name, K, [2 ** (K - j) for j in range(2, 8)], 2 ** (17 - K), SEED) for K in range(8, 13)
        )
        gap = max(abs(p.retrieval_rate - kc.theory.retrieval_rate(p.K, p.M)) for p in ex.rates(rows).itertuples())
        report(f"largest gap from theory, {name}, K = 8..12", gap, "", at_most=0.03 if name == "normal" else None)
    for name in ("golay", "krop"):
        print(name, "for 32 pairs:", kc.theory.required_K(32, name))


def _trial(options, trial):
    with threadpool_limits(1):
        return ex.capacity(trials=[trial], seed=SEED, read="joint", **options).retrieval_rate[0] == 1


def whole(**options):
    """In how many of 30 trials the joint read gets every pair right."""
    with ProcessPoolExecutor() as pool:
        return int(sum(pool.map(partial(_trial, options), range(30))))


def joint():
    for K, M in ((10, 128), (12, 384)):
        report(f"golay read whole, K = {K}, M = {M}", whole(codebook="golay", K=K, M=M), "of 30", at_least=29)
    for damping in (0, 0.2):
        report(f"krop read whole, K = 10, M = 64, damping {damping}", whole(K=10, M=64, damping=damping), "of 30")
    memory = kc.Memory(kc.codebook("golay", 10), read="joint", keys="normal", among="rows")
    memory.update({f"k{i}": f"v{i}" for i in range(128)})
    report(
        "one joint read, K = 10, M = 128", race({"read": lambda: memory.copy().read_all()}, 3)["read"], "s", at_most=1
    )
    for weights, M in (("equal", 110), ("tapered", 300), ("tapered", 600)):
        memory, truth = (
            kc.Memory(memory.book, SEED, read="joint", weights=weights, keys="normal", among="rows"),
            {f"k{i}": f"v{i}" for i in range(M)},
        )
        memory.update(truth)
        levels = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]
        held = [noise for noise in levels if kc.probes.recall(memory.damaged(noise=noise), truth).right.all()]
        report(f"most noise survived, {M} {weights} pairs, K = 10", max(held, default=0), "trace lengths")


def record():
    """Climb until fewer than 29 of 30 trials are read whole."""
    for K, weights, M, step in (
        (10, "equal", 128, 4),
        (12, "equal", 448, 16),
        (10, "tapered", 560, 16),
        (12, "tapered", 1920, 64),
    ):
        while (count := whole(codebook="golay", K=K, M=M, weights=weights)) >= 29:
            report(f"K = {K}, {weights}: M = {M} read whole in {count} of 30", M * K / 2**K, "bits")
            M += step
        print(f"K = {K}, {weights}: M = {M} fails, with {count} of 30", flush=True)


def noise():
    """Climb until fewer than 27 of 30 trials are read whole."""
    for channel, M, step, target in (
        ({"noise": 0.3}, 132, 4, 132),
        ({"noise": 0.1}, 250, 8, 250),
        ({"noise": 0.03}, 385, 12, 385),
        ({"bits": 1}, 32, 4, None),
        ({"bits": 2}, 96, 8, None),
        ({"bits": 4}, 232, 8, None),
        ({"bits": 8}, 496, 16, None),
    ):
        counts = {}
        while (count := whole(codebook="golay", K=10, M=M, weights="matched", **channel)) >= 27:
            counts[M] = count
            M += step
        held = max(counts, default=0)
        share = held / kc.theory.shannon_limit(10, **channel)
        detail = f"{share:.0%} of the limit; {counts | {M: count}}"
        report(f"matched weights, {channel}", held, "pairs", at_least=target, detail=detail)


def overwrites():
    for name, K, M in (
        ("krop", 10, 48),
        ("krop", 10, 80),
        ("krop", 10, 112),
        *(("golay", 10, M) for M in (96, 144, 160)),
    ):
        for read in ("single", "joint"):
            start = perf_counter()
            rates = ex.mutable("cleanup", name, K, M, 30, 5, SEED, read=read).groupby("step").retrieval_rate.mean()
            detail = f"from {rates[0]:.2f}; {1000 * (perf_counter() - start) / 155:.3g} ms a step"
            report(f"{name}, K = {K}, M = {M}, {read}: after 30 overwrites", rates[30], "", detail=detail)


def _resampled(rows, count, rng):
    """500 experiments of `count` trials from a long run. Each gets a K of its own, which keeps them apart."""
    picks = rng.integers(len(rows[0]), size=500 * count)
    K, trial = np.divmod(np.arange(len(picks)), count)
    return [each.iloc[picks].assign(K=K, trial=trial) for each in rows]


def _stopped(trials):
    rates, M, read = trials.retrieval_rate.to_numpy(), trials.M.iloc[0], trials.read.iloc[0]
    stops = (count for count in checkpoints(len(rates)) if should_stop_early(rates[:count], M, read))
    return trials[: next(stops, len(rates))]


def intervals():
    """How often the 95% intervals hold the result of a long run: with the early stop on, and of `compare`."""
    rng = np.random.default_rng(SEED)
    bands, differences = [], []
    for read, trials, loads in (("single", 4000, (4, 8, 12, 16, 24, 32, 64)), ("joint", 1000, (24, 40, 42, 48, 64))):
        for M in loads:
            rows = [ex.capacity(name, 8, M, trials, SEED, read=read) for name in ("krop", "golay")]
            for whole_run, each in zip(rows, _resampled(rows, 30, rng), strict=True):
                found = ex.rates(pd.concat(_stopped(run) for _, run in each.groupby("K")))
                for of in ("success", "retrieval"):
                    rate, low, high = ex.rates(whole_run)[f"{of}_rate"][0], found[f"{of}_low"], found[f"{of}_high"]
                    bands.append((of, read, ((low <= rate) & (rate <= high)).mean()))
            for count, of in product((2, 5, 30), ("retrieval_rate", "success")):
                truth = ex.compare(*rows, of).difference[0]
                found = ex.compare(*_resampled(rows, count, rng), of)
                differences.append((of, read, ((found.low <= truth) & (truth <= found.high)).mean()))
    for found in (bands, differences):
        print(
            pd.DataFrame(found, columns=["of", "read", "covered"]).groupby(["of", "read"]).agg(["mean", "min"]).round(3)
        )


def angles():
    def rates(K, **how):
        rows = ex.capacity(K=K, M=2**K // 32, trials=2**20 // 2**K, seed=SEED, binding=["hrr", "map"], **how)
        return rows.groupby("binding").retrieval_rate.mean()

    for K in (8, 10, 12):
        constants = {angle: rates(K, angle=angle) for angle in (0.43, 0.44, 0.45, 0.46, 0.47, 0.48, 0.49)}
        best = max(constants, key=lambda angle: constants[angle].min())
        thetas = kc.optimize_angles(K, "both")
        found = {"paper": rates(K), f"all {best}": constants[best], "optimised": rates(K, thetas=thetas)}
        print(f"K = {K}: {np.degrees(thetas).round(1)}")
        print(pd.DataFrame(found | {"golay": rates(K, codebook="golay")}).round(3))
        report(
            "the worse rate, less the best constant's", found["optimised"].min() - constants[best].min(), "", at_least=0
        )


if __name__ == "__main__":
    machine()
    with threadpool_limits(1):
        for part in (codebooks, theory, joint, record, noise, overwrites, angles, intervals):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
