"""Writes a site with invented deals for a real Israeli day. Run `python benchmarks/real_day.py DATA SITE`.

DATA holds Spots.xlsx and Dayparts.xlsx (github.com/QuestoM/meridian). The log and the ratings are real. The
deals and the number of homes are invented.
"""

import argparse
import datetime as dt
import json
import random
from collections import defaultdict
from pathlib import Path
from statistics import mean

import openpyxl

from traffic_opt.tables import csv_bytes

CHANNEL, DATE, COMMERCIAL = "קשת 12", dt.date(2024, 11, 27), "פרסומת"
HOMES, FLIGHT_DAYS = 2_500_000, 7
SETTINGS = """\
# The deals and the number of homes are invented.
day_start = "02:00"
time_zone = "Asia/Jerusalem"

[ratings]
files = [{ratings}]
universes = {{ HH = {homes} }}

[[plugins.ratings_table.layouts]]
columns = {{ date = "Dates", start = "Timebands" }}
demo = "HH"
unit = "rating"

[plugins.orders]
folder = "orders"

[plugins.spot_table]
commercial = "{commercial}"
filler = "פרומו"

[plugins.spot_table.columns]
id = 1
advertiser = "Campaign"
contract = "Campaign"
program = "Title"
position = "Pos. Block 1"
break_size = "Spots Block 1"
"""


def sheet_rows(file):
    book = openpyxl.load_workbook(file, read_only=True)
    try:
        return list(book.active.values)
    finally:
        book.close()


def commercials(rows):
    """The channel's, as date, campaign, hour, 30-second units and rating."""
    for row in (dict(zip(rows[0], cells, strict=False)) for cells in rows[1:]):
        if (row["Channel"], row["Spot type"]) == (CHANNEL, COMMERCIAL):
            date = dt.datetime.strptime(row["Date"], "%d/%m/%Y").date()
            yield date, row["Campaign"], row["Start time"].hour, int(row["Duration"]) / 30, row["TVR"]


def invented_deals(spots, seed):
    """One for each campaign, sold on what its hours drew until a week before. The day itself is not seen."""
    ratings, usual = defaultdict(list), defaultdict(float)
    for date, _, hour, _, rating in spots:
        if date <= DATE - dt.timedelta(days=7) and rating is not None:
            ratings[hour].append(rating)
    for date, campaign, hour, units, _ in spots:
        if date == DATE:
            usual[campaign] += units * mean(ratings[hour]) / 100 * HOMES
    chance, last = random.Random(seed), DATE + dt.timedelta(days=FLIGHT_DAYS - 1)
    for campaign, impressions in sorted(usual.items()):
        guarantee = round(impressions * FLIGHT_DAYS * chance.gauss(1.03, 0.05))
        yield campaign, "HH", f"${chance.uniform(10, 30):.2f}", guarantee, DATE.isoformat(), last.isoformat()


def write_site(folder, spot_rows, ratings_file, seed=0):
    deals = list(invented_deals(list(commercials(spot_rows)), seed))
    (folder / "orders").mkdir(parents=True)
    header = ("contract", "demo", "cpm", "guarantee", "first_date", "last_date")
    (folder / "orders" / "deals.csv").write_bytes(csv_bytes(header, deals))
    ratings = json.dumps(str(ratings_file.resolve()), ensure_ascii=False)
    settings = SETTINGS.format(ratings=ratings, homes=HOMES, commercial=COMMERCIAL)
    (folder / "traffic-opt.toml").write_text(settings, "utf-8")
    return len(deals)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("site", type=Path, help="a new folder")
    parser.add_argument("--seed", type=int, default=0, help="of the deals")
    given = parser.parse_args()
    if given.site.exists():
        parser.error(f"{given.site} exists. Name a new folder.")
    log = given.data / "Spots.xlsx"
    deals = write_site(given.site, sheet_rows(log), given.data / "Dayparts.xlsx", given.seed)
    print(f"Wrote {deals} invented deals. Now run:")
    print(
        f'traffic-opt optimize "{log}" --channel "{CHANNEL}" --date {DATE} --site "{given.site}" '
        f'--out "{given.site / "better.xlsx"}" --report "{given.site / "report.html"}"'
    )


if __name__ == "__main__":
    main()
