"""The codebooks. `Codebook` checks input, each kind supplies the mathematics, and the registry finds it by name."""

from .base import Codebook, check_shape, unchecked
from .candidates import Subset
from .dense import Given, codebook_from
from .golay import ScatteredGolay, block_signs, scattering
from .kronecker import UnprunedKrop
from .laws import check_codebook
from .registry import BUILT_IN, CODEBOOKS, adopt, codebook, is_registered, register, spectral_path_of
