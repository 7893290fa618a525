"""Order lines on their way out, and back in through our own readers. All data is invented."""

import csv
import datetime as dt
import json
import os
from pathlib import Path

import pytest

from tests.builders import SHARED, plugins
from tests.planning.sold import MONDAY, WEEK, deal_of, make_good, sell
from traffic_opt import pipeline, store
from traffic_opt.api import HOUR, SECOND, Source, Window
from traffic_opt.planning import booking
from traffic_opt.settings.site import load_site

SCHEMAS = Path(os.environ.get("TRAFFIC_OPT_TIP_SCHEMAS", SHARED / "data" / "tip" / "schemas"))
PARTIES = ("--buyer", "Birch Media", "--seller", "Lark Sales", "--outlet", "LARK")


@pytest.fixture
def site(tmp_path, monkeypatch):
    (folder := tmp_path / "site").mkdir()
    (tmp_path / "far").mkdir()
    monkeypatch.chdir(folder)
    Path("traffic-opt.toml").write_text("[plugins.tip]\ncommission = 15\n")
    return load_site(folder)


def read_far_away(date, *spots):
    """A log at a site with no database. Each spot is a contract, a line and a length."""
    file = Path("../far/log.csv").resolve()
    with file.open("w", newline="", encoding="utf-8") as out:
        rows = [("LARK", date, f"20:{n}0", "Quiz", *one) for n, one in enumerate(spots or [("", "", 30)])]
        csv.writer(out).writerows(
            [("channel", "date", "time", "program", "contract", "line", "length"), *rows]
        )
    source, far = Source(file, file.read_bytes()), plugins(folder=file.parent)
    log = pipeline.with_orders(pipeline.read(source, far), source, far)
    assert [one.message for one in log.findings if one.kind != "assumption"] == []
    return log


def test_the_lines_are_listed_and_nothing_is_written(command, site):
    assert "no order lines" in command("orders")[1]
    sell(site)
    make_good(site)
    before = sorted(Path().iterdir())
    assert "4 lines, 15 spots: 15 unplaced, 0 placed, 0 aired, 0 credited." in command("orders", "harbor")[1]
    (line,) = json.loads(command("orders", "--offer", 3, "--json")[1])["lines"]
    assert (line["line"], line["rate"], line["unplaced"], line["spots"][1]["id"]) == ("MG4", 0, 2, "TO4-2")
    (booked,) = json.loads(command("bookings", "--json")[1])
    assert booked["lines"] == json.loads(command("orders", "--plan", 1, "--json")[1])["lines"]
    assert (booked["units"], [one["units"] for one in booked["lines"]]) == (13, [3, 7, 3])
    assert sorted(Path().iterdir()) == before


