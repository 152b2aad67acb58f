"""The table that Words opens on."""

from importlib.resources import files

import kropcore as kc

with files("kropdash").joinpath("data/capitals.csv").open("rb") as _file:
    _pairs = kc.read_pairs(_file, encoding="utf-8")  # type: ignore[arg-type]
CAPITALS = tuple(_pairs)
"""(country, capital), the better known first. Some whose capital is disputed or moving are left out."""


def numbered_pair(number: int) -> tuple[str, str]:
    """From 0. Past the last capital, the names are made up."""
    return CAPITALS[number] if number < len(CAPITALS) else (f"Country {number + 1}", f"City {number + 1}")
