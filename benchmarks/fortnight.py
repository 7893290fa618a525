"""Replays 17-30 November 2024 on real logs and ratings, approving every proposal, and gives what is owed.

    python benchmarks/fortnight.py DATA 13 --windows daypart --seed 1

DATA holds Spots.xlsx and Dayparts.xlsx (github.com/QuestoM/meridian). The deals are invented. The product is
driven through its commands alone, and what is owed is worked out here, from the files that it wrote. The
method and the figures are in docs/measurements/savings.md.
"""

import argparse
import csv
import datetime as dt
import json
import random
import subprocess
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from statistics import mean

import openpyxl

CHANNELS = {"12": "קשת 12", "13": "רשת 13", "14": "עכשיו 14"}
KINDS = {"פרסומת": "Commercial", "פרומו": "Promo"}
DAYS = [dt.date(2024, 11, day) for day in range(17, 31)]
LAST_SEEN_BY_SALES = dt.date(2024, 11, 10)
HOMES, RATINGS_LAG, HOUR = 2_500_000, dt.timedelta(days=3), 3600
WINDOWS = {"daypart": [2, 6, 9, 17, 20, 23, 26], "all-day": [2, 26]}
LONGEST_BREAK = 1200  # seconds; a window binds the break's start, so a spot may run past it


@dataclass(frozen=True)
class Item:
    id: str
    start: int
    length: int
    kind: str
    contract: str
    program: str
    break_start: int


@dataclass(frozen=True)
class Deal:
    cpm: float
    guarantee: float
    units: float


def sheet(file):
    rows = list(openpyxl.load_workbook(file, read_only=True).active.values)
    return [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]


def day_of(text):
    return dt.date(int(text[6:]), int(text[3:5]), int(text[:2]))


def read_logs(data, channel):
    logs, contracts = defaultdict(list), {}
    for row in sheet(data / "Spots.xlsx"):
        if row["Channel"] == CHANNELS[channel]:
            time, log = row["Start time"], logs[day_of(row["Date"])]
            start = (time.hour + 24 * (time.hour < 2)) * HOUR + time.minute * 60 + time.second
            kind = KINDS.get(row["Spot type"], "Sponsorship")
            name = " ".join(row["Campaign"].split())
            contract = contracts.setdefault(name, f"C{len(contracts) + 1:03}") if kind == "Commercial" else ""
            follows = log and abs(start - log[-1].start - log[-1].length) <= 1
            opened = log[-1].break_start if follows else start
            log.append(
                Item(f"E{row[None]}", start, int(row["Duration"]), kind, contract, row["Title"], opened)
            )
    return logs


def read_ratings(data, channel):
    """Homes watching, by date and minute of the broadcast clock."""
    homes = defaultdict(dict)
    for row in sheet(data / "Dayparts.xlsx"):
        hour, minute = map(int, row["Timebands"].split(":"))
        homes[day_of(row["Dates"])][hour * 60 + minute] = row[CHANNELS[channel]] / 100 * HOMES
    return homes


def spots(log):
    return [item for item in log if item.contract]


