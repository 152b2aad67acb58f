"""The reference page of a module: an autodoc entry for each name in its `__all__`."""

import inspect
from importlib import import_module

# The headings of a long page, each with the modules whose names stand under it. The longest match counts.
SECTIONS = {
    "kropcore": {
        "Codebooks": ("._codebooks", "._transform.angles", ".experiments"),
        "Vectors": ("._algebra",),
        "Memories": ("._memories", "._formats"),
        "Symbols": ("._algebra.symbols", "._algebra.vocabulary"),
        "Other functions": ("",),
        "Errors and warnings": (".errors",),
    },
    "kropcore.experiments": {
        "Experiments": ("",),
        "Summaries": ("._summaries", "._comparison"),
        "Sweeps": ("._sweep", "._folder", "._pieces"),
        "Streams": ("._stream",),
    },
    "kropdash": {"The dashboard and its settings": ("",), "Views": ("._views",)},
}
_WITH_MEMBERS = "   :members:\n   :inherited-members: Viewer, Layoutable, Parameterized, _OnlyForShow\n"


def heading(text, underline):
    return f"{text}\n{underline * len(text)}\n"


def entry(module, name, thing):
    path = f"{module}.{name}"
    if name.startswith("stream_"):  # its parameters are those of its twin
        return f".. autofunction:: {path}(...)\n"
    if not inspect.isclass(thing):
        return f".. autofunction:: {path}\n"
    if issubclass(thing, Exception):
        return f".. autoexception:: {path}\n   :show-inheritance:\n"
    is_a_view = any(base.__name__ == "View" for base in thing.__mro__[1:])
    return f".. autoclass:: {path}\n" + (
        "" if is_a_view else _WITH_MEMBERS if module == "kropdash" else "   :members:\n"
    )


def public_callables(module):
    imported = import_module(module)
    things = {name: getattr(imported, name) for name in sorted(imported.__all__, key=str.lower)}
    return {name: thing for name, thing in things.items() if callable(thing)}


def section_of(thing, module):
    home = "._stream" if thing.__name__.startswith("stream_") else thing.__module__.removeprefix(module)
    titles = {start: title for title, starts in SECTIONS[module].items() for start in starts if home.startswith(start)}
    return titles[max(titles, key=len)]


def page_of(module):
    if module not in SECTIONS:
        return f"{heading(module, '=')}\n.. automodule:: {module}\n   :members:\n"
    entries = {title: [] for title in SECTIONS[module]}
    if module == "kropdash":  # users meet this class only through its subclasses, so it is not in `__all__`
        entries["Views"].append(f".. autoclass:: kropdash._views.View\n{_WITH_MEMBERS}")
    for name, thing in public_callables(module).items():
        title = section_of(thing, module)
        entries[title].append(entry(module, name, thing))

    parts = [heading(module, "="), f".. automodule:: {module}\n"]
    for title, listed in entries.items():
        parts += [heading(title, "-"), *listed]
    return "\n".join(parts)
