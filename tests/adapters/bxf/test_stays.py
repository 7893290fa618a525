import pytest

from tests.adapters.bxf.schedules import read, tag, uid
from tests.adapters.bxf.two_breaks import (
    ALPHA,
    BETA,
    DELTA,
    GAMMA,
    LOG,
    SECOND_BREAK,
    Optimized,
    added,
    changed,
    event_data,
    event_of,
)

PROMO = tag("PrimaryEvent", tag("NonProgramEvent", "<Details><AdType>Promo</AdType><SpotType/></Details>"))
SOLD = event_of(BETA).partition("</EventId></EventId>")[2].partition("<StartDateTime>")[0]
BIN = {
    "bin.csv": "spot,length,contract,house_number,advertiser\nB1,:30,4,H99,Omega\n",
    "deals.csv": "deal,contract,demo,cpm\nA,1,P18-49,1\nD,2,W25-54,20\nN,3,HH,20\nB,4,HH,90\n",
}


def secondary(inner="", start="20:10:05", length="00:00:01", attributes=""):
    body = tag("NonPrimaryEvent", tag("NonPrimaryEventName", "GPI") + inner, attributes)
    return event_data(30, body, start, length, "NonPrimary")


def after_alpha(inner):
    return added(f"\n{tag('ScheduledEvent', inner)}", "ScheduledEvent")


def standby(linked=ALPHA):
    flag = tag("AlternateScheduleEventFlag", "1", f' LinkedEventId="{uid(linked)}"')
    return after_alpha(event_data(32, SOLD, "20:10:00") + flag)


LINK, AUXILIARY = tag("PrimaryEventId", uid(ALPHA)), secondary(attributes=' auxillary="true"')
PERIOD = tag("DaypartDetail", tag("DayOfWeek", "1111111"), ' localTimeZoneFlag="1"')
RESTRICTION = tag("Period", tag("PartialDaypart", PERIOD)) + tag("ReplacementSchedule", "<NoReplacement/>")
MACRO = event_data(33, tag("MacroEvent", tag("MacroName", "Switch")), "20:10:30", "00:00:00", "Macro")
ON_AIR = tag("RealTimeDetail", tag("EventId", tag("EventId", uid(ALPHA))) + tag("RealTimeSequence", "1"))
STAYING = {
    "manual start": changed("Follow", "Manual"),
    "external start": changed("Follow", "External"),
    "manual end": changed("<EndMode>Duration", "<EndMode>Manual"),
    "external end": changed("<EndMode>Duration", "<EndMode>External"),
    "joined in progress": added("<JipFlag>true</JipFlag>", "EndMode"),
    "nominal length": changed("<Duration>", '<Duration nominalFlag="true">'),
    "restricted at some times": added(
        tag("PlayoutRestrictions", RESTRICTION, ' playoutRestrictionType="Restrict"'), "Content"
    ),
    "last play": changed("H12", "H11", BETA, added("<LastPlayFlag>1</LastPlayFlag>", "Content", BETA)),
    "a macro after it": after_alpha(MACRO),
    "a nested auxiliary event": added(tag("ScheduleElements", AUXILIARY), "Content"),
    "the format's secondary event": after_alpha(secondary(LINK + tag("NonPrimaryElementId", uid(60)))),
    "a secondary event that outlasts it": after_alpha(secondary(LINK, length="00:00:50")),
    "a fixed secondary event with no link": after_alpha(secondary().replace("Follow", "Fixed")),
    "reported by playout": LOG.replace("</Schedule>", f"{ON_AIR}</Schedule>"),
}


@pytest.mark.parametrize("case", STAYING)
def test_a_spot_keeps_its_start(tmp_path, case):
    run = Optimized(tmp_path, STAYING[case])
    assert (run.start(), run.findings) == ("20:10:00", [])
    assert run.proposal.original.spots[0].extra["bxf_stays"]


