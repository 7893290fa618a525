"""Reads and writes an invented fixed-width log: a header, and a row for each spot."""

import datetime as dt
import re

from traffic_opt.api import SECOND, Break, InputError, Log, Spot, decode_text, hookimpl, parse_clock

WRITTEN_FOR_API = "1.0"
ROW = re.compile(r"(\d\d:[0-5]\d:[0-5]\d) (.{16}) (\S.{5}) (\d{3}) (.{8}) (.{10}) (.+)")


@hookimpl
def read_log(source, site):
    if not (header := re.match(rb"(?:\xef\xbb\xbf)?FWLOG (\d{4}-\d\d-\d\d) (\w+)", source.data)):
        return None
    day, spots, breaks = site.broadcast_day(dt.date.fromisoformat(header[1].decode())), [], {}
    for number, row in enumerate(decode_text(source.data, source.path).rstrip().splitlines()[1:], 2):
        if not (match := ROW.fullmatch(row)):
            raise InputError(source.path, f"line {number}", "this row does not fit the columns of FWLOG")
        time, show, id, seconds, deal, category, name = (cell.strip(" \t\0") for cell in match.groups())
        spots.append(Spot(id=id, length=int(seconds) * SECOND, deal=deal, category=category, advertiser=name))
        brk = breaks.get(time, Break(id=time, start=day.elapsed(parse_clock(time)), length=0, program=show))
        breaks[time] = brk.replace(items=[*brk.items, id], length=brk.length + spots[-1].length)
    channel = header[2].decode()
    return Log(channel=channel, day=day, format="fwlog", timed=True, breaks=[*breaks.values()], spots=spots)


@hookimpl
def write_log(source, original, result):
    if original.format != "fwlog":
        return None
    text = source.data.decode()
    header, *rows = text.rstrip().splitlines()
    breaks, spots = {row[:8]: row[:26] for row in rows}, {row[26:32].strip(): row[26:] for row in rows}
    lines = [header, *(breaks[brk.id] + spots[item] for brk in result.breaks for item in brk.items)]
    return (("\r\n" if "\r\n" in text else "\n").join(lines) + text[len(text.rstrip()) :]).encode()
