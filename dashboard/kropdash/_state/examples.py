"""The expressions that Compose offers."""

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
