"""The XML parts of an xlsx archive, streamed within fixed limits."""

import io
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from traffic_opt.base.errors import InputError
from traffic_opt.tables.grid import MAX_CELL_CHARACTERS, too_many

MAX_INFLATED_BYTES = 256 * 2**20
MAX_INFLATION = 200  # real sheets inflate 10 to 40 times
MAX_DEPTH = 64
MAX_LISTED = 100_000
_CHUNK = 2**18

DAMAGE = (
    zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError, LookupError,
    ValueError, OverflowError,
)  # fmt: skip
"""What a damaged workbook raises, from the archive down to a cell's value."""

Attributes = dict[str, str]


class Archive:
    def __init__(self, data: bytes, file: Path) -> None:
        self.file = file
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {info.filename.replace("\\", "/").casefold(): info for info in self._zip.infolist()}
        self._room = min(MAX_INFLATED_BYTES, max(MAX_INFLATION * len(data), 8 * 2**20))

    def stream(
        self, part: str, start: Callable[[str, Attributes], None], end: Callable[[str, str], None]
    ) -> None:
        """Call `start` and `end` for each element, by local name. `end` gets the text of a leaf."""
        text, depth = "", 0

        def on_start(name: str, attributes: Attributes) -> None:
            nonlocal text, depth
            text, depth = "", depth + 1
            if depth > MAX_DEPTH:
                raise too_many(self.file, "levels of nesting", MAX_DEPTH)
            start(name.rpartition(":")[2] if ":" in name else name, attributes)

        def on_end(name: str) -> None:
            nonlocal text, depth
            end(name.rpartition(":")[2] if ":" in name else name, text)
            text, depth = "", depth - 1

        def on_text(more: str) -> None:
            nonlocal text
            text += more
            if len(text) > MAX_CELL_CHARACTERS:
                raise too_many(self.file, "characters in a cell", MAX_CELL_CHARACTERS)

        def on_doctype(*_: object) -> None:
            raise ValueError("it declares a document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = on_text, on_doctype
        with self._zip.open(self._admit(part)) as source:
            while chunk := source.read(_CHUNK):
                parser.Parse(chunk)
                if source.tell() - parser.CurrentByteIndex > 16 * _CHUNK:
                    raise ValueError("a tag does not end")
        parser.Parse(b"", True)

    def elements(self, part: str, *paths: str) -> list[tuple[str, Attributes]]:
        """The names and attributes of the elements at any of these `parent/name` paths."""
        found: list[tuple[str, Attributes]] = []
        stack = [""]

        def start(name: str, attributes: Attributes) -> None:
            if f"{stack[-1]}/{name}" in paths:
                found.append((name, {key.rpartition(":")[2]: value for key, value in attributes.items()}))
                if len(found) > MAX_LISTED:
                    raise too_many(self.file, "styles or parts", MAX_LISTED)
            stack.append(name)

        def end(name: str, text: str) -> None:
            stack.pop()

        self.stream(part, start, end)
        return found

    def _admit(self, part: str) -> zipfile.ZipInfo:
        info = self._parts.get(part.casefold())
        if info is None:
            raise ValueError(f"it has no part {part}")
        # zipfile keeps to the declared size only under these two methods.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is compressed in a way that Excel does not use")
        self._room -= info.file_size
        if self._room < 0:
            limit = f"{MAX_INFLATED_BYTES // 2**20} MB, or {MAX_INFLATION} times its size"
            raise InputError(self.file, None, f"it inflates past the limit of {limit}")
        return info
