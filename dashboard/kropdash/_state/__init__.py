"""One visitor's settings, and their spelling in a link."""
