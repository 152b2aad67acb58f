"""The codebooks. `Codebook` checks input, each kind supplies the mathematics, and the registry finds it by name."""

from .base import Codebook
from .given import Given, codebook_from
from .kronecker import UnprunedKrop
from .registry import BUILT_IN, CODEBOOKS, adopt, codebook, is_registered, register
from .spectral import spectral_path_of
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
    "is_registered",
    "register",
    "spectral_path_of",
]
