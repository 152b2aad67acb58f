VERSION = "0.4.0"
"""The version of krop."""
