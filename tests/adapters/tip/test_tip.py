import json
import re
import shutil

import pytest

from tests.adapters.rewriting import FIXTURES
from tests.builders import SHARED, needs_shared, plugins
from traffic_opt import pipeline
from traffic_opt.api import HOUR, InputError
from traffic_opt.cli import run

ORDER = (FIXTURES / "tip" / "order.json").read_text()


@pytest.fixture
def folder(tmp_path):
    shutil.copy(FIXTURES / "spot-table" / "evening.csv", tmp_path)
    (tmp_path / "orders").mkdir()
    (tmp_path / "orders" / "order.json").write_text(ORDER)
    return tmp_path


def load(folder):
    return pipeline.load(folder / "evening.csv", plugins(plugins={"deal_weights": {"enabled": False}})).log


def test_an_order_gives_a_deal_and_terms(folder):
    log = load(folder)
    (deal,), spot = log.deals, log.spots[0]
    # $8,000 at a CPM of $25 buys 320,000, so the order's 40,000 are for each of its 8 spots.
    assert (deal.demo, deal.cpm, deal.guarantee, str(deal.last_date)) == ("P25-54", 25, 320_000, "2026-08-30")
    assert (spot.deal, spot.advertiser, spot.category, spot.rate) == ("4410", "Harbor Motors", "Autos", 1000)
    assert (spot.positions, spot.programs, log.separations[0].minutes) == ({1}, ("Quiz Night",), 20)
    assert [(one.start, one.end, one.weekdays) for one in spot.windows] == [(20 * HOUR, 23 * HOUR, {0, 1})]
    assert log.spots[1].deal is None


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [('"New"', '"Cancel"', "is cancelled"), ('"lineNum": "1"', '"lineNum": "2"', "no line")],
)
def test_the_latest_message_counts(folder, old, new, fault):
    (folder / "a.json").write_text(ORDER.replace("07-20T", "07-21T").replace(old, new))
    log = load(folder)
    assert [one.items for one in log.findings if fault in one.message] == [(log.spots[0].id,)]


def test_a_bad_value_is_named(folder):
    (folder / "orders" / "order.json").write_text(ORDER.replace("20:00:00", "evening"))
    with pytest.raises(InputError, match=r"salesElements\[0\].timePeriods\[0\].timeWindow.startTime"):
        load(folder)


@pytest.mark.parametrize("key", ["timeWindow", "timePeriods", "endTime", "inventoryPosition", "DOW"])
def test_a_misspelled_restriction_is_refused_and_not_ignored(folder, key):
    (folder / "orders" / "order.json").write_text(ORDER.replace(f'"{key}"', f'"{key.lower()}s"'))
    with pytest.raises(InputError, match=f"Did you mean '{key}'"):
        load(folder)


def test_the_case_of_a_word_does_not_lose_a_term(folder):
    expected = load(folder)
    text = re.sub('"(Order|Program|First|Selling|Impressions)"', lambda word: word[0].upper(), ORDER)
    (folder / "orders" / "order.json").write_text(text)
    assert load(folder) == expected


def test_an_empty_message_is_named(folder):
    (folder / "change.json").write_text("")
    assert any("change.json is empty" in one.message for one in load(folder).findings)


def test_an_order_number_may_have_a_decimal_point(folder):
    (folder / "orders" / "order.json").write_text(ORDER.replace("4410", "4410.0"))
    assert load(folder).spots[0].deal == "4410"


def test_a_misspelt_cancellation_is_not_taken_for_an_order(folder):
    (folder / "orders" / "order.json").write_text(ORDER.replace('"New"', '"cancel."'))
    with pytest.raises(InputError, match="transactionType"):
        load(folder)


def test_convert_writes_log_times_and_replaces_nothing_unasked(folder):
    arguments = ["convert", str(folder / "evening.csv"), "--to", "tip", "--out", str(folder / "times.json")]
    assert run(arguments) == 0
    units = json.loads((folder / "times.json").read_text())["units"]
    assert [unit["product"]["productName"] for unit in units] == ["Autos", "Unknown", "Unknown", "Unknown"]
    assert units[3]["dateTime"] == {
        "broadcastDate": "2026-08-11",
        "calendarDateTime": "2026-08-12T00:00:05+00:00",
    }
    assert run(arguments) != 0 and run([*arguments, "--force"]) == 0
    assert run([*arguments[:3], "bxf", *arguments[4:], "--force"]) != 0


@needs_shared
def test_the_initiatives_own_examples(folder):
    shutil.copytree(SHARED / "data" / "tip", folder, dirs_exist_ok=True)
    (folder / "evening.csv").write_text(
        "date,time,length,contract,line\n2021-08-06,08:00,30,ORD-56789,LN-1234"
    )
    log = load(folder)
    assert (log.deals[0].guarantee, log.spots[0].brand, log.spots[0].positions) == (43256, "Kona", {1})
