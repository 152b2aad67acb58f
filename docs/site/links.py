"""Checks a built site: its inner links lead somewhere, and its pages load nothing from another host."""

from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors = set()
        self.links = []
        """Where a reader can go."""
        self.resources = []
        """What the browser loads by itself."""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.anchors.add(attributes.get("id"))
        if address := attributes.get("href") or attributes.get("src"):
            (self.links if tag == "a" else self.resources).append(address)


def faults_in(site):
    """A sentence for each fault."""
    site = site.resolve()
    pages = {path: Page(path) for path in site.rglob("*.html")}
    faults = []
    for path, page in pages.items():
        name = path.relative_to(site).as_posix()
        for address in dict.fromkeys(page.links + page.resources):
            parts = urlsplit(address)
            target = (path.parent / unquote(parts.path)).resolve() if parts.path else path
            if parts.netloc and address in page.resources:
                faults.append(f"{name} loads {address} from another host.")
            elif parts.scheme or parts.netloc:
                continue
            elif not (target.is_file() and target.is_relative_to(site)):
                faults.append(f"{name} links to {address}, which is not in the site.")
            elif parts.fragment and target in pages and unquote(parts.fragment) not in pages[target].anchors:
                faults.append(f"{name} links to {address}, but that page has no such section.")
    return faults
