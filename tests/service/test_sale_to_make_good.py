"""One invented deal, from its request to a settled guarantee. Only the request and the prices are typed."""

import json
from collections import Counter

import pytest

from tests.service.fortnight import Fortnight, date_of
from tests.service.station import utc
from tests.web.visitor import Visitor

SETTINGS = """
[allow]
filler_drops = true

[channels.KINV]
inbox = "in"
outbox = "out"
"""
REQUEST = f"""field,value
client,Harbor Motors
category,Autos
deal,HARBOR
demo,P25-54
units,14
first date,{date_of(0)}
last date,{date_of(6)}
"""
HOURS = {"Quiz": (19, 20), "Fire": (20, 22), "Late": (23, 24)}
FLIGHT, WEEK_AFTER = range(7), range(7, 14)


def rate(folder, days, viewers):
    rows = (
        f"KINV,{date_of(day)},{start}:00,{end}:00,{show},P25-54,{viewers}\n"
        for day in days
        for show, (start, end) in HOURS.items()
    )
    (folder / "ratings").mkdir(exist_ok=True)
    header = "station,date,start,end,program,demo,impressions\n"
    (folder / "ratings" / f"{date_of(days[0])}.csv").write_text(header + "".join(rows))


def test_a_deal_goes_from_its_request_to_a_settled_guarantee(tmp_path, command):
    def ask(*words):
        code, printed, errors = command(*words, "--json", "--site", tmp_path)
        assert code == 0, errors
        return json.loads(printed)

    kinv = Fortnight(tmp_path)
    (tmp_path / "traffic-opt.toml").write_text(SETTINGS)
    (tmp_path / "orders/audiences.csv").unlink()
    deals = tmp_path / "orders/deals.csv"
    deals.write_text(deals.read_text().replace(",P,", ",P25-54,"))
    rate(tmp_path, range(-35, 0), 100_000)
    kinv.station.time = utc("2026-08-02 12:00")
    kinv.export(*range(-7, 0))  # the week before, whose logs say what there is to sell

    # The plan takes its audiences from the forecast, and its inventory from the logs.
    (tmp_path / "harbor").mkdir()
    (tmp_path / "harbor/request.csv").write_text(REQUEST)
    (tmp_path / "harbor/rate-card.csv").write_text("show,price\nQuiz,2000\nFire,2000\n")
    ask("plan", tmp_path / "harbor")
    ask("bookings", "--book", 1)
    guarantee = ask("deal", "HARBOR")["standing"]["deal"]["guarantee"]
    assert guarantee == pytest.approx(14 * 100_000, rel=0.02)

    # Its spots go into seven logs, and air but for one, which is placed again. Their ratings are poor.
    kinv.station.time = utc("2026-08-09 12:00")
    kinv.export(*FLIGHT)
    kinv.approve(0)
    lost = next(row["Id"] for row in kinv.logs[0] if row["Contract"] == "HARBOR")
    kinv.air(0, lambda row: row["Id"] == lost)
    kinv.approve(*FLIGHT[1:])
    assert min(kinv.count()) >= 1
    for day in FLIGHT[1:]:
        kinv.air(day)
    assert kinv.states(deal="HARBOR") == ["aired"] * 14
    rate(tmp_path, FLIGHT, 80_000)
    kinv.station.time = utc("2026-08-16 23:59")
    kinv.settle()
    short = ask("deal", "HARBOR")["standing"]
    assert (short["guarantee_state"], short["delivered"]) == ("short", 14 * 80_000)

    # Staff approve the make-goods, which go into the next week's logs.
    kinv.export(*WEEK_AFTER)
    offers = ask("make-goods", "--today", date_of(6))["offers"]
    units = sum(offer["units"] for offer in offers)
    assert ({offer["deal"] for offer in offers}, units) == ({"HARBOR"}, 3)  # a fourth is more than is owed
    ask("make-goods", "--today", date_of(6), "--approve", "all")
    assert not ask("make-goods", "--today", date_of(6))["offers"]
    kinv.approve(*WEEK_AFTER)
    rate(tmp_path, WEEK_AFTER, 95_000)
    for day in WEEK_AFTER:
        kinv.air(day)

    settled = ask("deal", "HARBOR")["standing"]
    assert (settled["guarantee_state"], settled["make_goods_aired"]) == ("settled", units)
    assert settled["delivered"] == 14 * 80_000 + units * 95_000 >= guarantee
    aired = Counter(row["Id"] for rows in kinv.aired.values() for row in rows)
    assert set(aired.values()) == {1} and sum(id.startswith("TO") for id in aired) == 14 + units
    assert len(aired) == 14 + units + 14 * 12 - (15 + units)  # each took a promo's place, and no spot's
    assert not ask("pre-emptions")["pre_emptions"]
    assert "settled" in Visitor(kinv.station).open("/deals/HARBOR").text.lower()
