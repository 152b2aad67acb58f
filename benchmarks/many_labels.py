"""How a training step grows with the number of labels, on synthetic ones: python benchmarks/many_labels.py

The network is tagging.py's, with Adam. Each case runs in a process of its own, for its peak memory.
"""

import json
import resource
import statistics
import subprocess
import sys
import time

import psutil
import torch
from _heads import Head, network
from _measure import machine

FEATURES = 512
N = 256
BATCH = 32
BYTES_PER_LABEL = {"full": 4 * 4 * 512 + 1000, "normal": 2 * 4 * N + 1000, "golay": 1000}  # roughly


def peak():
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # Linux gives it in KiB


def train(kind, labels, steps):
    model = network(FEATURES, Head(kind, N, labels))
    optimizer = torch.optim.Adam(model.parameters(), fused=True)
    for _ in range(steps):
        features = torch.randn(BATCH, FEATURES)
        truth = torch.randint(labels, (BATCH,))
        start = time.perf_counter()
        optimizer.zero_grad()
        torch.nn.functional.cross_entropy(model(features), truth).backward()
        optimizer.step()
        yield time.perf_counter() - start


def one_case(kind, labels):
    list(train(kind, N + 1, 1))  # loads what the libraries need
    before = peak()
    seconds = list(train(kind, labels, 6))
    print(json.dumps([statistics.median(seconds[1:]), peak() - before]))


def cell(kind, labels):
    if BYTES_PER_LABEL[kind] * labels > 0.85 * psutil.virtual_memory().available:
        return "does not fit"
    seconds, nbytes = json.loads(subprocess.check_output([sys.executable, __file__, kind, str(labels)]))
    return f"{1e3 * seconds:,.0f} ms, {nbytes / 1e6:,.0f} MB"


def main():
    machine()
    print("| labels | " + " | ".join(BYTES_PER_LABEL) + " |\n" + "|---" * 4 + "|")
    for power in (12, 14, 16, 18, 20):
        print(f"| 2^{power} | " + " | ".join(cell(kind, 2**power) for kind in BYTES_PER_LABEL) + " |", flush=True)


if __name__ == "__main__":
    one_case(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main()