def impressions(spot, minutes):
    """In 30-second units."""
    return (
        sum(minutes[min(second // 60, 26 * 60 - 1)] for second in range(spot.start, spot.start + spot.length))
        / 30
    )


def delivery(logs, homes):
    delivered = Counter()
    for day in DAYS:
        for spot in spots(logs[day]):
            delivered[spot.contract] += impressions(spot, homes[day])
    return delivered


def sell(logs, homes, seed, oversold):
    """Each is sold on what its hours drew in early November. Together they exceed supply by `oversold`."""
    drew = defaultdict(list)
    for day in (day for day in logs if day <= LAST_SEEN_BY_SALES):
        for spot in spots(logs[day]):
            drew[spot.start // HOUR].append(impressions(spot, homes[day]) / spot.length)
    anywhere, usual = (
        mean(value for values in drew.values() for value in values),
        {hour: mean(values) for hour, values in drew.items()},
    )
    expected, units, chance = Counter(), Counter(), random.Random(seed)
    for spot in (spot for day in DAYS for spot in spots(logs[day])):
        expected[spot.contract] += usual.get(spot.start // HOUR, anywhere) * spot.length
        units[spot.contract] += spot.length / 30
    asked = {contract: expected[contract] * chance.gauss(1, 0.05) for contract in sorted(expected)}
    scale = (1 + oversold) * sum(delivery(logs, homes).values()) / sum(asked.values())
    return {
        name: Deal(round(chance.uniform(10, 30), 2), round(asked[name] * scale), units[name])
        for name in asked
    }


def window(spot, windows):
    edges = WINDOWS[windows]
    return next((a * HOUR, b * HOUR) for a, b in pairwise(edges) if spot.break_start < b * HOUR)


def clock(seconds):
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def write(path, header, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def write_site(site, logs, deals, windows):
    (site / "traffic-opt.toml").write_text(
        'day_start = "02:00"\ntime_zone = "Asia/Jerusalem"\n\n[plugins.orders]\nfolder = "orders"\n\n'
        '[plugins.spot_table]\ncommercial = "Commercial"\nfiller = "Promo"\n'
    )
    terms = [
        (name, "HH", d.cpm, d.guarantee, DAYS[0], DAYS[-1], f"{d.units:.4f}") for name, d in deals.items()
    ]
    write(site / "orders/deals.csv", "contract,demo,cpm,guarantee,first_date,last_date,units", terms)
    for day in DAYS:
        rows = [
            (
                "TV",
                day,
                clock(i.start),
                i.length,
                i.kind,
                i.id,
                i.contract,
                i.contract,
                i.contract and f"{i.contract}-{i.length}",
                i.program,
            )
            for i in logs[day]
        ]
        write(
            site / f"logs/{day}.csv",
            "channel,date,start,length,type,id,advertiser,contract,house_number,program",
            rows,
        )
        sold = [(spot.id, *map(clock, window(spot, windows))) for spot in spots(logs[day])]
        write(site / f"orders/{day}.spots.csv", "spot,start,end", sold)


def read_result(path, original):
    was, log = {item.id: item for item in original}, []
    for row in csv.DictReader(path.open(encoding="utf-8-sig")):
        hours, minutes, seconds = map(int, row["start"].split(":"))
        start = (hours + 24 * (hours < 2)) * HOUR + minutes * 60 + seconds
        follows = log and abs(start - log[-1].start - log[-1].length) <= 1
        log.append(
            replace(was[row["id"]], start=start, break_start=log[-1].break_start if follows else start)
        )
    return log


def through_commands(command, site, logs, homes, deals, windows, weigh_every, options):
    def run(*words):
        done = subprocess.run([command, *map(str, words), "--site", site], capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{words[0]} exited {done.returncode}: {done.stderr[-500:]}")
        return done.stdout

    write_site(site, logs, deals, windows)
    (site / "approved").mkdir()
    aired, reports = {}, []
    for index, day in enumerate(DAYS):
        for known in (known for known in homes if known <= day - RATINGS_LAG):
            if not (file := site / f"ratings/{known}.csv").exists():
                rows = [
                    ("TV", known, clock(m * 60), clock(m * 60 + 60), "HH", round(n))
                    for m, n in homes[known].items()
                ]
                write(file, "station,date,start,end,demo,impressions", rows)
        if index:
            run("post", site / f"approved/{DAYS[index - 1]}.csv")
        if index % weigh_every == 0:
            run("weights", *(site / f"logs/{coming}.csv" for coming in DAYS[index : index + 7]))
        log, result = site / f"logs/{day}.csv", site / f"approved/{day}.csv"
        reports.append(json.loads(run("optimize", log, "--out", result, "--json", *options)))
        run("record", log, result)
        aired[day] = read_result(result, logs[day])
    return aired, reports


def repeats(logs):
    """Spots that share a break with an earlier one of their campaign."""
    seen = Counter((day, spot.break_start, spot.contract) for day in DAYS for spot in spots(logs[day]))
    return sum(count - 1 for count in seen.values())


def judge(logs, aired, homes, deals, windows):
    moved = 0
    for day in DAYS:
        was = {item.id: item for item in logs[day]}
        assert Counter(item.id for item in aired[day]) == Counter(was.keys()), (
            f"{day}: an item is lost or doubled"
        )
        for spot in spots(aired[day]):
            opens, closes = window(was[spot.id], windows)
            assert opens <= spot.start < closes + LONGEST_BREAK, f"{day}: {spot.id} is outside its window"
            moved += spot.break_start != was[spot.id].break_start
    before, after = delivery(logs, homes), delivery(aired, homes)

    def owed(delivered):
        return round(sum(max(d.guarantee - delivered[name], 0) * d.cpm / 1000 for name, d in deals.items()))

    def far_short(delivered):
        return sum(delivered[name] < 0.75 * d.guarantee for name, d in deals.items())

    return {
        "sold": round(sum(d.guarantee * d.cpm / 1000 for d in deals.values())),
        "owed": [owed(before), owed(after)],
        "deals_25_percent_short": [far_short(before), far_short(after)],
        "repeats_in_a_break": [repeats(logs), repeats(aired)],
        "moves_a_day": round(moved / len(DAYS)),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("channel", choices=CHANNELS)
    parser.add_argument("--windows", choices=WINDOWS, default="daypart")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--oversold", type=float, default=0.02)
    parser.add_argument("--command", default="traffic-opt")
    parser.add_argument("--site", type=Path, help="an empty folder, to keep the files")
    parser.add_argument("--work-limit", default=1_000_000)
    parser.add_argument("--weigh-every", type=int, default=1, help="days between runs of `weights`")
    parser.add_argument("--min-gain", help="dollars that a move must earn, instead of the default")
    args = parser.parse_args()
    logs, homes = read_logs(args.data, args.channel), read_ratings(args.data, args.channel)
    deals, site = sell(logs, homes, args.seed, args.oversold), args.site or Path(tempfile.mkdtemp())
    site.mkdir(exist_ok=True)
    options = ["--work-limit", args.work_limit, *(["--min-gain", args.min_gain] if args.min_gain else [])]
    aired, reports = through_commands(
        args.command, site.resolve(), logs, homes, deals, args.windows, args.weigh_every, options
    )
    claimed = round(sum(report["money"]["saved"] for report in reports))
    print(json.dumps(judge(logs, aired, homes, deals, args.windows) | {"claimed": claimed}))


if __name__ == "__main__":
    main()
