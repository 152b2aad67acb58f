"""The table that Words opens on, and the expressions that Compose offers."""

from importlib.resources import files

import kropcore as kc

with files("kropdash").joinpath("data/capitals.csv").open("rb") as _file:
    _pairs = kc.read_pairs(_file, encoding="utf-8")  # type: ignore[arg-type]
CAPITALS = tuple(_pairs)
"""(country, capital), the better known first. Some whose capital is disputed or moving are left out."""


def numbered_pair(number: int) -> tuple[str, str]:
    """From 0. Past the last capital, the names are made up."""
    return CAPITALS[number] if number < len(CAPITALS) else (f"Country {number + 1}", f"City {number + 1}")


EXAMPLES = {
    "A record": "peru = Country * Peru + Capital * Lima + Currency * Sol\nperu * ~Capital",
    "A nested record": "dog = Name * Rex + Colour * Brown\nann = Name * Ann + Pet * dog\nann * ~Pet * ~Name",
    "A sequence": "week = Mon + Next * Tue + Next**2 * Wed + Next**3 * Thu + Next**4 * Fri\nweek * ~Next**3",
    "The dollar of Mexico": (
        "usa = Country * USA + Capital * Washington + Currency * Dollar\n"
        "mexico = Country * Mexico + Capital * MexicoCity + Currency * Peso\n"
        "Dollar * ~usa * mexico"
    ),
}
ROLES = ("Country", "Capital", "Currency", "Name", "Colour", "Pet", "Next")
