"""Columns that nothing reads. Each is named, and one that looks like a restriction freezes its spots."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from traffic_opt.api import Site, name_key
from traffic_opt.tables import Column, Table, cell_text, misspelling_of
from traffic_opt_adapters.orders.columns import RESTRICTIONS
from traffic_opt_adapters.orders.orders import Doubt, Orders

DECLARE = "If it is a column of your own, list it in `columns` under [plugins.site_rules]."
_OWNERS = {"deals": "deal", "programs": "program"}
"""A rule names these tables' columns with a prefix, as in `deal.agency`."""
_HOLD_RESTRICTIONS = ("deals", "lines", "spots", "bin", "separations", "log")
_RESTRICTING_WORDS = re.compile(
    r"restrict|exclu|prohibit|forbid|\bbarred|\bavoid|\bdo not\b|\bnever\b|separat"
)


def column_key(heading: str) -> str:
    return re.sub(r"[ _.:*?-]+", "", name_key(heading))


def _named_in(part: object, owner: str = "") -> Iterator[str]:
    """Every field that a part of a rule may name: its keys, and what `each`, `same` and `different` give."""
    if isinstance(part, Mapping):
        for key, value in part.items():
            yield f"{owner}{key}"
            if key in ("each", "same", "different") and isinstance(value, str):
                yield value
            yield from _named_in(value, f"{key}." if name_key(key) in _OWNERS.values() else "")
    elif isinstance(part, list | tuple):
        for one in part:
            yield from _named_in(one)


class SiteColumns:
    """The columns that the site declares, and those that its rules read."""

    def __init__(self, site: Site) -> None:
        self.site = site
        declared = site.plugins.get("site_rules", {}).get("columns", ())
        self._declared = (
            {column_key(str(name)) for name in declared} if isinstance(declared, list | tuple) else set()
        )

    @cached_property
    def _read_by_rules(self) -> set[str]:
        # A rule's own keys, such as `name` and `position`, are not fields.
        parts = [list(rule.values()) for rule in self.site.rules]
        return {column_key(name) for name in _named_in(parts)}

    @cached_property
    def _quoted_in_python(self) -> set[str]:
        texts: set[str] = set()
        for file in (self.site.folder / "rules").glob("*.py"):
            with suppress(OSError):
                texts.update(re.findall(r"""(?=["']([^"'\n]+)["'])""", file.read_text("utf-8", "replace")))
        return texts

    def is_declared(self, table: str, heading: str) -> bool:
        return not self._declared.isdisjoint(map(column_key, (heading, _OWNERS.get(table, "") + heading)))

    def _is_used(self, table: str, heading: str) -> bool:
        by_a_rule = column_key(_OWNERS.get(table, "") + heading) in self._read_by_rules
        return by_a_rule or self.is_declared(table, heading) or heading in self._quoted_in_python

    def without_declared(self, table: str, columns: Sequence[Column]) -> Sequence[Column]:
        """A declared column is the site's own, even under one of the trade's looser headings."""
        if not self._declared:
            return columns
        return [
            replace(
                column, loose=[heading for heading in column.loose if not self.is_declared(table, heading)]
            )
            for column in columns
        ]

    def name_unused(
        self,
        orders: Orders,
        name: str,
        table: Table,
        columns: Sequence[Column],
        also_used: Collection[int] = (),
    ) -> None:
        place = ", ".join(filter(None, (table.sheet.file.name, table.sheet.place())))
        known = {heading: one.name for one in columns for heading in (*one.aliases, *one.loose)}
        known |= {one.name: one.name for one in columns if one.by_name}
        unused = []
        for index, heading in table.others.items():
            if index in table.columns.values() or self._is_used(name, heading) or index in also_used:
                continue
            close = misspelling_of(heading, known) or _two_letters_swapped(heading, known)
            meant = known[close] if close else None
            hint = f" Did you mean {close!r}?" if meant and meant not in table.columns else ""
            restricts = meant in RESTRICTIONS or (meant in ("line", "rival") and meant not in table.columns)
            if name in _HOLD_RESTRICTIONS and (restricts or _RESTRICTING_WORDS.search(name_key(heading))):
                message = f"{place}: the column {heading!r} looks like a restriction, but was not read.{hint}"
                doubt = Doubt(message, f"Rename it, or say the same in a column that is read. {DECLARE}")
                orders.doubtful_columns.setdefault(table, {})[index] = doubt
                orders.freeze([doubt])
            elif hint:
                orders.warn(f"{place}: the column {heading!r} was not used.{hint}", f"Rename it. {DECLARE}")
            else:
                unused.append(repr(heading))
        unused += [f"number {index + 1}, which has no heading," for index in _headless(table)]
        if unused:
            which = f"columns {', '.join(unused)} were" if unused[1:] else f"column {unused[0]} was"
            orders.warn(
                f"{place}: the {which} not used.", f"Give a restriction a heading that is read. {DECLARE}"
            )


def _two_letters_swapped(heading: str, known: Mapping[str, str]) -> str | None:
    letters = sorted(column_key(heading))
    return next((one for one in known if len(letters) > 3 and sorted(column_key(one)) == letters), None)


def _headless(table: Table) -> list[int]:
    width = max((len(row.cells) for row in table.rows), default=0)
    blank = (index for index in range(width) if not "".join(table.header[index : index + 1]))
    return [index for index in blank if any(cell_text(row.cell(index)) for row in table.rows)]
