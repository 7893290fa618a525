import datetime as dt
import io
import json
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook

from tests.service.ordered_day import LOCK_A, proposed, write
from tests.service.station import Station, day, order_in
from tests.web.visitor import PASSWORD, Visitor
from traffic_opt.accounts import add_user
from traffic_opt.web.pages import audit, plots, words


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


@pytest.fixture
def staff(station):
    """Looking at a proposal that swaps a with b for $10, and c with d for $40."""
    station.ready()
    return Visitor(station).open("/").follow("Review")


def test_sign_in_tells_of_the_first_user_and_returns_to_the_page_asked_for(station):
    visitor = Visitor(station, None).open("/audit")
    assert "traffic-opt users add" in visitor.text
    add_user(station.site, "ann", PASSWORD, "viewer")
    visitor.press("Sign in", name="ann", password="wrong")
    assert visitor.response.status_code == 401 and "users add" not in visitor.text
    assert visitor.press("Sign in", password=PASSWORD).response.url.path == "/audit"
    assert visitor.press("Sign out").open("/deals").response.url.path == "/sign-in"


def test_a_new_site_says_what_comes_next(station):
    visitor = Visitor(station)
    assert "No log has arrived" in visitor.text
    assert "No guaranteed deal" in visitor.follow("Deal pacing").text
    assert "No log has been delivered" in visitor.follow("Savings").text


def test_the_queue_shows_gain_deadline_and_failures(station, staff):
    station.drop(b"not a log", "broken.json")
    station.tick()
    text = staff.open("/").text
    assert "1 log to review" in text and "Tue 11 Aug, 08:00 UTC16 h 0 min left $50.00" in text
    assert "broken.json" in text.partition("Needs attention")[2]
    assert "The run failed. The original log stands." in staff.follow("ONE, broken.json").text


def test_an_unread_file_holds_the_log_until_it_is_dismissed(station, staff):
    station.drop(b"not a log", "<b>late.json")
    station.tick()
    assert "Held by a later file" in staff.open("/").text
    assert "This log is held. <b>late.json came later" in staff.follow("Review").text
    assert "Dismiss this file" not in Visitor(station, "viewer").open("/proposals/2").text
    assert "was set aside" in staff.follow("<b>late.json").press("Dismiss this file").text
    assert "went to the outbox" in staff.open("/").follow("Review").press("Approve all").text


def test_changed_orders_bring_staff_back_to_a_new_version(tmp_path):
    station = proposed(tmp_path)
    staff = Visitor(station).open("/").follow("Review")
    write(station, **LOCK_A)
    assert "The orders have changed" in staff.press("Approve all").text
    assert staff.response.status_code == 409
    text = staff.follow("See the proposal as it is now").text
    assert "Alder at 10:10:00 has changed (locked). No trade is new." in text
    assert "went to the outbox" in staff.press("Approve all 2 changes").text


def test_the_saving_comes_first_and_a_weight_does_not_swell_it(station, staff):
    assert "Forecast saving $50.00" in staff.text
    document = json.loads(day())
    document["deals"][0]["weight"] = 2  # ($40 - $10) a thousand on 5,000
    station.drop(json.dumps(document).encode())
    station.tick()
    text = staff.open("/").follow("Review").text
    assert "Forecast saving $50.00" in text and "$150" not in text


@pytest.mark.parametrize(
    ("chosen", "shown"),
    [
        ({"advertiser": "FIRM C"}, "cd"),
        ({"deal": "cheap"}, "abcd"),
        ({"daypart": "Prime 20–23", "view": "moves"}, "cd"),
        ({"daypart": "Daytime 09–15", "deal": "dear"}, "ab"),
        ({"only": "new"}, ""),
        ({"advertiser": "nobody", "view": "nonsense"}, ""),
    ],
)
def test_filters_show_whole_trades(staff, chosen, shown):
    assert staff.open(staff.response.url.path, **chosen).changed == list(shown)
    assert "Approve all 4 changes" in staff.text
    assert len(staff.follow("Breaks before").page.xpath("//rect[@class='changed']")) == len(shown)


def test_a_trade_shows_its_dollars_its_reason_and_each_spots_terms(staff):
    assert "from 4 changes in 2 trades" in staff.text
    assert "Trade 1 +$40.00 Accepted Firm c gains 4,000 P impressions; Firm d gives way" in staff.text
    assert (
        staff.rows()[0]
        == "Firm c 30 s dear Firm c 19:00-22:00 20:00:00 #1 Quiz 21:00:00 #1 Quiz P 1,000 to 5,000"
    )