@pytest.mark.parametrize("name", ['=cmd|"Åland, Inc."', "007"])
def test_order_files_give_each_spot_to_one_log_with_its_terms(command, site, name):
    sell(site, name, show="@Quiz")
    lines = json.loads(command("orders", "--out", "../far/orders", "--json")[1])["lines"]
    found = {}
    for date in (MONDAY + dt.timedelta(day) for day in range(-1, 15)):
        log = read_far_away(date)
        assert log.deals == (deal_of(name),)
        for spot in map(log.spot_by_id.get, log.bin):
            (window,) = spot.windows
            terms = (spot.line, spot.deal, spot.programs, spot.length // SECOND, spot.rate)
            assert (spot.advertiser, spot.category, spot.id in found) == (name, "Autos", False)
            found[spot.id] = (*terms, str(window.first_date), str(window.last_date), str(date))
    assert found == {
        spot["id"]: (one["line"], name, (one["show"],), one["seconds"], one["rate"], *dates, spot["date"])
        for one in lines
        for dates in [(one["first_date"], one["last_date"])]
        for spot in one["spots"]
    }
    for file in Path("../far/orders").iterdir():
        cells = (cell for row in csv.reader(file.read_text("utf-8-sig").splitlines()) for cell in row)
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_a_make_good_keeps_its_terms_and_leaves_the_rest_of_its_contract_alone(command, site):
    sell(site)
    late = Window(start=22 * HOUR, end=23 * HOUR, excluded=True)
    windows = [Window(start=20 * HOUR, end=25 * HOUR, weekdays=range(5)), late]
    bars = {"barred_programs": ["Crime"], "not_in_or_next_to": ["Toons"]}
    make_good(site, contract="4410", line="7", windows=windows, positions={1, -2}, **bars)
    (line,) = json.loads(command("orders", "--offer", 3, "--out", "../far", "--json")[1])["lines"]
    for day in range(7):
        log = read_far_away(MONDAY + 2 * WEEK + dt.timedelta(day), ("4410", "7", 30))
        assert (log.spots[0].deal, log.spots[0].windows) == (None, ())
    spot = read_far_away(line["spots"][0]["date"]).spot_by_id["TO4-1"]
    assert (spot.deal, spot.rate, spot.positions, spot.barred_programs) == ("Harbor", 0, {1, -2}, ("Crime",))
    assert spot.not_in_or_next_to == ("Toons",)
    assert "MG4 airs not in Crime; not in or next to Toons" in command("orders", "--tip", "o.json")[1]
    hours = [(one.start // HOUR, one.end // HOUR, one.weekdays) for one in spot.windows]
    assert hours == [(20, 22, set(range(5))), (23, 1, set(range(5)))]


def test_a_show_that_is_a_daypart_goes_by_its_hours(command, site):
    sell(site, show="Prime")
    command("orders", "--out", "../far")
    (spot,) = (one for one in read_far_away(MONDAY).spots if one.line == "2")
    assert (spot.programs, spot.windows[0].start) == ((), 20 * HOUR)


def test_a_tip_order_reads_back_as_the_same_deal_and_lines(command, site):
    sell(site)
    make_good(site, positions={1})
    code, out, _ = command("orders", "Harbor", "--tip", "../far/order.json", *PARTIES, "--json")
    assert (code, json.loads(out)["warnings"]) == (0, [])
    for line in json.loads(out)["lines"]:
        log = read_far_away(line["first_date"], ("Harbor", line["line"], line["seconds"]))
        (deal,), (spot,) = log.deals, log.spots
        assert deal.replace(cpm=0) == deal_of("Harbor").replace(cpm=0)
        assert (deal.cpm, spot.rate) == pytest.approx((deal_of("Harbor").cpm, line["rate"]))
        assert (spot.deal, spot.advertiser, spot.programs) == ("Harbor", "Harbor", (line["show"],))
        (window,) = spot.windows
        assert (str(window.first_date), str(window.last_date)) == (line["first_date"], line["last_date"])
    assert (window.start, window.end, window.weekdays) == (20 * HOUR, 24 * HOUR, set(range(5)))
    assert spot.positions == {1}
    elements = json.loads(Path("../far/order.json").read_text())["salesElements"]
    free = [
        one for element in elements for one in element["salesElementTransactionInventorys"] if one["isAdu"]
    ]
    assert [(one["lineNum"], one["salesElementTransactionDates"][0]["grossCost"]) for one in free] == [
        ("MG4", 0)
    ]


def test_make_goods_alone_are_an_order_that_joins_the_deal_and_does_not_replace_it(command, site):
    sell(site)
    make_good(site)
    command("orders", "--plan", 1, "--tip", "../far/plan.json", *PARTIES)
    command("orders", "--offer", 3, "--tip", "../far/offer.json", *PARTIES)
    log = read_far_away(MONDAY + 2 * WEEK, ("Harbor offer 3", "MG4", 30), ("Harbor", "2", 30))
    assert [spot.deal for spot in log.spots] == ["Harbor"] * 2
    assert [deal.guarantee for deal in log.deals] == [333_333]


def test_parties_come_from_flags_then_the_request_then_the_settings(command, site):
    def written(*flags):
        warnings = json.loads(command("orders", "--tip", "o.json", "--force", "--json", *flags)[1])[
            "warnings"
        ]
        order = json.loads(Path("o.json").read_text())
        transaction = order["transactionHeader"]["transactionId"]
        return (order["buyer"]["buyerName"], transaction["sourceName"]), transaction, " ".join(warnings)

    sell(site, parties={"agency": "Birch"})
    names, first, warnings = written()
    assert names == ("Birch", "Unknown") and "the seller" in warnings and "the outlet" in warnings
    assert "the buyer" not in warnings and written()[1] == first
    Path("traffic-opt.toml").write_text('[plugins.tip]\nbuyer = "Elm"\nseller = "Lark"\n')
    assert written()[0] == ("Birch", "Lark") and "commission" in written()[2]
    names, change, _ = written("--buyer", "Oak", "--change")
    assert (names, change["transactionType"]) == (("Oak", "Lark"), "Change")
    assert change["transactionId"] != first["transactionId"]


@pytest.mark.skipif(not SCHEMAS.is_dir(), reason="TIP's schemas are absent: set TRAFFIC_OPT_TIP_SCHEMAS")
@pytest.mark.parametrize("flags", [(), ("--offer", 3, "--change", *PARTIES)])
def test_a_tip_order_keeps_the_initiatives_schema(command, site, flags):
    from jsonschema import Draft4Validator, FormatChecker
    from referencing import Registry
    from referencing.jsonschema import DRAFT4

    yaml = pytest.importorskip("yaml")
    files = [(file.as_uri(), yaml.safe_load(file.read_text("utf-8"))) for file in SCHEMAS.glob("*.yaml")]
    registry = Registry().with_resources((uri, DRAFT4.create_resource(schema)) for uri, schema in files)
    schema = {"$ref": f"{(SCHEMAS / 'ordersSchemas.yaml').as_uri()}#/components/schemas/BuyerOrders"}
    validator = Draft4Validator(schema, registry=registry, format_checker=FormatChecker())
    sell(site)
    make_good(site, positions={-1}, sold_as="bookend", barred_programs=["Crime"], brand="Skiff")
    command("orders", "--tip", "order.json", *flags)
    order = json.loads(Path("order.json").read_text())
    assert [error.message for error in validator.iter_errors(order)] == []
    assert not validator.is_valid(order | {"buyer": {}})


def test_a_plan_of_several_deals_is_a_list_of_orders(command, site):
    sell(site, "Harbor", "Fizz")
    assert "a list of 2 orders" in command("orders", "--plan", 1, "--tip", "../far/o.json", *PARTIES)[1]
    log = read_far_away(MONDAY, ("Fizz", "5", 30), ("Harbor", "2", 30))
    assert [deal.id for deal in log.deals] == ["Fizz", "Harbor"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("Harbour", "Did you mean 'Harbor'"),
        ("--plan 9", "There is no plan 9"),
        ("--plan 1 --offer 3", "not both"),
        ("--offer 8 --out new", "no order lines for offer 8"),
        ("--buyer Birch", "need --tip"),
        ("--out new --format edi", "No enabled plugin writes orders as 'edi'"),
        ("--out mine --tip o.json", "this file exists"),
        ("--out . --tip traffic-opt.toml --force", "must end in .json"),
        ("--out traffic-opt.toml", "cannot be made a folder"),
    ],
)
def test_a_bad_request_is_explained_and_writes_nothing(command, site, arguments, words):
    sell(site)
    Path("mine").mkdir()
    Path("mine/lines.csv").write_text("contract\n4410\n")
    before = sorted(Path().rglob("*"))
    code, _, err = command("orders", *arguments.split())
    assert (code, sorted(Path().rglob("*"))) == (2, before) and words in err


def test_a_cancelled_plan_has_no_order(command, site):
    sell(site)
    with store.writing(site) as session:
        booking.cancel(session, 1, "manager")
    assert "Nothing was written" in command("orders", "--plan", 1, "--tip", "o.json")[2]


def test_the_site_knows_its_own_spots_in_the_files_that_it_wrote(command, site):
    def waiting():
        found = pipeline.load(Path("log.csv"), plugins(folder=site.folder)).log
        return sorted(found.bin), [
            one.message for one in found.findings if one.rule == "orders" and one.kind != "assumption"
        ]

    sell(site)
    rows = f"LARK,{MONDAY},20:00:00,Quiz,30,88,Commercial\nLARK,{MONDAY},20:00:30,Quiz,30,,Promo\n"
    Path("log.csv").write_text(f"channel,date,time,program,length,contract,type\n{rows}")
    Path("audiences.csv").write_text("start,end,P18-49\n19:00,23:00,900\n")
    spots, _ = waiting()
    assert command("orders", "--out", "orders")[0] == 0
    assert spots and waiting() == (spots, [])
