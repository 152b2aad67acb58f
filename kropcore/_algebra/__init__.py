"""Binding, unbinding and bundling."""
