"""The parts that views and the page are built from."""
