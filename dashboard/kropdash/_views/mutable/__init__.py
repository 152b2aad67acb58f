"""The Mutable view: one overwrite phase by phase, and overwriting over many trials."""
