"""Writing a lineup into the schedule that it came from."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from traffic_opt.api import DAY, SECOND, Copy, Filler, InputError, Item, Log, Site, Source, format_clock
from traffic_opt_adapters.ccms.records import COLUMNS, STAMP, Record, Schedule, numbered
from traffic_opt_adapters.ccms.settings import Settings
from traffic_opt_adapters.ccms.spot_ids import WIDTH, longest_id, spot_id


def write(source: Source, result: Log, copies: Mapping[str, Copy], site: Site, settings: Settings) -> bytes:
    schedule = Schedule(source, site, settings)
    records = {record.id: record for record in schedule.records}
    order = [item for brk in result.breaks for item in brk.items]
    # A record is known by its spot id, which is its copy's.
    stamped = bool(copies) or any(item not in records or records[item].stamp for item in order)
    stamped = stamped or numbered(records[item].name for item in order) != order
    lines = schedule.lines.copy()
    newline = lines[0][len(lines[0].rstrip("\r\n")) :] or "\r\n"
    for name, run in schedule.breaks.items():
        items = [result.item_by_id[item] for item in result.break_by_id[name].items]
        unchanged = [item.id for item in items] == [record.id for record in run]
        texts = [record.text for record in run] if unchanged else list(_texts(schedule, run, items, records))
        for index, item in enumerate(items):
            if item.id in copies:
                texts[index] = _with_copy(texts[index], copies[item.id], schedule)
        if stamped:
            texts = [f"{STAMP}{item.id}{newline}{text}" for item, text in zip(items, texts, strict=True)]
        for index, slot in enumerate(sorted(run, key=lambda record: record.line)):
            held = texts[index:] if index == len(run) - 1 else texts[index : index + 1]
            lines[slot.line - 1] = lines[slot.line - 1].replace(slot.text, newline.join(held)) if held else ""
            if slot.stamp:
                lines[slot.line - 2] = "\ufeff" * lines[slot.line - 2].startswith("\ufeff")
    return "".join(lines).encode(schedule.encoding, "replace")


def _put(text: str, values: Mapping[str, str]) -> str:
    for name, value in values.items():
        first, last = COLUMNS[name]
        text = (
            text[: first - 1].ljust(first - 1)
            + value.ljust(last - first + 1)[: last - first + 1]
            + text[last:]
        )
    return text


def _spot_id(schedule: Schedule, house_number: str, owner: str) -> str:
    fields = {record.field("spot id") for record in schedule.records}
    most = longest_id(fields)
    if not house_number or len(house_number) > WIDTH or len(house_number.lstrip("0")) > most:
        cause = f"{owner} needs a house number of up to {most} characters"
        raise InputError(schedule.records[0].file, None, cause)
    return spot_id(house_number, fields)


def _with_copy(text: str, copy: Copy, schedule: Schedule) -> str:
    name = _spot_id(schedule, copy.house_number, f"the copy {copy}")
    return _put(text, {"spot id": name, "name": " ".join(copy.title.split())})


def _texts(
    schedule: Schedule, run: Sequence[Record], items: Sequence[Item], records: Mapping[str, Record]
) -> Iterator[str]:
    # Some systems give every record its break's time.
    own_times = any(one[0].start != one[-1].start for one in schedule.breaks.values())
    time = run[0].start
    for position, item in enumerate(items, int(run[0]["position"])):
        clock = schedule.day.clock(time)
        slot = {name: run[0][name] for name in ("window start", "window length", "break")}
        slot["date"] = f"{schedule.day.date + dt.timedelta(days=clock // DAY):%m%d}"
        slot |= {"time": format_clock(clock % DAY).replace(":", ""), "position": f"{position:03}"}
        yield _put(records[item.id].text if item.id in records else _from_the_bin(item, schedule), slot)
        time += item.length if own_times else 0


def _from_the_bin(item: Item, schedule: Schedule) -> str:
    owner = f"spot {item.id} from the bin"
    if item.length % SECOND:
        raise InputError(schedule.records[0].file, None, f"{owner} needs a length in whole seconds")
    values = dict.fromkeys(("aired time", "aired length", "aired position", "status"), "0" * 8)
    values["length"] = format_clock(item.length).replace(":", "")
    values["spot id"] = _spot_id(schedule, item.house_number, owner)
    values["advertiser"] = " ".join(getattr(item, "advertiser", "").split())
    values["name"] = " ".join(item.title.split())
    if flagged := [record for record in schedule.records if record["fill flag"]]:
        is_fill = isinstance(item, Filler)
        alike = (record["fill flag"] for record in flagged if record.is_fill == is_fill)
        values["fill flag"] = next(alike, "Fill" if is_fill else "Sch")
    return _put("LOI", values)
