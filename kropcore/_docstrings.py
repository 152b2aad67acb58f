"""The text of the parameters that many public functions share, written once.

In a docstring, a line such as `{K, seed}` stands for the entries of those names, and `{other keywords}` for those of
every parameter that the docstring does not name. The defaults are taken from the function's signature.
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

_F = TypeVar("_F", bound=Callable[..., Any])
_PLACEHOLDER = re.compile(r"^( *)\{([\w, ]+)\}$", re.M)
_OTHERS = "other keywords"
_WIDTH = 112


def _default(parameter: inspect.Parameter) -> str:
    if parameter.default is parameter.empty:
        return ""
    if parameter.default is None or parameter.default == ():
        return ", optional"
    spelled = parameter.default.__name__ if isinstance(parameter.default, type) else repr(parameter.default)
    return ", default " + spelled.replace("'", '"')


@cache
def _wrapped(text: str) -> str:
    """This runs as krop is imported, and most texts serve many functions."""
    return textwrap.indent(textwrap.fill(text, _WIDTH, break_on_hyphens=False), "    ")


class SharedDocs:
    """A decorator that fills in a docstring. `entries` has the type and the text of each parameter, by name."""

    def __init__(self, entries: Mapping[str, tuple[str, str]]) -> None:
        self._entries = dict(entries)

    def extended(self, entries: Mapping[str, tuple[str, str]]) -> "SharedDocs":
        return SharedDocs(self._entries | dict(entries))

    def text(self, name: str) -> str:
        return self._entries[name][1]

    def __call__(self, function: _F) -> _F:
        text = function.__doc__ or ""  # python -OO drops docstrings
        parameters = inspect.signature(function).parameters
        named = {name for _, names in _PLACEHOLDER.findall(text) for name in names.split(", ")}
        named |= set(re.findall(r"^ *(\w+) : ", text, re.M))

        def fill(match: re.Match[str]) -> str:
            indent, listed = match.groups()
            names = [name for name in parameters if name not in named] if listed == _OTHERS else listed.split(", ")
            return textwrap.indent("\n".join(self._entry(parameters[name]) for name in names), indent)

        function.__doc__ = _PLACEHOLDER.sub(fill, text)
        return function

    def _entry(self, parameter: inspect.Parameter) -> str:
        kind, text = self._entries[parameter.name]
        name = f"**{parameter.name}" if parameter.kind is parameter.VAR_KEYWORD else parameter.name
        heading = f"{name} : {kind}{_default(parameter)}" if kind else name
        return f"{heading}\n{_wrapped(text)}"


shared_docs = SharedDocs(
    {
        "K": ("int", "A vector has N = 2^K numbers. K can be from 1 to 26."),
        "N": ("int", "How many numbers a vector has."),
        "M": ("int", "The number of pairs stored."),
        "seed": ("int", "The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results."),
        "book": ("Codebook", "A codebook, as `kc.codebook` makes it."),
        "thetas": ("array_like, shape (K,)", "The angles of a krop codebook in radians, the innermost factor's first."),
        "i": ("int", "The index of a row of the codebook, from 0."),
        "a": ("array_like, shape (..., N)", "One vector, or a batch of them."),
        "b": ("array_like, shape (..., N)", "Another vector or batch. The two batches broadcast."),
        "u": ("array_like, shape (..., N)", "A noisy vector, or a batch of them."),
        "temperature": ("float", "Above 0. The lower it is, the more the best row alone counts."),
        "binding": (
            '{"hrr", "map"}',
            'How a key is bound to a value. "hrr" is circular convolution, as in the paper, and "map" multiplies '
            "entry by entry.",
        ),
        "noise": ("float", "Before the read, the trace gets Gaussian noise of this many times its own length."),
        "bits": ("int", "Each entry of the trace is rounded to this many bits, from 1 to 16, after any noise."),
        "damping": (
            "float",
            "The share of its old beliefs that the joint read keeps in each round, from 0 to 0.95. By default it is "
            "0 for normal, binary and golay, and 0.2 for other codebooks, on which the read would otherwise swing.",
        ),
        "max_bytes": ("int", "The most memory that a matrix may take, in bytes. The default is 2 GiB."),
        "memory": ("Memory", "The memory to look into. It is not changed."),
        "truth": ("mapping of str to str", "The value that each key should have."),
        "bins": ("int", "The most runs into which the vector is cut."),
    }
)
