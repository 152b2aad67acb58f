"""The codebook as a PyTorch layer, and binding with gradients. This is not from the paper.

It needs the `torch` extra, and `import kropcore.nn`. It has been tested on the CPU only. Unlike the NumPy engine it
does not look for NaN, since that would make a GPU wait.
"""

from importlib.util import find_spec

if find_spec("torch") is None:
    raise ModuleNotFoundError("kropcore.nn needs PyTorch; install it, or krop's `torch` extra.", name="torch")

from ._binding import bind, unbind, unitary
from ._layer import Codebook

__all__ = ["Codebook", "bind", "unbind", "unitary"]
