"""Binding, unbinding and bundling."""

from .binding import bind, bundle, unbind
from .spectra import BINDINGS, HRR, KEYS, Binding, batches, clean_up_each, group_size

__all__ = ["BINDINGS", "HRR", "KEYS", "Binding", "batches", "bind", "bundle", "clean_up_each", "group_size", "unbind"]
