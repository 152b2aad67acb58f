"""LaTeX to MathML, which browsers draw with no script, font or network."""

import html
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

from .sanitiser import MATH_ATTRIBUTES, MATH_TAGS

_ROOT = re.compile(r"\\sqrt\{([^{}]*)\}")
_HTML_TAG = re.compile(r"</?[a-zA-Z][a-zA-Z0-9]*([\s/][^<>]*)?>")


def _bracketed_root(root: re.Match[str]) -> str:
    """A browser with no mathematical font draws no radical at all."""
    return r"\text{√}" + (root[1] if len(root[1]) == 1 else f"({root[1]})")


def _check(element: ElementTree.Element) -> None:
    text = element.text or ""
    if element.tag == "mi" and re.fullmatch(r"\\[a-zA-Z]+", text):
        raise ValueError(f"unknown command {text}")
    if _HTML_TAG.search(text):
        raise ValueError("HTML is not allowed in it")
    for name in sorted(({element.tag} - MATH_TAGS) | (set(element.attrib) - MATH_ATTRIBUTES)):
        raise ValueError(f"{name} is not allowed in it")


def mathml(latex: str, block: bool = False) -> str:
    """Or a `ValueError` that says why there is none."""
    try:
        tree = convert_to_element(_ROOT.sub(_bracketed_root, latex), display="block" if block else "inline")
    except Exception as error:  # the converter's errors have no common base, and only their names say anything
        words = re.sub(r"(?<=.)([A-Z])", r" \1", type(error).__name__.removesuffix("Error"))
        raise ValueError(words.lower()) from None
    for element in tree.iter():
        element.text = element.text and html.unescape(element.text)  # the converter spells signs as entities
        _check(element)
    return ElementTree.tostring(tree, encoding="unicode", short_empty_elements=False)
