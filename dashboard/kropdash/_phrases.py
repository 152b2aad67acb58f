"""Numbers and names as they read in a plot or a sentence."""


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def plain(number: float) -> float:
    """A whole number as an int, which is written without ".0"."""
    return int(number) if number % 1 == 0 and abs(number) < 1e18 else number


def percent(share: float, digits: int = 0) -> str:
    """Only all reads as 100%, and only none as 0%. A share near either gets more decimals."""
    for decimals in range(digits, 4):
        if not (0 < share < 1 and round(100 * share, decimals) in (0, 100)):
            return f"{share:.{decimals}%}"
    return "over 99.999%" if share > 0.5 else "under 0.001%"


def shorten(text: str, length: int = 22) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def format_seconds(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 9.995e-4 else (1e3, "ms") if seconds < 0.9995 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"
