#!/usr/bin/env python3
"""Checks the local links of the rendered book and of the README, anchors included. It uses no network."""

import functools
import re
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parent.parent
BOOK = ROOT / "book" / "book"


class Page(HTMLParser):
    def __init__(self):
        super().__init__()
        self.links, self.anchors = [], set()

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name in ("href", "src") and value:
                self.links.append(value)
            elif name == "id":
                self.anchors.add(value)


@functools.cache
def read(path):
    """The links and the anchors of a page."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        page = Page()
        page.feed(text)
        return page.links, page.anchors
    text = re.sub(r"^```.*?^```", "", text, flags=re.S | re.M)
    headings = re.findall(r"^#+ (.*)", text, flags=re.M)
    anchors = {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
    links = re.findall(r"\]\(([^)\s]+)|^\[[^\]]+\]: *(\S+)", re.sub(r"`[^`\n]*`", "", text), flags=re.M)
    return [inline or reference for inline, reference in links], anchors


def is_broken(page, link):
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return False
    target = (page.parent / unquote(url.path)).resolve() if url.path else page
    if not target.exists():
        return True
    return bool(url.fragment) and target.suffix in (".html", ".md") and unquote(url.fragment) not in read(target)[1]


def main():
    sources = ROOT / "book" / "src"
    chapters = [path for path in sorted(sources.rglob("*.md")) if path.name != "SUMMARY.md"]
    pages, faults = [ROOT / "README.md"], []
    for chapter in chapters:
        page = (BOOK / chapter.relative_to(sources)).with_suffix(".html")
        page = page.with_name("index.html") if chapter.name == "README.md" else page
        if page.exists():
            pages.append(page)
        else:
            faults.append(f"{chapter.relative_to(ROOT)}: not rendered; is it in SUMMARY.md?")
    faults += [f"{page.relative_to(ROOT)}: {link}" for page in pages for link in read(page)[0] if is_broken(page, link)]
    print("\n".join(faults) or f"The links of {len(pages)} pages are whole.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
