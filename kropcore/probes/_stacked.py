"""Several vectors of one length in one table."""

import numpy as np
import pandas as pd

from .._checks import Array
from ._codebook import envelope


def lanes(**vectors: Array) -> pd.DataFrame:
    """The `envelope` of each vector, under its name in the column `lane`."""
    return pd.concat([envelope(v, 256).assign(lane=name) for name, v in vectors.items()], ignore_index=True)


def cosine(a: Array, b: Array) -> float:
    """Measure the similarity of two vectors. Unlike `kc.cosine`, it takes no batch and checks nothing.

    Parameters
    ----------
    a, b : ndarray, shape (N,)
        The vectors.

    Returns
    -------
    float
        Their cosine, or 0 if either is all zeros.
    """
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1))
