import json

import pytest

from tests.adapters.bxf.two_breaks import LOG, SECOND_BREAK, Optimized, added, rule, with_rules
from tests.builders import FIXTURES

DEALS = {"deals.csv": "deal,contract,demo,cpm\nD,2,W25-54,20\nN,3,HH,20\n"}


def message(kind, name, refers_to=None, number="1", **body):
    """`refers_to` is a transaction's type and its name."""
    header = {"tipVersion": "6.0.0", "transactionId": {"transactionId": name, "transactionType": kind}}
    if refers_to:
        header["originalTransactionId"] = dict(
            zip(("transactionType", "transactionId"), refers_to, strict=True)
        )
    references = [{"referenceType": "Order", "referenceId": number}]
    return {"transactionHeader": header, "referenceIds": references} | body


def element(until, outlet="LARK", impressions=400_000, booking=None, **line):
    text = (FIXTURES / "tip" / "order.json").read_text().replace("22:59:59", until).replace("KINV", outlet)
    (sold,) = json.loads(text.replace('"Program"', '"Time-specific"'))["salesElements"]
    (first,) = sold["salesElementTransactionInventorys"]
    first |= {"inventoryPosition": None} | line
    first["salesElementTransactionDates"][0] |= {"grossCost": impressions / 40} | (booking or {})
    first["salesElementTransactionDates"][0]["audiencesPricingMetrics"][0]["audienceMetric"] = {}
    return sold


def demo(name, outlet="LARK"):
    segment = {"audienceSegmentIds": [{"id": "S1"}], "audienceSegmentName": name, "isGuarantee": True}
    return {"mediaOutletIds": [{"id": outlet}], "audienceSegment": segment}


def order(*elements, kind="New", name="new", **more):
    return message(kind, name, **{"salesElements": elements, "audienceSegments": [demo("P18-49")]} | more)


def optimized(folder, *messages, log=LOG, **settings):
    files = {}
    for day, one in enumerate(messages, 1):  # the names sort against the times
        header = one["transactionHeader"] | {"timeStamp": f"2026-07-{day:02}T10:00:00Z"}
        files[f"{9 - day}.json"] = json.dumps(one | {"transactionHeader": header})
    return Optimized(folder, log, DEALS | files, {"tip": settings, "deal_weights": {"enabled": False}})


def said(run):
    return " ".join(one.message for one in run.proposal.findings if one.rule == "TIP orders")


EARLY, ALL_EVENING = element("20:30:00"), element("23:00:00")
NEW, CHANGE, CANCEL = ("New", "new"), ("Change", "change"), ("Cancel", "cancel")
NARROW, WIDE = order(EARLY), order(ALL_EVENING)
WIDENED = order(ALL_EVENING, kind="Change", name="change", refers_to=NEW)
CANCELLED, OFFER = message("Cancel", "cancel", NEW), message("New", "offer", makegoodType="Preempt")
INVOICE = [{"referenceType": "Order", "referenceId": "1"}, {"referenceType": "Invoice", "referenceId": "I7"}]
HISTORIES = {  # the messages, whether Alpha may move, and what staff are told
    "new": ([NARROW], False, ""),
    "changed": ([NARROW, WIDENED], True, ""),
    "change confirmed": ([NARROW, WIDENED, message("Confirm", "c", CHANGE)], True, ""),
    "change rejected": ([NARROW, WIDENED, message("Reject", "r", CHANGE)], False, ""),
    "change recalled": ([NARROW, WIDENED, message("Recall", "r", CHANGE)], False, ""),
    "rejected with no reference": ([NARROW, WIDENED, message("Reject", "r")], False, ""),
    "rejection dated first": ([NARROW, message("Reject", "r", CHANGE), WIDENED], False, ""),
    "heading alone changed": ([NARROW, message("Change", "c", NEW, orderBookedDate="2026-07-01")], False, ""),
    "new rejected": ([WIDE, message("Reject", "r", NEW)], False, "is rejected"),
    "new rejected after a change": ([NARROW, WIDENED, message("Reject", "r", NEW)], False, "is rejected"),
    "new rejected, then changed": ([NARROW, message("Reject", "r", NEW), WIDENED], True, ""),
    "the type and the id disagree": ([NARROW, WIDENED, message("Recall", "r", ("Change", "new"))], False, ""),
    "a missing change rejected": ([WIDE, message("Reject", "r", CHANGE)], True, "not there"),
    "a missing change cancelled": ([WIDE, message("Cancel", "x", CHANGE)], False, "is cancelled"),
    "new recalled": ([WIDE, message("Recall", "r", NEW)], False, "is recalled"),
    "recalled and sent again": (
        [NARROW, message("Recall", "r", NEW), order(ALL_EVENING, name="b")],
        True,
        "",
    ),
    "cancelled": ([WIDE, CANCELLED], False, "is cancelled"),
    "cancelled by reference alone": ([WIDE, CANCELLED | {"referenceIds": []}], False, "is cancelled"),
    "cancelled, and no order is there": ([CANCELLED], False, "is cancelled"),
    "cancellation rejected": ([WIDE, CANCELLED, message("Reject", "r", CANCEL)], True, ""),
    "invoice cancelled": ([WIDE, message("Cancel", "x", ("New", "bill"), referenceIds=INVOICE)], True, ""),
    "make-good offer cancelled": ([WIDE, OFFER, message("Cancel", "x", ("New", "offer"))], True, ""),
    "something unknown cancelled": ([WIDE, message("Cancel", "x", ("New", "offer"))], True, "not there"),
    "known by the seller's number": ([order(EARLY, number="B7"), message("Confirm", "c", NEW)], False, ""),
}


