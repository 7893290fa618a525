"""Write a synthetic broadcast day in the traffic-day/1 format (docs/formats/day-format.md).

The log is filled the way a traffic system fills one: every hard rule holds, and
the audience is ignored. Standard library only; the same arguments give the same file.
"""

import argparse
import json
import math
import random
import sys

# Breaks, demographics, advertisers, brands, deals, spots for 1-31 August 2010:
# Seshadri, Subramanian and Souyris (2015), Table 11.
SIZES = [
    (132, 16, 69, 138, 98, 622), (129, 18, 79, 160, 121, 624), (126, 18, 82, 166, 133, 663),
    (129, 19, 93, 194, 155, 728), (133, 18, 90, 181, 152, 715), (127, 17, 83, 173, 109, 746),
    (135, 18, 85, 160, 118, 786), (135, 18, 76, 135, 100, 765), (128, 16, 86, 174, 129, 655),
    (123, 14, 88, 172, 138, 683), (128, 14, 86, 173, 127, 669), (129, 14, 95, 176, 152, 822),
    (132, 12, 84, 158, 113, 858), (132, 13, 75, 136, 100, 697), (137, 13, 80, 147, 106, 756),
    (171, 18, 88, 165, 128, 579), (167, 18, 85, 177, 132, 638), (169, 16, 76, 167, 117, 636),
    (171, 15, 84, 160, 126, 607), (172, 16, 81, 153, 112, 680), (173, 16, 81, 159, 113, 635),
    (176, 15, 73, 121, 93, 464), (165, 17, 83, 126, 129, 582), (161, 17, 86, 186, 143, 657),
    (168, 16, 81, 170, 129, 625), (170, 18, 91, 183, 144, 621), (173, 15, 85, 174, 124, 745),
    (173, 16, 85, 159, 115, 657), (170, 16, 72, 134, 97, 505), (156, 21, 98, 210, 162, 717),
    (168, 20, 88, 185, 142, 700),
]  # fmt: skip
AGES = [(2, 11), (12, 17), (18, 24), (25, 34), (35, 49), (50, 54), (55, 64), (65, 99)]
AGE_SHARE = [0.06, 0.06, 0.10, 0.17, 0.25, 0.09, 0.14, 0.13]
DEMOS = [
    "P18-49",
    "P25-54",
    "F25-54",
    "F18-49",
    "M18-49",
    "P18-34",
    "M25-54",
    "F18-34",
    "M18-34",
    "P35-64",
    "P25-49",
    "F35-64",
    "P12-34",
    "F25-49",
    "M35-64",
    "P18-54",
    "P35-54",
    "M25-49",
    "P12-24",
    "F35-54",
    "P50-64",
]
DAYPARTS = [(6, 9), (9, 16), (16, 20), (20, 23), (23, 26), (26, 30)]
ROTATORS = [(6, 18), (18, 26), (6, 30)]
HOUR = 3600


def clock(seconds):
    return f"{seconds // HOUR:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def hour_blocks(rng, lengths):
    """Cut each daypart into blocks of whole hours."""
    blocks = []
    for start, end in DAYPARTS:
        while start < end:
            stop = min(end, start + rng.choice(lengths))
            blocks.append((start, stop))
            start = stop
    return blocks


def make_breaks(rng, count, demos, days):
    breaks, step = [], 24 * HOUR * days / count
    shows = []
    for day in range(days):
        for _, end in hour_blocks(rng, [1, 1, 2]):
            taste = (rng.lognormvariate(0, 0.15), rng.gauss(0, 0.10), rng.gauss(0, 0.06))
            shows.append((end + 24 * day, f"Show {len(shows) + 1}", *taste))
    for index in range(count):
        start = 6 * HOUR + int(step * (index + rng.uniform(0.15, 0.35)))
        _, title, appeal, female, older = next(s for s in shows if start < s[0] * HOUR)
        hour = (start / HOUR - 6) % 24 + 6
        viewers = 120e3 + 520e3 * math.exp(-(((hour - 21.3) / 2.6) ** 2))
        viewers += 190e3 * math.exp(-(((hour - 14) / 5) ** 2))
        viewers *= appeal * rng.lognormvariate(0, 0.04)
        cells = {
            (sex, age): viewers * share / 2 * rng.lognormvariate(sign * female + older * (k - 3.5), 0.06)
            for k, (age, share) in enumerate(zip(AGES, AGE_SHARE, strict=False))
            for sex, sign in (("F", 1), ("M", -1))
        }
        audience = {}
        for demo in demos:
            low, high = map(int, demo[1:].split("-"))
            audience[demo] = round(
                sum(
                    v
                    for (sex, age), v in cells.items()
                    if demo[0] in ("P", sex) and low <= age[0] and age[1] <= high
                )
            )
        breaks.append(
            {"id": f"B{index + 1:04}", "start": start, "program": title, "audience": audience, "spots": []}
        )
    return breaks


