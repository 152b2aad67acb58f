"""The format of a saved `Memory`: one JSON object, described in docs/reference/formats.md."""

import base64
import hashlib
import json
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from .. import _checks
from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook, Given, codebook, codebook_from, is_registered
from ..errors import FileFormatError, LimitError, ParameterError
from .files import Source, read_bytes
from .text import decode_text

FORMAT = "krop-memory"
VERSION = 4
_LEFT_OUT = {"read": "single", "weights": "equal", "among": "rows", "key_kind": "normal", "binding": "hrr"}
"""What an older file means by leaving an option out."""
_T = TypeVar("_T")

SavedMemory = dict[str, Any]
"""The fields of a file's `memory`, with the `codebook` as a `Codebook` and the `trace` as an array."""


def is_saved_memory(raw: bytes) -> bool:
    """Whether it is meant as one. It may still be damaged."""
    try:
        text = decode_text(raw).text
    except FileFormatError:
        return False
    return text.lstrip().startswith("{") and f'"{FORMAT}"' in text


def encode_memory(saved: SavedMemory) -> bytes:
    recipe = _recipe(saved["codebook"]) | {"size": saved["codebook"].size}
    content = saved | {"codebook": recipe, "trace": _spell(_checks.finite("trace", saved["trace"]))}
    raw = json.dumps({"format": FORMAT, "version": VERSION, "sha256": _checksum(content), "memory": content}).encode()
    _check_file_size(len(raw))
    return raw


def _check_file_size(nbytes: int) -> None:
    _checks.fits("This memory's file", nbytes, None, "It could not be loaded, so nothing was written.")


def _spell(numbers: Array) -> str:
    return base64.b64encode(numbers.astype(numbers.dtype.newbyteorder("<")).tobytes()).decode()


def _numbers(text: str, dtype: Any) -> Array:
    return np.frombuffer(base64.b64decode(text, validate=True), _checks.float_dtype(dtype).newbyteorder("<"))


def read_memory(source: Source, max_bytes: int | None, build: Callable[[SavedMemory], _T]) -> _T:
    """`max_bytes` limits a dense codebook. If `build` refuses a value, that is a fault of the file too."""
    content = _unwrap(read_bytes(source, _checks.MAX_BYTES))
    try:
        recipe = content["codebook"]
        N = recipe["N"] if "vectors" in recipe else _checks.length(recipe["K"], recipe.get("N"))
        trace = _checks.vectors("trace", _numbers(content["trace"], np.float64), N)
        book = _book(recipe, N, max_bytes)
        _check_lists(content, book.size)
        saved = _LEFT_OUT | {"places": range(len(content["keys"])), "rows": None, "held": None} | content
        return build(saved | {"codebook": book, "trace": trace, "intact": content.get("intact") is True})
    except (LimitError, FileFormatError):
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise FileFormatError(f"This saved memory is malformed, or from a newer krop: {error}") from None


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _matches(content: dict[str, Any], checksum: Any) -> bool:
    """JavaScript and jq write the angle 0.0 as 0, which is no edit."""
    if checksum == _checksum(content):
        return True
    try:
        book = content["codebook"]
        return checksum == _checksum(content | {"codebook": book | {"thetas": list(map(float, book["thetas"]))}})
    except (KeyError, TypeError, ValueError, OverflowError):
        return False


def _recipe(book: Codebook) -> dict[str, Any]:
    if isinstance(book, Given):
        _check_file_size(book.nbytes * 4 // 3)
        return {"N": book.N, "dtype": book.dtype.name, "names": list(book.names), "vectors": _spell(book.matrix())}
    if not is_registered(book):
        raise ParameterError(
            f"A memory on {type(book).__name__} cannot be saved: that codebook is not registered. Put @kc.register "
            "above its class."
        )
    thetas = np.asarray(book.thetas).tolist() if book.takes_angles else None
    recipe = {"name": book.name, "K": book.K, "thetas": thetas, "seed": book.seed, "dtype": book.dtype.name}
    return recipe | {"N": book.N} if book.K is None else recipe


def _book(recipe: dict[str, Any], N: int, max_bytes: int | None) -> Codebook:
    if "vectors" in recipe:
        vectors = _numbers(recipe["vectors"], recipe["dtype"]).reshape(recipe["size"], N)
        _checks.fits("This memory's codebook", vectors.nbytes, max_bytes, "Try a larger max_bytes=.")
        return codebook_from(vectors, recipe["dtype"], names=recipe["names"] or None)
    if recipe["name"] not in CODEBOOKS:
        raise FileFormatError(
            f"Unknown codebook {recipe['name']!r:.60} in this memory. If it is your own, first run or import the code "
            "that defines its class under @kc.register; if not, upgrade krop."
        )
    if recipe.get("size") == N:  # a user's own class need not take that argument
        recipe = {name: value for name, value in recipe.items() if name != "size"}
    return codebook(**recipe, max_bytes=max_bytes)


def _unwrap(raw: bytes) -> dict[str, Any]:
    """The `memory` of a file whose format, version and checksum are right."""
    if not raw.strip():
        raise FileFormatError("The file is empty, so it holds no memory.")
    try:
        document = json.loads(raw)
    except (ValueError, RecursionError):
        raise FileFormatError("This is not a saved krop memory, or it is truncated or damaged.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FileFormatError("This is not a saved krop memory. For a table of pairs, use read_pairs.")

    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise FileFormatError(
            f"This memory has format version {version}, newer than this krop reads ({VERSION}); upgrade krop."
        )
    content = document.get("memory")
    is_known = version in range(1, VERSION + 1)
    if not (is_known and isinstance(content, dict) and _matches(content, document.get("sha256"))):
        raise FileFormatError("This saved memory was damaged or edited: its checksum does not match.")
    return content


def _check_lists(content: dict[str, Any], size: int) -> None:
    words, keys, rows, held = content["vocabulary"], content["keys"], content.get("rows"), content.get("held")
    for name, texts in (("vocabulary", words), ("keys", keys)):
        if not (isinstance(texts, list) and all(type(text) is str for text in texts) and len(set(texts)) == len(texts)):
            raise ValueError(f"{name} is not a list of distinct strings")
    if rows is not None and not _are_distinct_below(rows, len(words), size):
        raise ValueError("rows does not give each word a row of its own")
    if held is not None and not (_are_distinct_below(held, len(held), size) and set(held) <= set(rows or ())):
        raise ValueError("held is not a list of the words' rows")
    if "places" in content and not _are_distinct_below(content["places"], len(keys), 2**62):
        raise ValueError("places does not give each key a place of its own")
    if keys and not (words and held != []):
        raise ValueError("it has keys, but no words for them to hold")


def _are_distinct_below(numbers: Any, count: int, end: int) -> bool:
    usable = {number for number in numbers if type(number) is int and 0 <= number < end}
    return len(usable) == len(numbers) == count
