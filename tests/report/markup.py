"""Reading the page without a browser."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

_VOID = ("meta", "link", "input", "img", "br")


@dataclass
class Element:
    tag: str
    attributes: dict[str, str | None]
    children: list["Element | str"] = field(default_factory=list)

    @property
    def text(self) -> str:
        parts = (child if isinstance(child, str) else child.text for child in self.children)
        return " ".join(" ".join(parts).split())

    @property
    def classes(self) -> list[str]:
        return (self.attributes.get("class") or "").split()

    @property
    def details(self) -> list[str]:
        return self.attributes["aria-label"].split("\n")

    def all(self, tag: str | None = None) -> list["Element"]:
        inside = [child for child in self.children if isinstance(child, Element)]
        return [found for child in inside for found in (child, *child.all()) if tag in (None, found.tag)]

    def find(self, value: str, attribute: str = "id") -> "Element | None":
        return next((found for found in self.all() if found.attributes.get(attribute) == value), None)

    def bars(self, member: str, kind: str) -> list["Element"]:
        return [bar for bar in self.find(member, "data-member").all("b") if kind in bar.classes]

    def table(self, section: str) -> list[list[str]]:
        (body,) = self.find(section).all("tbody")
        return [[cell.text for cell in row.all("td")] for row in body.all("tr")]


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs))
        self.open[-1].children.append(element)
        if tag not in _VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(text: str) -> Element:
    """Fails on a tag that is left open."""
    parser = _Parser()
    parser.feed(text)
    (root,) = parser.open
    return root
