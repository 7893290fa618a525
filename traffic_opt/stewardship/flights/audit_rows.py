"""A deal's audit as one table, for a spreadsheet."""

from collections.abc import Iterator

from traffic_opt.stewardship.flights.audit import FlightAudit

AUDIT_HEADER = (
    "rule",
    "says",
    "per",
    "first_date",
    "last_date",
    "part",
    "unit",
    "count",
    "out_of",
    "share",
    "aired",
    "at_least",
    "at_most",
    "state",
    "days_not_on_record",
)


def _cells(audit: FlightAudit) -> Iterator[dict[str, object]]:
    if audit.fault:
        yield {"says": f"The rules could not be counted: {audit.fault}"}
    for one in audit.counts:
        yield dict(one) | {"share": round(one.count / one.out_of, 4) if one.out_of else None}
    for period in audit.shares:
        for says, parts in (
            ("Share by daypart", period.dayparts),
            ("Share by day of the week", period.weekdays),
        ):
            terms = dict(period) | {"says": says, "unit": "spots", "out_of": period.spots}
            yield from (
                terms | {"part": part.name, "count": part.spots, "share": part.share} for part in parts
            )


def _whole(cell: object) -> object:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def audit_rows(audit: FlightAudit) -> list[tuple[object, ...]]:
    """Under `AUDIT_HEADER`."""
    return [tuple(_whole(cells.get(name)) for name in AUDIT_HEADER) for cells in _cells(audit)]
