"""Editing one sheet's XML. Every other part is copied: a library would drop what it does not know."""

import io
import posixpath
import re
import zipfile
from xml.sax.saxutils import escape

from lxml import etree

from traffic_opt.tables import Cell, Sheet
from traffic_opt_adapters.spot_table.rows import NewRow, Plan

_ROW = re.compile(r"<((?:\w+:)?)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(r"<((?:\w+:)?)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
_FORMULA = re.compile(r"<((?:\w+:)?)f\b([^>]*?)(?:/>|>(.*?)</\1f>)", re.DOTALL)
_PLACE = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_RELATIVE_ROW = re.compile(r"(?<=[A-Z])\d+\b(?!\()")
_VALUE = re.compile(r"(<(?:\w+:)?v>)([^<]*)")

Cells = dict[int, tuple[str, str]]
"""Each cell's attributes, without its place, and its content."""


def edit_workbook(data: bytes, sheet: Sheet, plan: Plan) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        part = _part_of(old, sheet.name)
        for info in old.infolist():
            content = old.read(info)
            if _key(info.filename) == part:
                content = SheetEditor(content.decode(), sheet).edited(plan).encode()
            new.writestr(info, content, zipfile.ZIP_DEFLATED, compresslevel=3)
    return out.getvalue()


def _key(name: str) -> str:
    return name.replace("\\", "/").casefold()


def _part_of(archive: zipfile.ZipFile, sheet_name: str | None) -> str:
    names = {_key(name): name for name in archive.namelist()}

    def find(part: str, tag: str) -> list[etree._Element]:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        return list(etree.fromstring(archive.read(names[part]), parser).iter(f"{{*}}{tag}"))

    def target(part: str, attribute: str, ending: str) -> str:
        folder, name = posixpath.split(part)
        links = find(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        link = next(one for one in links if f"/{one.get(attribute)}".endswith(f"/{ending}"))
        return _key(posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"))

    main = target("", "Type", "officeDocument")
    listed = next(one for one in find(main, "sheet") if one.get("name") == sheet_name)
    return target(main, "Id", next(str(v) for key, v in listed.attrib.items() if str(key).endswith("}id")))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


class SheetEditor:
    def __init__(self, xml: str, sheet: Sheet) -> None:
        self.xml, self.sheet = xml, sheet
        self.rows: dict[int, re.Match[str]] = {}
        line = 0
        for row in _ROW.finditer(xml):
            line = int(place[2]) if (place := _PLACE.search(row[2])) else line + 1
            self.rows[line] = row
        self.prefix = self.rows[line][1]

    def edited(self, plan: Plan) -> str:
        parts, shift, rows = [], 0, list(self.rows.values())
        for line, old in self.rows.items():
            if line not in plan and not shift:
                parts.append(old[0] if _PLACE.search(old[2]) else self._render(NewRow(line), line))
                continue
            new = plan.get(line, [NewRow(line)])
            parts += [self._render(row, at) for at, row in enumerate(new, line + shift)]
            shift += len(new) - 1
        # The stored size is optional, and may no longer hold.
        head = re.sub(r"<(?:\w+:)?dimension\b[^>]*/>", "", self.xml[: rows[0].start()])
        return head + "".join(parts) + self.xml[rows[-1].end() :]

    def _cells(self, line: int) -> Cells:
        cells, column = {}, -1
        for cell in _CELL.finditer((self.rows[line][3] or "") if line in self.rows else ""):
            column += 1
            if place := _PLACE.search(cell[2]):
                column = sum((ord(one) - 64) * 26**power for power, one in enumerate(place[1][::-1])) - 1
            cells[column] = _PLACE.sub("", cell[2]), cell[3] or ""
        return cells

    def _render(self, row: NewRow, line: int) -> str:
        cells, sources = self._cells(row.origin), {}
        for source in set(row.copied.values()):
            theirs = self._cells(source)
            for column in (column for column, one in row.copied.items() if one == source):
                cells[column], sources[column] = theirs.get(column, ("", "")), source
        if row.origin != line or sources:
            self._refuse_merged(row.origin, line)
            self._keep_formulas(cells, {column: sources.get(column, row.origin) for column in cells}, line)
        for column, days in row.later.items():
            attributes, content = cells[column]
            if value := _VALUE.search(content):
                cells[column] = attributes, content.replace(value[0], f"{value[1]}{float(value[2]) + days!r}")
        for column, new in row.values.items():
            cells[column] = self._holding(cells.get(column, ("", ""))[0], new)
        tag, kept = self.prefix, re.sub(r"""\s(?:r|spans)=["'][^"']*["']""", "", self.rows[row.origin][2])
        inner = "".join(
            f'<{tag}c r="{_letters(column)}{line}"{attributes}>{content}</{tag}c>'
            for column, (attributes, content) in sorted(cells.items())
        )
        return f'<{tag}row r="{line}"{kept}>{inner}</{tag}row>'

    def _holding(self, attributes: str, value: Cell) -> tuple[str, str]:
        tag, attributes = self.prefix, re.sub(r"""\st=["']\w+["']""", "", attributes)
        if isinstance(value, str) and value:
            text = f'<{tag}t xml:space="preserve">{escape(value)}</{tag}t>'
            return f'{attributes} t="inlineStr"', f"<{tag}is>{text}</{tag}is>"
        return attributes, "" if value == "" else f"<{tag}v>{value:.15g}</{tag}v>"

    def _refuse_merged(self, *lines: int) -> None:
        for line in lines:
            if any(merged.top <= line <= merged.bottom for merged in self.sheet.merged):
                raise self.sheet.error(line, "this row has to move, but has merged cells. Unmerge them.")

    def _keep_formulas(self, cells: Cells, sources: dict[int, int], line: int) -> None:
        """A formula that is filled down its column stays in its cell, and takes the moved result."""
        here = self._cells(line)
        for column in here.keys() | cells.keys():
            attributes, content = cells.get(column, ("", ""))
            moved, staying = _FORMULA.search(content), _FORMULA.search(here.get(column, ("", ""))[1])
            if not (moved or staying) or sources.get(column) == line:
                continue
            shape = moved and self._shape(moved, sources[column])
            if not (moved and staying and shape and shape == self._shape(staying, line)):
                cause = f"this row has to move, but the formula in column {_letters(column)} would not hold."
                raise self.sheet.error(line, f"{cause} Paste the column as values.")
            cells[column] = attributes, content.replace(moved[0], staying[0])

    def _shape(self, formula: re.Match[str], line: int) -> str | None:
        """A formula without its row's number; None if it reads other rows."""
        if not formula[3] and (shared := re.search(r'\ssi="\d+"', formula[2])):
            master = re.search(rf"{shared[0]}[^>]*(?<!/)>([^<]+)", self.xml)
            rows = (number for number, row in self.rows.items() if master and row.end() > master.start())
            line, text = next(rows, 0), master[1] if master else ""
        else:
            text = formula[3] or ""
        own_row_only = all(int(number) == line for number in _RELATIVE_ROW.findall(text))
        return _RELATIVE_ROW.sub("#", text) if own_row_only else None
