VERSION = "0.3.0"
"""The version of krop."""