def test_each_break_still_opens_on_its_cue_while_the_rest_moves(tmp_path):
    run = Optimized(tmp_path, changed("Follow", "External", GAMMA, STAYING["external start"]))
    assert [run.start(one) for one in (ALPHA, DELTA, GAMMA)] == ["20:10:00", "20:10:30", "20:40:00"]
    assert run.text.count("External") == 2


def test_unsold_time_after_a_closing_cue_stays_empty(tmp_path):
    header = tag("ScheduledEvent", event_data(40, PROMO, "20:40:00", "00:01:30", "Primary-BreakHeader"))
    text = LOG.replace(event_of(GAMMA), f"{header}\n{event_of(GAMMA)}").replace("20:41:00", "20:41:30")
    assert "H99" in Optimized(tmp_path, text, BIN).text
    assert "H99" not in Optimized(tmp_path, changed("e>Duration", "e>External", DELTA, text), BIN).text


@pytest.mark.parametrize(
    ("markup", "after", "airs"),
    [
        ("<PreemptionWarning>true</PreemptionWarning>", "SalesContract", True),
        ("<TrafficCautionFlag>1</TrafficCautionFlag>", "SalesContract", True),
        ("<MakeGoodFlag>true</MakeGoodFlag>", "Advertiser", True),
        ("<Expendable>false</Expendable>", "EndMode", True),
        ("<Expendable>true</Expendable>", "EndMode", False),
        ("<PreemptionWarning>false</PreemptionWarning>", "SalesContract", False),
    ],
)
def test_a_protected_spot_is_never_binned(tmp_path, markup, after, airs):
    run = Optimized(tmp_path, added(markup, after), BIN, allow={"binning": True})
    assert (run.start() is not None) == airs


def test_barter_stays_in_its_program(tmp_path):
    text = changed("Commercial", "Trade/Barter")
    assert Optimized(tmp_path, text).start() in SECOND_BREAK
    assert Optimized(tmp_path, changed("Tide Tables", "Night Ferry", 2, text)).start() not in SECOND_BREAK


def test_an_auxiliary_event_keeps_to_the_clock(tmp_path):
    run = Optimized(tmp_path, after_alpha(AUXILIARY.replace("Follow", "Fixed")))
    assert run.start() in SECOND_BREAK and run.start(30) == "20:10:05"


def test_an_alternate_event_follows_its_spot_and_lends_it_nothing(tmp_path):
    backup = SOLD.replace("</SalesContract>", "<Cost>9</Cost></SalesContract>")
    run = Optimized(tmp_path, added(event_data(31, backup, "20:10:00", name="AlternateEvent"), "EndMode"))
    assert run.start(31) == run.start() and run.start() in SECOND_BREAK
    assert run.proposal.original.spots[0].rate == 0


def test_a_standby_is_no_spot_and_follows_the_one_that_it_backs_up(tmp_path):
    run = Optimized(tmp_path, standby())
    assert (len(run.proposal.original.spots), run.findings) == (4, [])
    assert run.start(32) == run.start() and run.start() in SECOND_BREAK
    assert run.text.index(f">{uid(ALPHA)}") < run.text.index(uid(32))


def test_a_standby_for_no_event_is_named():
    (finding,) = read(standby(linked=99)).findings
    assert (finding.kind, finding.rule) == ("warning", "standby event")


def test_a_promo_whose_copy_expires_during_the_log_stays():
    policy = tag("UsagePolicy", tag("ExpirationDate", "2026-08-11T20:30:00"))
    text = changed("Commercial", "Promo", text=added(policy, "Name"))
    assert (
        read(text).fillers[0].hard_start
        and not read(text.replace("11T20:30", "12T20:30")).fillers[0].hard_start
    )


def test_playout_restrictions_of_the_whole_event_travel(tmp_path):
    whole = RESTRICTION.replace(tag("PartialDaypart", PERIOD), "<FullLength/>")
    text = added(tag("PlayoutRestrictions", whole, ' playoutRestrictionType="Restrict"'), "Content")
    assert Optimized(tmp_path, text).start() in SECOND_BREAK
