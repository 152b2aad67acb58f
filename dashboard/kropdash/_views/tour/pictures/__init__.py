"""The live pictures of the tour. A lesson's header names one of `PICTURES`."""

from .base import SLIDERS, STAGES, Picture, Reading, Rows
from .cost import Cost, Kronecker, Levels
from .factors import Halving, Orthogonal
from .rivals import Rivals
from .shifts import Shifts, Unshifts
from .trials import Angles, Capacity, Joint, Margins, Overwriting, Spectrum
from .vectors import Analogy, Binding, Bundling, Cleanup, Noise, Similarity

PICTURES: dict[str, type[Picture]] = {
    kind.__name__.lower(): kind
    for kind in (
        *(Similarity, Shifts, Unshifts, Binding, Bundling, Noise, Cleanup),
        *(Cost, Halving, Orthogonal, Levels, Kronecker, Rivals, Spectrum, Angles),
        *(Margins, Capacity, Overwriting, Joint, Analogy),
    )
}
