"""The live pictures of the tour. A lesson's header names one of `PICTURES`."""

from .base import Picture, Reading, Rows
from .cost import Cost, Kronecker
from .trials import Capacity, Joint, Overwriting, Spectrum
from .vectors import Binding, Bundling, Cleanup, Noise, Similarity

PICTURES: dict[str, type[Picture]] = {
    kind.__name__.lower(): kind
    for kind in (Similarity, Binding, Bundling, Noise, Cleanup, Cost, Kronecker, Spectrum, Capacity, Overwriting, Joint)
}

__all__ = ["PICTURES", "Picture", "Reading", "Rows"]
