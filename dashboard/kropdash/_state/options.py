"""The control of each trial option. Its parameter, link key, `hide` name and menu all come from here."""

from typing import Any, NamedTuple

import param

from kropcore.support import DEFAULTS, MOST_BITS, OPTIONS


class Control(NamedTuple):
    label: str
    names: dict[Any, str]
    """How the menu shows a value, where that is not the value itself."""
    stops: tuple[Any, ...] = ()
    """Of a number: the values that the menu offers."""
    bounds: tuple[float, float] | None = None
    """Of a number: how far a link can take it."""


OPTION_CONTROLS = {
    "read": Control("Read", {"single": "single: key by key", "joint": "joint: all at once"}),
    "weights": Control("Weights of the pairs", {}),
    "binding": Control("Binding", {"hrr": "HRR: convolution", "map": "MAP: element-wise"}),
    "keys": Control("Keys", {}),
    "values": Control("Values", {"zipf": "zipf: a few are common", "same": "all the same"}),
    "noise": Control("Noise, in lengths of the trace", {0.0: "none"}, (0.0, 0.01, 0.03, 0.1, 0.3, 1.0), (0, 4)),
    "bits": Control("Bits for each entry", {None: "full precision"}, (None, 1, 2, 3, 4, 6, 8, 12, 16), (1, MOST_BITS)),
}


def option_parameter(name: str) -> param.Parameter:
    option, control = OPTIONS[name], OPTION_CONTROLS[name]
    if option.choices:
        return param.Selector(objects=list(option.choices), doc=option.help)
    kind = param.Integer if option.kind is int else param.Number
    return kind(DEFAULTS[name], bounds=control.bounds, doc=option.help)