def test_breaks_and_deals_before_and_after(staff):
    first = staff.follow("Breaks before").page.get_element_by_id("break-0")
    assert [li.text_content() for li in first.iter("li")] == [
        "30 sFirm ato 11:00:00",
        "30 sFirm bfrom 11:00:00",
    ]
    assert staff.follow("Effect on deals").rows() == [
        "cheap Firm b, Firm d P 7,000 2,000 -$50.00 Weight 1.00 Given with the deal.",
        "dear Firm a, Firm c P 2,000 7,000 +$100 Weight 1.00 Given with the deal.",
    ]


def test_a_tick_survives_filters_tabs_and_reloads_until_it_is_undone(staff):
    def states():
        return staff.page.xpath("//article/@data-state")

    staff.open("/proposals/1", deal="dear").press("Accept trade 2")
    assert staff.response.url.params["deal"] == "dear" and states() == ["open", "accepted"]
    staff.follow("Effect on deals").follow("Trades")
    assert states() == ["open", "accepted"] and "1 of 2 trades left to read" in staff.text
    assert staff.open("/proposals/1", only="open").changed == ["c", "d"]
    staff.open("/proposals/1").press("Undo trade 2")
    assert states() == ["open", "open"]


def test_refuse_undo_approve_and_roll_back(station, staff):
    assert staff.press("Refuse trade 1").changed == ["a", "b"] and "Refused by approver" in staff.text
    assert staff.press("Undo trade 1").press("Refuse trade 2").changed == ["c", "d"]
    assert staff.follow("Locked and frozen").rows()[0].endswith("Refused by approver.")
    assert "went to the outbox" in staff.press("Approve all").text
    (sent,) = station.sent().values()
    assert order_in(sent) == "abdc"
    links = staff.follow("History").page.xpath("//a[contains(@href, '/file')]/@href")
    assert [staff.client.get(link).content for link in links] == [day(), sent]
    assert "+$40.00" in staff.open("/lift").text and "awaiting ratings" in staff.text
    assert "dear" in staff.open("/deals", find="DEA").text and "cheap" not in staff.text
    assert "Rolled back" in staff.open("/").follow("ONE").press("Send the original").text
    assert day() in station.sent().values()


def test_refuse_an_advertiser(staff):
    assert "Nothing was refused" in staff.press("Refuse these").text
    assert staff.press("Refuse these", whose="Firm d").changed == ["a", "b"]


def test_fewer_changes_shows_the_curve_keeps_the_top_and_goes_back(staff):
    assert staff.page.xpath("//select[@name='trades']/option/text()") == [
        "2 trades, 4 changes: $50.00",
        "1 trade, 2 changes: $40.00",
        "0 trades, 0 changes: $0",
    ]
    assert staff.press("Keep these", trades="1").changed == ["c", "d"]
    assert staff.press("No limit").changed == list("abcd")


def test_the_first_releases_forms_still_work(station, staff):
    form = {"csrf": staff.page.xpath("//input[@name='csrf']/@value")[0], "version": 1}
    assert staff.client.post("/proposals/1/approve", data=form | {"item": "a"}).status_code == 422
    staff.client.post("/proposals/1/refuse", data=form | {"item": "a"})
    assert staff.open("/proposals/1").changed == ["c", "d"]
    staff.client.post("/proposals/1/fewer-moves", data=form | {"version": 2, "moves": 0})
    assert staff.open("/proposals/1").changed == [] and station.tick() == ["ready"]


def test_finding_more_marks_what_is_new(staff):
    staff.press("Refuse trade 2")
    assert "No other move earns its place" in staff.press("Find more").text
    for spot in "ab":
        staff.open("/proposals/1/spot", spot=spot).press("Unlock")
    assert "Found 1 more trade" in staff.follow("Proposal").press("Find more").text
    assert staff.follow("1 new trade").changed == ["a", "b"]


