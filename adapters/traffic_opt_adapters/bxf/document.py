"""An XML file, parsed safely, with its text kept for editing."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from lxml import etree

from traffic_opt.api import InputError, unicode_encoding
from traffic_opt.tables import parse_xml

Element = etree._Element

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_PROLOG = re.compile(r"\ufeff?\s*(<\?xml\s[^>]*>)?")


@lru_cache(maxsize=4096)
def local_name(tag: object) -> str:
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def name_of(element: Element) -> str:
    """The name without its namespace; blank for a comment."""
    return local_name(element.tag)


def attribute(element: Element | None, name: str) -> str:
    """In any case, since some exporters capitalize the schema's names."""
    pairs = () if element is None else element.items()
    return next((str(value).strip() for key, value in pairs if key.lower() == name.lower()), "")


def is_true(text: str) -> bool:
    return text.lower() in ("true", "1")


def text_of(element: Element | None) -> str:
    if element is None:
        return ""
    return (str(element.xpath("string()")) if len(element) else element.text or "").strip()


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        if element is None:
            return None
        # A parent has few children, and lxml's own matching costs more to set up than looking at them all.
        for one in element:
            if local_name(one.tag) == name:
                element = one
                break
        else:
            return None
    return element


def parent_of(element: Element) -> Element:
    parent = element.getparent()
    return element if parent is None else parent


def _encoding(data: bytes) -> str:
    """A codec that keeps the byte-order mark as a character, so that it is written back."""
    found = unicode_encoding(data)
    if found in ("utf-16", "utf-32"):
        return found + ("-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be")
    if found == "utf-8" and (declared := _DECLARED.match(data)):
        name = declared[1].decode()
        # .NET declares UTF-16 for any text that it built in memory, however that is saved.
        return found if name.lower().startswith("utf-16") else name
    return found.removesuffix("-sig")


class Document:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self.encoding = path, _encoding(data)
        try:
            self.text = data.decode(self.encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"the text is not {self.encoding}. Name its encoding in the XML declaration."
            raise InputError(path, f"line {line}", cause) from None
        except (LookupError, UnicodeError):
            raise InputError(path, "line 1", f"{self.encoding!r} is not a known encoding") from None
        self.root = self._parse()

    def _parse(self) -> Element:
        body = _PROLOG.sub(lambda prolog: "\n" * prolog[0].count("\n"), self.text, count=1)
        return parse_xml(body.encode(errors="replace"), self.path)

    def fault(self, element: Element, cause: str) -> InputError:
        """Many files are one long line, so the place also counts events."""
        place = f"line {element.sourceline}"
        around = {element, *element.iterancestors()}
        for number, data in enumerate(self.root.iter("{*}EventData"), 1):
            if data in around:
                place += f", event {number}"
                break
        return InputError(self.path, place, cause)

    @contextmanager
    def reading(self, element: Element) -> Iterator[None]:
        """Gives a ValueError the element's place."""
        try:
            yield
        except ValueError as error:
            raise self.fault(element, str(error)) from None

    def encode(self, text: str) -> bytes:
        return text.encode(self.encoding, "xmlcharrefreplace")
