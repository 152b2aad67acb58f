"""All that a folder of lessons may put on the page. Teachers swap folders, so none is trusted."""

import nh3
from markupsafe import Markup

MATH_TAGS = frozenset(
    {"math", "mi", "mn", "mo", "mtext", "mspace", "mrow", "mstyle", "mpadded", "mphantom", "menclose"}
    | {"mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover", "mtable", "mtr", "mtd"}
)
MATH_ATTRIBUTES = frozenset(
    {"xmlns", "display", "displaystyle", "scriptlevel", "mathvariant", "mathsize", "mathcolor", "mathbackground"}
    | {"form", "fence", "separator", "stretchy", "largeop", "movablelimits", "accent", "accentunder", "linebreak"}
    | {"width", "height", "depth", "voffset", "lspace", "rspace", "minsize", "maxsize", "linethickness", "notation"}
    | {"columnalign", "columnlines", "columnspacing", "rowlines", "rowspacing", "border-color"}
)
_PLAIN_TAGS = {"p", "br", "hr", "em", "strong", "code", "pre", "blockquote", "ul", "li", "div"}
_TABLE_TAGS = {"table", "thead", "tbody", "tr", "th", "td"}
_ATTRIBUTES = {
    "a": {"href", "title"},
    "img": {"src", "alt", "title", "data-part"},
    "ol": {"start"},
    "span": {"aria-description"},
    "button": {"value"},
} | {name: set(MATH_ATTRIBUTES) for name in MATH_TAGS}


def _no_data_links(_tag: str, attribute: str, value: str) -> str | None:
    return None if attribute == "href" and value.lstrip().lower().startswith("data:") else value


_CLEANER = nh3.Cleaner(
    tags={*_PLAIN_TAGS, *_TABLE_TAGS, *_ATTRIBUTES, *(f"h{level}" for level in range(1, 7))},
    attributes=_ATTRIBUTES | {"*": set()},
    allowed_classes={"span": {"term"}, "button": {"link"}},
    tag_attribute_values={"span": {"tabindex": {"0"}}, "button": {"type": {"button"}, "data-act": {"open"}}},
    url_schemes={"http", "https", "mailto", "data"},
    attribute_filter=_no_data_links,
)


def sanitised(html: str) -> Markup:
    return Markup(_CLEANER.clean(html))
