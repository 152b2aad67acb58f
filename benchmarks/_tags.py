"""Multi-label data in the text format of the Extreme Classification Repository, and its measure."""

import gzip
from typing import NamedTuple

import numpy as np
import torch

RANKS = (1, 3, 5)


class Tags(NamedTuple):
    features: torch.Tensor
    """Each row has length 1."""
    labels: torch.Tensor
    """0 or 1."""

    def split(self, seed, share=0.2):
        """A part to fit on, and a part to tune on."""
        order = np.random.default_rng(seed).permutation(len(self.labels))
        held = round(share * len(order))
        return [Tags(self.features[part], self.labels[part]) for part in (order[held:], order[:held])]


def read_tags(path):
    """A line `rows features labels`, and then `label,label feature:value …`. Both are held dense."""
    opener = gzip.open if str(path).endswith(".gz") else open
    number = 1
    try:
        with opener(path, "rt", encoding="utf-8-sig") as file:
            first, *lines = file.read().splitlines()
        if any(line.lower().startswith("@relation") for line in (first, *lines)):
            raise SystemExit(
                f"{path} is an ARFF file. This script takes the text form that docs/reference/results.md describes."
            )
        rows, width, count = map(int, first.split())
        if len(lines) < rows or any(line.strip() for line in lines[rows:]):
            raise ValueError(f"it promises {rows} rows, and {len(lines)} follow")
        if 4 * rows * (width + count) > 2**32:
            raise ValueError("the set would take over 4 GiB as dense arrays")
        features = np.zeros((rows, width), np.float32)
        labels = np.zeros((rows, count), np.float32)
        for number, line in enumerate(lines[:rows], 2):
            _read_row(line, features[number - 2], labels[number - 2])
    except OSError as error:
        raise SystemExit(f"Cannot read {path}: {error}") from None
    except (ValueError, IndexError, EOFError) as error:
        raise SystemExit(f"{path}, line {number}: this is not the repository's format ({error}).") from None
    return Tags(torch.nn.functional.normalize(torch.from_numpy(features)), torch.from_numpy(labels))


def _read_row(line, features, labels):
    for word in line.replace(",", " ").split():
        place, is_feature, value = word.partition(":")
        if not place.isdigit():
            raise ValueError(f"{word!r} has no index")
        (features if is_feature else labels)[int(place)] = float(value) if is_feature else 1


def precision(scores, labels):
    """At each of `RANKS`, in percent: the share of the best-scoring labels that are true."""
    hits = labels.gather(1, scores.topk(min(max(RANKS), labels.shape[1])).indices)
    return [100 * hits[:, :rank].sum(1).mean().item() / rank for rank in RANKS]
