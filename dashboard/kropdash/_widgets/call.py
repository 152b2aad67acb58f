"""The Python call that makes a view again with its present settings."""

from urllib.parse import parse_qsl

from .._state import Settings, link

_NOT_IN_A_LINK = ("table", "memory_file")


def call_that_makes(kind: type, settings: Settings) -> str:
    """A value that is too long to spell, such as a table, is left as `...` for the user to fill in."""
    name = next(base.__name__ for base in kind.__mro__ if base.__module__.startswith("kropdash."))
    own_view = name.removesuffix("View").lower() if name.endswith("View") else None
    address = link.address(settings, own_view)
    spelled = [key for key, _ in parse_qsl(address.query, keep_blank_values=True) if not (own_view and key == "view")]
    too_long = address.left_out + [key for key in _NOT_IN_A_LINK if getattr(settings, key)]
    arguments = [f"{key}={getattr(settings, key)!r}" for key in spelled] + [f"{key}=..." for key in too_long]
    return f"kropdash.{name}({', '.join(arguments)})"