def test_spots_that_will_not_air_lead_the_page_and_a_site_with_no_deals_says_so(station):
    document = json.loads(day())
    document["deals"] = []
    for spot in document["spots"]:
        spot["deal"], spot["rate"] = None, 700
    document["spots"].append({"id": "e", "length": 30, "advertiser": "Firm e", "rate": 1200})
    station.drop(json.dumps(document).encode())
    station.tick()
    staff = Visitor(station)
    assert "1 spot will not air" in staff.text
    top = staff.follow("Review").text.partition("Forecast saving")[0]
    assert "no move can save money" in top and "1 spot, worth $1,200, will not air" in top


def test_rejecting_keeps_the_note_and_offers_the_next_log(station, staff):
    station.drop(day("2026-08-12"), "next.json")
    station.tick()
    assert "Next: ONE, Wed 12 Aug 2026" in staff.press("Reject", note="Client called").text
    assert "Client called" in staff.follow("Audit trail").text


@pytest.mark.parametrize(
    ("meanwhile", "title"),
    [
        (lambda station: station.reviews.refuse(1, 1, ["a"], "bo"), "changed since you opened it"),
        (lambda station: station.reviews.reject(1, 1, "bo"), "already settled"),
        (lambda station: station.drop(day(cpm=30)), "The log has changed"),
        (lambda station: station.tick("2026-08-11 08:00"), "The deadline has passed"),
    ],
)
def test_a_refusal_is_a_page_with_a_way_back(station, staff, meanwhile, title):
    meanwhile(station)
    assert title in staff.press("Approve all").page.findtext(".//h1")
    assert staff.response.status_code == 409 and not list(station.outbox.glob("*.json"))
    assert staff.follow("See the proposal").response.status_code == 200


def test_bad_input_is_a_page(staff):
    assert "Check “trades”" in staff.press("Keep these", trades="many").text
    assert "There is no proposal 99" in staff.open("/proposals/99").text


def test_a_viewer_has_no_buttons_and_cannot_decide(station):
    station.ready()
    viewer = Visitor(station, "viewer").follow("Review")
    assert (
        len(viewer.rows()) == 4
        and not viewer.page.xpath("//main//button[@form]")
        and "Approve all" not in viewer.text
    )
    form = {"csrf": viewer.page.xpath("//input[@name='csrf']/@value")[0], "version": 1}
    actions = "approve refuse fewer-moves fewer-changes find-more reject rollback run-again trades/1/accept"
    for action in f"{actions} move lock unlock add-order withdraw-order lose-breaks restore-break".split():
        assert viewer.client.post(f"/proposals/1/{action}", data=form).status_code == 403


def test_names_stay_text_in_every_view_and_in_the_spreadsheet(station):
    name = "=1+1 \"<b>Tom & Jo's</b>"
    escaped = json.dumps(name).encode()
    station.drop(day().replace(b'"Firm a"', escaped).replace(b'"Quiz"', escaped).replace(b'"dear"', escaped))
    station.tick()
    staff = Visitor(station).follow("Review")
    for link in ("Trades", "Breaks", "Effect", "Locked", "Whole log", name, "Proposal"):
        assert name in staff.follow(link).text and not staff.page.xpath("//b | //main//script | //*[@style]")
    book = load_workbook(io.BytesIO(staff.client.get("/proposals/1/changes.xlsx").content))
    cells = [cell for sheet in book for row in sheet for cell in row if name in str(cell.value)]
    assert cells and all(cell.data_type == "s" for cell in cells)
    assert staff.press("Refuse these", whose=name).changed == ["c", "d"]


def test_the_audit_trail_pages_back_to_the_start(station, staff, monkeypatch):
    monkeypatch.setattr(audit, "PAGE", 2)
    seen = len(staff.open("/audit").page.xpath("//tbody/tr"))
    while "Older" in staff.text:
        seen += len(staff.follow("Older").page.xpath("//tbody/tr"))
    assert seen == len(station.reviews.audit()) > 2


def test_a_loss_hangs_below_the_line():
    chart = plots.paired_bars([("1 May", 100, -50), ("2 May", 80, None)])
    zero = next(level.at for level in chart.levels if level.value == 0)
    gain, loss, _ = chart.bars
    assert (gain.y + gain.height, loss.y, gain.height) == pytest.approx(
        (zero, zero, 2 * loss.height), abs=0.02
    )


def test_time_left_counts_real_hours_when_the_clocks_change():
    zone = ZoneInfo("America/New_York")
    deadline, now = (dt.datetime(2026, 11, 1, hour, tzinfo=zone) for hour in (4, 0))
    assert words.time_left(deadline, now) == "5 h 0 min left"
