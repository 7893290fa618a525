"""A sales plan's request as the form sends it, and as the tables that the plugin reads."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

from traffic_opt.tables import csv_bytes
from traffic_opt.web.planning_forms import JobForm

Entries = dict[str, Any]
"""The figures of the job `plan-form`: `fields`, and a list of rows for each table."""
COLUMNS = {
    "shows": ("show", "percent", "tolerance", "cap"),
    "weeks": ("week", "percent", "tolerance"),
    "lengths": ("length", "percent", "tolerance"),
    "quarters": ("quarter", "first date", "last date", "target", "basis", "tolerance"),
}
PIN_COLUMNS = ("show", "week", "length", "units")
_PLACE = re.compile(r"(\w+)\.csv(?:, row (\d+))?(?:, column '([^']*)')?: ")
_SETTING_ADVICE = re.compile(r"Set `decimal_mark`.*")


def entered(form: JobForm, blank: Entries) -> Entries:
    """The form's values, over the description of what is on sale. A field `shows.cap` is a column."""
    names = [name for name in form.fields if name.startswith("request.")]
    entries: Entries = blank | {"fields": {name.removeprefix("request."): form.text(name) for name in names}}
    for table, columns in COLUMNS.items():
        cells = zip(*(form.texts(f"{table}.{column}") for column in columns), strict=False)
        entries[table] = [dict(zip(columns, row, strict=True)) for row in cells]
    on_sale, used = {row["show"]: row for row in blank["shows"]}, set(form.texts("used"))
    shows = (row for row in entries["shows"] if row["show"] in on_sale)
    entries["shows"] = [on_sale[row["show"]] | row | {"used": row["show"] in used} for row in shows]
    for table, given in (("lengths", ("length", "percent")), ("quarters", COLUMNS["quarters"][:4])):
        entries[table] = [row for row in entries[table] if any(row[column] for column in given)]
    return entries


def request_files(entries: Entries) -> dict[str, bytes]:
    """A table with no rows is written too, since it must take the place of any earlier one."""
    rows = entries | {"shows": [row for row in entries["shows"] if row["used"]]}
    if not any(row["percent"] for row in entries["weeks"]):
        rows["weeks"] = []
    fields = [(name, value) for name, value in entries["fields"].items() if value]
    return {"request.csv": csv_bytes(["field", "value"], fields)} | {
        f"{table}.csv": csv_bytes(columns, [[row[column] for column in columns] for row in rows[table]])
        for table, columns in COLUMNS.items()
    }


def in_the_forms_words(message: str, files: Mapping[str, bytes]) -> str:
    """Whoever filled in a form knows its fields, and not the rows of the files that it became."""
    found = _PLACE.match(message)
    if not found or f"{found[1]}.csv" not in files:
        return message
    rows = list(csv.reader(io.StringIO(files[f"{found[1]}.csv"].decode("utf-8-sig"))))
    names = [] if found[1] == "request" else [found[1]]
    if found[2] and 1 < int(found[2]) <= len(rows):
        names.append(rows[int(found[2]) - 1][0])
    names += [found[3]] if found[3] and found[3] != "value" else []
    place, cause = ", ".join(filter(None, names)), message[found.end() :]
    cause = _SETTING_ADVICE.sub("Write it with no separator of thousands, and at most two decimals.", cause)
    text = f"{place}: {cause}" if place else cause
    return text[:1].upper() + text[1:]


def changes_in(before: Entries, after: Entries) -> str:
    """For the note on a new version."""
    names = dict.fromkeys([*after["fields"], *before["fields"]])
    changed = [
        f"{name} {after['fields'].get(name) or 'taken out'}"
        for name in names
        if before["fields"].get(name, "") != after["fields"].get(name, "")
    ]
    old, new = request_files(before), request_files(after)
    changed += [f"other {table}" for table in COLUMNS if old[f"{table}.csv"] != new[f"{table}.csv"]]
    return f"Request changed: {'; '.join(changed)}" if changed else ""