@pytest.mark.parametrize("case", HISTORIES)
def test_each_transaction_acts_on_what_it_refers_to(tmp_path, case):
    messages, moves, words = HISTORIES[case]
    run = optimized(tmp_path, *messages)
    assert (run.start() in SECOND_BREAK) == moves
    assert words in said(run) if words else run.findings == []


def test_a_station_gets_only_its_own_lines_and_demo(tmp_path):
    elements = element("23:00:00", "WREN", 9_000_000), element("20:30:00", "LARK-TV")
    run = optimized(
        tmp_path, order(*elements, audienceSegments=[demo("HH", "WREN"), demo("P18-49", "LARK-TV")])
    )
    deal = run.proposal.original.deal_by_id["1"]
    assert (deal.guarantee, deal.demo, run.findings) == (
        400_000,
        "P18-49",
        [],
    ) and run.start() not in SECOND_BREAK


def test_an_order_for_other_outlets_freezes_its_spots_until_the_site_names_its_own(tmp_path):
    both = order(
        element("20:30:00", "77"), element("23:00:00", "78"), audienceSegments=[demo("P18-49", "78")]
    )
    run = optimized(tmp_path, both)
    assert "is for 77 and 78, not for LARK" in said(run) and run.start() not in SECOND_BREAK
    assert optimized(tmp_path, both, outlets={"lark": "78"}).start() in SECOND_BREAK


@pytest.mark.parametrize(
    "log",
    [
        with_rules(rule(StartDateLimit="2026-08-03")),
        added("<ContractEndDate>2026-08-11T20:50:00</ContractEndDate>", "ContractNumber"),
        with_rules(rule(StartTimeLimit="00:00:00", EndTimeLimit="23:59:59")),
    ],
    ids=["flight", "contract", "all day"],
)
def test_dates_in_the_log_do_not_lift_the_orders_times(tmp_path, log):
    assert optimized(tmp_path, NARROW, log=log).start() not in SECOND_BREAK


HIATUS = [{"startDate": "2026-08-03", "endDate": "2026-08-09"}, {"startDate": "2026-08-17"}]


@pytest.mark.parametrize(
    "sold",
    [
        order(ALL_EVENING, dateWindows=HIATUS),
        order(element("23:00:00", booking={"dailyUnitDistribution": {"monday": 8, "tuesday": 0}})),
        order(element("23:00:00", booking={"frequencyCappings": [{"period": "Hour", "value": 1}]})),
        order(element("23:00:00", inventoryPosition="Middle")),
        order(element("23:00:00", inventoryType="Billboard")),
        order(element("23:00:00", linkType={"linkType": "Sponsorship"})),
        order(element("23:00:00", linkType={"linkType": "Bookend"})),
    ],
    ids=["hiatus", "no units today", "hourly cap", "middle", "billboard", "sponsorship", "half a pair"],
)
def test_a_line_that_bars_or_ties_a_spot_holds_it(tmp_path, sold):
    assert optimized(tmp_path, sold).start() not in SECOND_BREAK


def test_an_order_in_xml_is_named_as_unread(tmp_path):
    run = Optimized(tmp_path, LOG, {"order.xml": '<BuyerOrders xmlns="https://tip.schemas.org/v6.0.0"/>'})
    assert "order.xml is a TIP order message in XML" in said(run)
