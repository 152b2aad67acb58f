"""Binding, unbinding and bundling."""

from .binding import bind, bundle, unbind
from .spectra import BINDINGS, HRR, KEYS, Binding, batches

__all__ = ["BINDINGS", "HRR", "KEYS", "Binding", "batches", "bind", "bundle", "unbind"]
