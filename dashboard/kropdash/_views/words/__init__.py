"""The Words view, and the background work behind it."""
