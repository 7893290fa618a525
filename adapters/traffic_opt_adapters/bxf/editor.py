"""Edits to a document's text by element. A serializer would respell tags; this leaves the rest alone."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from traffic_opt_adapters.bxf.document import Document, Element, child, name_of, text_of

_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_MARKUP = re.compile(
    rf"""<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|<!(?:[^>\["']|{_QUOTED})*+[>\[]"""
    rf"""|(?P<closing></[^>]*+>)|(?P<opening><(?:[^>"']++|{_QUOTED})*+>)""",
    re.DOTALL,
)
_QUOTES = {'"': "&quot;", "'": "&apos;"}
_ATTRIBUTE = re.compile(rf"\s+([^\s=]+)\s*=\s*({_QUOTED})")


@dataclass
class Span:
    start: int
    content: int
    close: int
    end: int


def qualified(like: Element, name: str) -> str:
    """A tag name with the prefix of another element."""
    return f"{like.prefix}:{name}" if like.prefix else name


def markup(like: Element, name: str, inner: str, attributes: str = "") -> str:
    return f"<{qualified(like, name)}{attributes}>{inner}</{qualified(like, name)}>"


class _Spans(dict[Element, Span]):
    """Where each element is in the text. Few are ever edited, so each is worked out when it is asked for."""

    def __init__(self, document: Document) -> None:
        self._text = document.text
        self._tags = [match for match in _MARKUP.finditer(document.text) if match.lastgroup]
        openings = [index for index, tag in enumerate(self._tags) if tag.lastgroup == "opening"]
        self._opening_of = dict(zip(document.root.iter(etree.Element), openings, strict=True))

    def __missing__(self, element: Element) -> Span:
        index = self._opening_of[element]
        start, content = self._tags[index].span()
        close = end = content
        if not self._text.endswith("/>", start, content):
            # Its closing tag follows that of its last child, or else its own opening tag.
            last = next(element.iterchildren(etree.Element, reversed=True), None)
            after = content if last is None else self[last].end
            close, end = self._tags[bisect_left(self._tags, after, index, key=re.Match.start)].span()
        self[element] = Span(start, content, close, end)
        return self[element]


class Editor:
    def __init__(self, document: Document) -> None:
        self.text = document.text
        self.spans = _Spans(document)
        self._edits: list[tuple[int, int, str]] = []

    def put(self, start: int, end: int, text: str) -> None:
        self._edits.append((start, end, text))

    def take(self, start: int, end: int) -> str:
        """A stretch of the text with its edits made, which are then forgotten."""
        inside = [edit for edit in self._edits if start <= edit[0] < end and edit[1] <= end]
        self._edits = [edit for edit in self._edits if not (start <= edit[0] < end and edit[1] <= end)]
        parts = []
        for begin, stop, text in sorted(inside, key=lambda edit: edit[:2]):
            if begin >= start:  # or it was an edit to something that is replaced whole
                parts += [self.text[start:begin], text]
                start = stop
        return "".join(parts) + self.text[start:end]

    def lift(self, element: Element) -> str:
        return self.take(self.spans[element].start, self.spans[element].end)

    def indent(self, element: Element) -> str:
        start = end = self.spans[element].start
        while start and self.text[start - 1] in " \t\r\n":
            start -= 1
        return self.text[start:end]

    def replace(self, element: Element, text: str) -> None:
        self.put(self.spans[element].start, self.spans[element].end, text)

    def remove(self, element: Element) -> None:
        self.put(self.spans[element].start - len(self.indent(element)), self.spans[element].end, "")

    def add_after(self, element: Element, text: str) -> None:
        self.put(self.spans[element].end, self.spans[element].end, self.indent(element) + text)

    def set_text(self, element: Element, text: str) -> None:
        span = self.spans[element]
        if text_of(element) == text:
            return
        if span.close == span.end:
            self.put(span.end - 2, span.end, f">{escape(text)}</{qualified(element, name_of(element))}>")
        else:
            self.put(span.content, span.close, escape(text))

    def set_child(self, parent: Element, name: str, text: str, after: tuple[str, ...]) -> None:
        """Set a child's text, or with none remove it. A new child follows the siblings named in `after`."""
        if (element := child(parent, name)) is None:
            if text and (earlier := [one for one in parent if name_of(one) in after]):
                self.add_after(earlier[-1], markup(parent, name, escape(text)))
        elif text:
            self.set_text(element, text)
        else:
            self.remove(element)

    def set_attribute(self, element: Element, name: str, value: str, *, keep: bool = False) -> None:
        """With `keep`, a value that is there stays."""
        span = self.spans[element]
        for match in _ATTRIBUTE.finditer(self.text, span.start, span.content):
            if match[1] == name:
                if not keep:
                    self.put(match.start(2) + 1, match.end(2) - 1, escape(value, _QUOTES))
                return
        end = span.content - (2 if span.close == span.end else 1)
        self.put(end, end, f" {name}={quoteattr(value)}")

    def rename(self, element: Element, name: str) -> None:
        span, old = self.spans[element], qualified(element, name_of(element))
        for start in (span.start + 1, span.close + 2):
            self.put(start, start + len(old), qualified(element, name))
