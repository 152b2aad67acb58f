"""One output for each label, against N outputs and a codebook: python benchmarks/tagging.py TRAIN TEST

Every choice is made on a fifth of the training set. A seed sets that fifth, the codebook and the network's start.
docs/reference/results.md has the results, and says where to get data.
"""

import argparse
import copy
import time

import numpy as np
import torch
from _heads import Head, network
from _measure import machine
from _tags import precision, read_tags

PENALTIES = (0.1, 0.3, 1, 3, 10, 30)
RATES = (1e-3, 3e-3)
MOST_EPOCHS = 30
PATIENCE = 3
BATCH = 128


def fit_ridge(data, head, penalties):
    """For each penalty, a function from features to scores."""
    mean = data.features.mean(0)
    centred = data.features - mean
    targets = head.encode(data.labels)
    gram = centred.T @ centred
    moments = centred.T @ targets
    for penalty in penalties:
        weights = torch.linalg.solve(gram + penalty * torch.eye(len(gram)), moments)
        yield lambda features, weights=weights: head((features - mean) @ weights + targets.mean(0))


def ridge(train, head, seed, _tuned):
    """The model, its number of parameters, and the seconds of its last fit, which is on all of `train`."""
    fitting, held = train.split(seed)
    marks = [sum(precision(model(held.features), held.labels)) for model in fit_ridge(fitting, head, PENALTIES)]
    start = time.perf_counter()
    (model,) = fit_ridge(train, head, [PENALTIES[np.argmax(marks)]])
    return model, (train.features.shape[1] + 1) * head.N, time.perf_counter() - start


def fit_network(fitting, held, head, rate, seed):
    """The best epoch's mark and network, and the seconds that training took. The loss is softmax cross-entropy."""
    torch.manual_seed(seed)
    model = network(fitting.features.shape[1], head)
    optimizer = torch.optim.Adam(model.parameters(), rate, fused=True)
    shares = fitting.labels / fitting.labels.sum(1, keepdim=True).clamp(min=1)
    marks = []
    start = time.perf_counter()
    while len(marks) < MOST_EPOCHS and (not marks or len(marks) - np.argmax(marks) <= PATIENCE):
        model.train()
        for batch in torch.randperm(len(shares)).split(BATCH):
            optimizer.zero_grad()
            torch.nn.functional.cross_entropy(model(fitting.features[batch]), shares[batch]).backward()
            optimizer.step()
        with torch.no_grad():
            marks.append(sum(precision(model.eval()(held.features), held.labels)))
        if marks[-1] == max(marks):
            best = copy.deepcopy(model)
    return max(marks), best, time.perf_counter() - start


def small_network(train, head, seed, tuned):
    """As `ridge`. The first seed chooses the learning rate, and leaves it in `tuned` for the others."""
    fitting, held = train.split(seed)
    fits = {rate: fit_network(fitting, held, head, rate, seed) for rate in tuned or RATES}
    tuned[:] = [max(fits, key=lambda rate: fits[rate][0])]
    _, model, seconds = fits[tuned[0]]
    return model, sum(parameter.numel() for parameter in model.parameters()), seconds


def contenders(labels, sizes):
    enough = 1 << (labels - 1).bit_length()
    sizes = sizes or [N for N in (32, 64, 128, 256, 512) if labels > N][-3:]
    return [("full", labels), *((kind, N) for N in sizes for kind in ("golay", "normal")), ("krop", enough)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train")
    parser.add_argument("test")
    parser.add_argument("--sizes", type=int, nargs="+", choices=[2**K for K in range(1, 15)], metavar="N")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    train = read_tags(options.train)
    test = read_tags(options.test)
    if [part.shape[1] for part in train] != [part.shape[1] for part in test]:
        raise SystemExit("The two files differ in their numbers of features or labels.")

    machine()
    labels = train.labels.shape[1]
    print("| model | outputs | N | P@1 | P@3 | P@5 | parameters | seconds |\n" + "|---" * 8 + "|")
    for name, learn in (("ridge", ridge), ("network", small_network)):
        for kind, N in contenders(labels, options.sizes):
            tuned = []
            runs = []
            for seed in range(options.seeds):
                model, parameters, seconds = learn(train, Head(kind, N, labels, seed), seed, tuned)
                with torch.no_grad():
                    runs.append([*precision(model(test.features), test.labels), seconds])
            first, third, fifth, seconds = np.mean(runs, axis=0)
            marks = f"{first:.1f} ± {np.std(runs, axis=0)[0]:.1f} | {third:.1f} | {fifth:.1f}"
            print(f"| {name} | {kind} | {N} | {marks} | {parameters:,} | {seconds:.2g} |", flush=True)


if __name__ == "__main__":
    main()
