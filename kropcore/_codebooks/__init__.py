"""The codebooks. `Codebook` checks input, each kind supplies the mathematics, and the registry finds it by name."""

from .base import Codebook
from .fusing import fused_of
from .given import Given, codebook_from
from .kronecker import UnprunedKrop
from .registry import BUILT_IN, CODEBOOKS, adopt, codebook, is_registered, register
from .stack import block_signs
from .subset import Subset

__all__ = [
    "BUILT_IN",
    "CODEBOOKS",
    "Codebook",
    "Given",
    "Subset",
    "UnprunedKrop",
    "adopt",
    "block_signs",
    "codebook",
    "codebook_from",
    "fused_of",
    "is_registered",
    "register",
]
