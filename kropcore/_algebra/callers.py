"""What the code that has written an operator can have meant by it: a symbol's, or an array's."""

import linecache
import re
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, NamedTuple


class Caller(NamedTuple):
    means_symbols: bool
    is_certain: bool


OWN_CODE = Caller(means_symbols=True, is_certain=True)
ARRAY_LIBRARY = Caller(means_symbols=False, is_certain=True)

_ARRAY_LIBRARIES = {"numpy", "scipy", "pandas", "xarray", "sklearn", "matplotlib", "mpl_toolkits"}
_OURS = {"kropcore", "kropdash"}
_SCRIPTS = {"__main__", "__mp_main__"}
_SITE_FOLDERS = {"site-packages", "dist-packages"}
_IMPORT = re.compile(r"\s*(from|import)\s+([\w., ]+,\s*)?krop(core|dash)\b")
_known: dict[tuple[str, str], Caller] = {}


def caller_at(frame: FrameType) -> Caller:
    module, path = str(frame.f_globals.get("__name__")), frame.f_code.co_filename
    if (module, path) not in _known:
        _known[module, path] = _judge(module, Path(path), frame.f_globals)
    return _known[module, path]


def _judge(module: str, path: Path, names: dict[str, Any]) -> Caller:
    package = module.partition(".")[0]
    if package in _ARRAY_LIBRARIES:
        return ARRAY_LIBRARY
    if package in _OURS | _SCRIPTS or _imports_krop(path, names):
        return OWN_CODE
    # Other installed code may mean either. Each guess below is the one that released programs rest on.
    if _SITE_FOLDERS & set(path.parts):
        return Caller(means_symbols=False, is_certain=False)
    return Caller(means_symbols=True, is_certain=not _is_in_an_install_record(module, path))


def _imports_krop(path: Path, names: dict[str, Any]) -> bool:
    """Its names tell of an import by way of another module, and its text of one inside a function."""
    return any(map(_is_ours, list(names.values()))) or any(map(_IMPORT.match, linecache.getlines(str(path), names)))


def _is_ours(value: Any) -> bool:
    """Whether it is one of krop's modules, classes or functions."""
    try:
        name = object.__getattribute__(value, "__name__" if isinstance(value, ModuleType) else "__module__")
    except AttributeError:
        return False
    return isinstance(name, str) and name.partition(".")[0] in _OURS


def _is_in_an_install_record(module: str, path: Path) -> bool:
    """Whether an installer put that file there, as `pip install --target` does in any folder."""
    depth = module.count(".") + (path.stem == "__init__")
    try:
        folder = path.parents[depth]
        entry = f"{path.relative_to(folder).as_posix()},".encode()
        records = (record.read_bytes() for record in folder.glob("*.dist-info/RECORD"))
        return any(line.startswith(entry) for record in records for line in record.splitlines())
    except (IndexError, OSError):
        return False
