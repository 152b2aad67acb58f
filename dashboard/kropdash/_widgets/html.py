"""HTML from Python. Whatever is not `Markup` is escaped on its way in."""

from typing import Any

from markupsafe import Markup, escape

_EMPTY = {"input", "br"}


def _content(child: Any) -> str:
    if isinstance(child, Markup):
        return child
    if child is None or child is False:
        return ""
    if isinstance(child, list | tuple):
        return "".join(map(_content, child))
    return str(escape(child))


def _attribute(name: str, value: Any) -> str:
    if value is None:
        return ""
    name = name.rstrip("_").replace("_", "-")
    if name.startswith("aria-") and isinstance(value, bool):
        value = str(value).lower()
    if value is False:
        return ""
    return f" {name}" if value is True else f' {name}="{escape(value)}"'


def tag(selector: str, *children: Any, **attributes: Any) -> Markup:
    """An element, from a name and classes such as "p.caption". None and False are left out."""
    name, *classes = selector.split(".")
    name = name or "div"
    attributes = {"class": " ".join(classes) or None} | attributes
    opening = f"<{name}{''.join(map(_attribute, attributes, attributes.values()))}>"
    return Markup(opening if name in _EMPTY else f"{opening}{_content(children)}</{name}>")


def text(kind: str, content: Any) -> Markup:
    """A block of text in one of the classes of css/text.css; nothing, if it is empty."""
    return tag(f".{kind}", content) if content else Markup()


def warnings(lines: list[str]) -> Markup:
    return tag(".warning", [tag("p", line) for line in lines], role="alert") if lines else Markup()


def offer(words: str, button: Any) -> Markup:
    """A note, with a button that acts on it."""
    return tag(".warning.offer", tag("p", words), button, role="alert")


def dropdown(label: str, entries: list[Any]) -> Markup:
    """A button that opens a short list of others. js/menus.js works it."""
    opener = tag("button.quiet.opener", label, type="button", aria_expanded=False)
    return tag(".dropdown", opener, tag(".entries", entries))
