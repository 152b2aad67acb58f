"""The Tour view, with its lessons and their pictures."""
