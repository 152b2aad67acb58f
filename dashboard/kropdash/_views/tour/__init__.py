"""The Tour view, its lessons and their pictures."""
