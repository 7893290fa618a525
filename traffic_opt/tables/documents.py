"""JSON and XML, parsed within limits. Counting comes first: a parsed file takes many times its size."""

import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import decode_text
from traffic_opt.settings.site import Site
from traffic_opt.tables.grid import too_many
from traffic_opt.tables.limits import check_count

if TYPE_CHECKING:
    from lxml import etree

MAX_JSON_DEPTH = 64
MAX_XML_DEPTH = 256  # libxml2's own
_NESTING = "levels of nesting"
_ENTITIES = "it declares entities, which are not safe to read"


def parse_json(data: bytes, file: Path, site: Site) -> Any:
    """A JSON file's content. Raises `InputError` if it is damaged or too large."""
    check_count(file, "JSON values", sum(map(data.count, (b",", b"[", b"{"))))

    def each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """Of two lists of spots, the second would silently replace the first."""
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(file, None, f"an object has the key {key!r:.60} twice. Keep one of them.")
        return found

    try:
        document = json.loads(decode_text(data, file, site.encoding), object_pairs_hook=each_key_once)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(file, place, f"it is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep(file) from None
    except ValueError:
        raise InputError(file, None, "it is not valid JSON: a number is too long") from None
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(MAX_JSON_DEPTH):
        check_count(file, "entries in a list", max(map(len, level), default=0))
        held = (value for one in level for value in (one.values() if isinstance(one, dict) else one))
        level = [value for value in held if isinstance(value, dict | list)]
    if level:
        raise _too_deep(file)
    return document


def _too_deep(file: Path) -> InputError:
    return InputError(file, None, f"the JSON is nested too deeply: the limit is {MAX_JSON_DEPTH} levels")


def parse_xml(data: bytes, file: Path) -> "etree._Element":
    """The outer element. Nothing outside the file is read, and a file that declares entities is refused."""
    from lxml import etree

    check_count(file, "XML tags and attributes", sum(map(data.count, (b"<", b"=", b"&"))))
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, strip_cdata=False)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise too_many(file, _NESTING, MAX_XML_DEPTH) from None
        if b"<!ENTITY" in data:
            raise InputError(file, "DOCTYPE", _ENTITIES) from None
        raise InputError(file, f"line {error.lineno}", f"it is not valid XML: {error.msg}") from None
    doctype = getattr(root.getroottree().docinfo, "internalDTD", None)
    if doctype is not None and doctype.entities():
        raise InputError(file, "DOCTYPE", _ENTITIES)
    return root