def make_clients(rng, advertisers, brands, deals, demos):
    owners = list(range(advertisers)) + [rng.randrange(advertisers) for _ in range(brands - advertisers)]
    home = [int(255 * rng.random() ** 2) for _ in range(advertisers)]
    brand_rows = [
        {
            "advertiser": f"ADV{owner:03}",
            "brand": f"BRAND{k:03}",
            "category": f"CAT{home[owner] if rng.random() < 0.6 else int(255 * rng.random() ** 2):03}",
        }
        for k, owner in enumerate(owners)
    ]
    cpm = {demo: round(rng.uniform(9, 16) * (1 if demo[0] == "P" else 1.7), 2) for demo in demos}
    signers = list(range(advertisers)) + [rng.randrange(advertisers) for _ in range(deals - advertisers)]
    deal_rows, offers = [], []
    for k, signer in enumerate(signers):
        demo = demos[k] if k < len(demos) else demos[int(len(demos) * rng.random() ** 2)]
        deal = {
            "id": f"D{k:03}",
            "demo": demo,
            "cpm": cpm[demo],
            "weight": 1.0,
            "guaranteed": rng.random() < 0.92,
        }
        deal_rows.append(deal)
        own = [row for row, owner in zip(brand_rows, owners, strict=False) if owner == signer]
        offers.append((deal["id"], own, rng.lognormvariate(0, 0.7)))
    separations = []
    for by, share, minutes in (
        ("advertiser", 0.5, [10, 15, 30]),
        ("brand", 0.5, [30, 45, 60]),
        ("category", 0.2, [10, 15]),
    ):
        names = sorted({row[by] for row in brand_rows})
        separations += [
            {"by": by, "between": [n, n], "minutes": rng.choice(minutes)}
            for n in names
            if rng.random() < share
        ]
        separations += [
            {"by": by, "between": rng.sample(names, 2), "minutes": rng.choice(minutes)}
            for _ in range(len(names) // 12)
        ]
    return deal_rows, offers, separations


def make_day(day, family, seed, days=1, overrides=0, weighted=False):
    rng = random.Random(f"{day}/{family}/{seed}/{days}")
    n_breaks, n_demos, n_advertisers, n_brands, n_deals, n_spots = SIZES[day - 1]
    demos = DEMOS[:n_demos]
    breaks = make_breaks(rng, n_breaks * days, demos, days)
    deals, offers, separations = make_clients(rng, n_advertisers, n_brands, n_deals, demos)
    titles = hour_blocks(rng, [1, 2, 2, 3])
    gaps = {}
    for rule in separations:
        a, b = rule["between"]
        for key in ((rule["by"], a, b), (rule["by"], b, a)):
            gaps[key] = max(gaps.get(key, 0), rule["minutes"] * 60)

    def window(start):
        shift = (start // HOUR - 6) // 24 * 24
        if family == "tight":
            choices = titles if rng.random() < 0.9 else DAYPARTS
        else:
            choices = DAYPARTS if rng.random() < 0.7 else ROTATORS
        low, high = rng.choice([w for w in choices if w[0] <= start / HOUR - shift < w[1]])
        return [(low + shift) * HOUR, (high + shift) * HOUR]

    def fits(client, index):
        here = breaks[index]
        for other in breaks[max(0, index - 12) : index + 2]:
            gap = abs(here["start"] - other["start"]) - 360  # 360 s: no break is longer
            for spot in other["spots"]:
                if other is here and spot["category"] == client["category"]:
                    return False
                need = max(
                    gaps.get((by, client[by], spot[by]), 0) for by in ("advertiser", "brand", "category")
                )
                if need and gap < need:
                    return False
        return True

    quota = [n_spots // n_breaks] * len(breaks)
    for index in rng.sample(range(len(breaks)), n_spots % n_breaks * days):
        quota[index] += 1
    spots, links = [], []

    def add(index, deal, client, length, span):
        spot = {"id": f"S{len(spots) + 1:05}", "deal": deal, **client, "length": length, "window": span}
        spots.append(spot)
        breaks[index]["spots"].append(spot)
        return spot

    for index, brk in enumerate(breaks):
        pair = None
        while len(brk["spots"]) < quota[index]:
            deal, own, _ = rng.choices(offers, [offer[2] for offer in offers])[0]
            client = rng.choice(own)
            if not fits(client, index):
                continue
            span, room, luck = window(brk["start"]), quota[index] - len(brk["spots"]), rng.random()
            following = index + 1 < len(breaks) and breaks[index + 1]["start"] < span[1]
            if luck < 0.03 and room >= 2 and not pair and quota[index] >= 4:
                pair = (
                    rng.choice(["piggyback", "sandwich"]),
                    add(index, deal, client, 15, span),
                    add(index, deal, client, 15, span),
                )
                links.append({"kind": pair[0], "first": pair[1]["id"], "second": pair[2]["id"]})
            elif luck > 0.992 and following and not breaks[index + 1]["spots"]:
                first, second = add(index, deal, client, 30, span), add(index + 1, deal, client, 30, span)
                links.append({"kind": "consecutive", "first": first["id"], "second": second["id"]})
            else:
                used = sum(spot["length"] for spot in brk["spots"])
                add(index, deal, client, rng.choices([15, 30, 60], [35, 58, 7 if used < 150 else 0])[0], span)
        if pair:
            rest = [spot for spot in brk["spots"] if spot is not pair[1] and spot is not pair[2]]
            middle = [pair[1], pair[2], rest[0]] if pair[0] == "piggyback" else [pair[1], rest[0], pair[2]]
            brk["spots"] = middle + rest[1:]
        linked = {link[end] for link in links[-3:] for end in ("first", "second")}
        for spot, position, share in ((brk["spots"][0], "first", 0.2), (brk["spots"][-1], "last", 0.1)):
            if spot["id"] not in linked and rng.random() < share:
                spot["position"] = position
        brk["length"] = (
            sum(spot["length"] for spot in brk["spots"]) + rng.choices([0, 15, 30], [80, 12, 8])[0]
        )

    linked = {link[end] for link in links for end in ("first", "second")}
    for spot in spots:
        if spot["id"] not in linked and rng.random() < 0.02:
            spot["locked"] = True
    if weighted:
        for deal in deals:
            deal["weight"] = round(rng.choice([0.2, 1, 1, rng.uniform(1, 3)]), 2)
    for _ in range(overrides):  # a scheduler's manual swap, which may break any rule
        one, two = rng.sample(breaks, 2)
        i, j = rng.randrange(len(one["spots"])), rng.randrange(len(two["spots"]))
        one["spots"][i], two["spots"][j] = two["spots"][j], one["spots"][i]
    for brk in breaks:
        brk["start"], brk["spots"] = clock(brk["start"]), [spot["id"] for spot in brk["spots"]]
    for spot in spots:
        spot["window"] = [clock(edge) for edge in spot["window"]]
    policy = {
        "max_moved_share": 0.5, "category_limit": 1, "brand_penalty": 0.3,
        "advertiser_penalty": 0.2, "uniformity_penalty": 0.2, "hourly_tolerance": 1,
    }  # fmt: skip
    return {
        "format": "traffic-day/1", "channel": family.upper(), "date": f"2026-08-{day:02}", "policy": policy,
        "breaks": breaks, "deals": deals, "spots": spots, "links": links, "separations": separations,
    }  # fmt: skip


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=int, choices=range(1, 32), metavar="DAY", help="1-31: whose size to take")
    parser.add_argument(
        "family", choices=["tight", "wide"], help="spots sold by program block, or by daypart"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--days", type=int, default=1, help="one log this many days long")
    parser.add_argument("--overrides", type=int, default=0, help="manual swaps that may break rules")
    parser.add_argument("--weighted", action="store_true", help="deal weights other than 1")
    json.dump(make_day(**vars(parser.parse_args())), sys.stdout, indent=1)
