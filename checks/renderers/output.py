"""Finds what built pages show, as a browser would. Nothing is fetched."""

import base64
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, unquote, urljoin, urlsplit

# Sites that need an address of their own use this one.
HOST = "site.example"
CSS_URL = re.compile(r"""url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)""")
SRCSET_URL = re.compile(r"(?:^|,)\s*(\S*[^\s,])(?:\s+[\d.]+[wx])?")
PNG_URL = re.compile(r"^data:image/png|\.png($|[?#])", re.IGNORECASE)


@dataclass(frozen=True)
class Use:
    link: str
    # It is None if the link leads nowhere.
    content: bytes | None


@dataclass
class Page:
    uses: list[Use] = field(default_factory=list)
    # A table whose columns no longer line up may keep its pictures, but it cuts its text in other places.
    cells: list[str] = field(default_factory=list)
    # The picture of each `img` element, with its alt text.
    alt_texts: list[tuple[bytes | None, str]] = field(default_factory=list)


Pages = dict[str, Page]


class Browser(HTMLParser):
    def __init__(self, root: Path, name: str) -> None:
        super().__init__()
        self.root = root
        self.base = f"https://{HOST}/{quote(name)}"
        self.page = Page()
        self.in_cell = False

    def file_at(self, url: str) -> bytes | None:
        file = self.root / unquote(urlsplit(url).path).lstrip("/")
        return file.read_bytes() if urlsplit(url).netloc == HOST and file.is_file() else None

    def show(self, link: str, base: str) -> None:
        if link.startswith("data:image/png;base64,"):
            self.page.uses.append(Use("a data URL", base64.b64decode(link.partition(",")[2])))
        elif not link.startswith("data:"):
            self.page.uses.append(Use(link, self.file_at(urljoin(base, link))))

    def read_css(self, css: str, base: str) -> None:
        for link in map("".join, CSS_URL.findall(css)):
            if PNG_URL.search(link):
                self.show(link, base)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {name: value or "" for name, value in attrs}
        if tag == "base":
            self.base = urljoin(self.base, values.get("href", ""))
        elif tag in ("td", "th"):
            self.in_cell = True
            self.page.cells.append("")
        elif tag == "link" and "stylesheet" in values.get("rel", ""):
            sheet = urljoin(self.base, values["href"])
            self.read_css((self.file_at(sheet) or b"").decode(errors="replace"), sheet)
        for name, value in values.items():
            if name == "srcset":
                for link in SRCSET_URL.findall(value):
                    self.show(link, self.base)
            elif name == "style":
                self.read_css(value, self.base)
            elif (
                (tag, name) in (("img", "src"), ("image", "xlink:href"), ("video", "poster"))
                or (name == "content" and values.get("property") == "og:image")
                or (name == "href" and PNG_URL.search(value))
            ):
                self.show(value, self.base)
                if name == "src" and self.page.uses:
                    self.page.alt_texts.append((self.page.uses[-1].content, values.get("alt", "")))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self.in_cell = False

    def handle_data(self, data: str) -> None:
        if self.lasttag == "style":
            self.read_css(data, self.base)
        elif self.in_cell:
            self.page.cells[-1] = " ".join([*self.page.cells[-1].split(), *data.split()])


def read_html(root: Path) -> Pages:
    pages = {}
    for file in sorted([*root.rglob("*.html"), *root.rglob("*.xhtml")]):
        name = file.relative_to(root).as_posix()
        browser = Browser(root, name)
        browser.feed(file.read_text(encoding="utf-8"))
        pages[name] = browser.page
    return pages
