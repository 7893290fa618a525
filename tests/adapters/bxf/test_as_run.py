import pytest

from tests.adapters.rewriting import source
from tests.builders import plugins
from traffic_opt.api import SECOND, InputError, format_clock

PLUGINS = plugins()


def duration(code):
    return f"<Duration><SmpteDuration><SmpteTimeCode>{code}:00</SmpteTimeCode></SmpteDuration></Duration>"


def detail(statuses, start="20:00:00", length="00:00:30"):
    time = (
        f'<SmpteDateTime broadcastDate="2026-08-11"><SmpteTimeCode>{start}:00</SmpteTimeCode></SmpteDateTime>'
    )
    said = "".join(f"<Status>{status}</Status>" for status in statuses.split("+"))
    when = f"<StartDateTime>{time}</StartDateTime>{duration(length)}"
    return f"<AsRunDetail>{said}<Type>Primary</Type>{when}</AsRunDetail>"


def basic(name, details):
    return f"<BasicAsRun><AsRunEventId><EventId>{name}</EventId></AsRunEventId>{details}</BasicAsRun>"


def complete(name, ad_type, details):
    sale = f"<Details><AdType>{ad_type}</AdType></Details>"
    sale += "<SalesContract><ContractNumber>7</ContractNumber></SalesContract>"
    return (
        f"<CompleteAsRun><EventData><EventId><EventId>{name}</EventId></EventId><PrimaryEvent><NonProgramEvent>"
        f"{sale}</NonProgramEvent></PrimaryEvent><LengthOption>{duration('00:00:30')}</LengthOption></EventData>"
        f"{details}</CompleteAsRun>"
    )


def airings(*records):
    held = "".join(f"<AsRun>{record}</AsRun>" for record in records)
    text = (
        f'<BxfMessage><BxfData><Schedule><Channel shortName="KINV"/>{held}</Schedule></BxfData></BxfMessage>'
    )
    (day,) = PLUGINS.first("read_as_run", source=source(text, "aired.xml"))
    return day.airings


AIRED = ["Aired Without Discrepancy", "Aired with Duration Discrepancy", "Aired with Content Discrepancy"]
AIRED += ["Joined in Progress", "Inserted by Operator", "Technical Difficulty+Joined in Progress"]
MISSED = ["Did not air", "Preempted", "Missing Content", "Technical Difficulty", "Unknown"]


@pytest.mark.parametrize("status", AIRED + MISSED)
def test_every_status(status):
    show = basic("show", detail(AIRED[0], "20:00:30", "00:12:00"))
    assert [(one.spot.id, one.aired) for one in airings(basic("a", detail(status)), show)] == [
        ("a", status in AIRED)
    ]


def test_a_complete_record_has_the_sale_and_both_lengths():
    late = detail(AIRED[1], "01:00:00", "00:00:20")
    (one,) = airings(complete("p", "Promo", detail(AIRED[0])), complete("a", "Commercial", late))
    assert (one.spot.contract, one.spot.length, one.aired_length) == ("7", 30 * SECOND, 20 * SECOND)
    assert format_clock(one.start) == "25:00:00"


def test_a_status_outside_the_standard_is_refused():
    with pytest.raises(InputError, match="'Fine' is not an as-run Status"):
        airings(basic("a", detail("Fine")))


def typed(
    name, kind, start, content="<Content><ContentId><HouseNumber>H1</HouseNumber></ContentId></Content>"
):
    return basic(name, content + detail(AIRED[0], start).replace("Primary", kind))


@pytest.mark.parametrize(
    "kind",
    [
        "ProgramHeader",
        "Primary-ProgramHeader",
        "Auxiliary",
        "Data",
        "NonPrimary",
        "Comment",
        "Macro",
        "Promo",
    ],
)
def test_only_primary_records_are_spots(kind):
    records = typed("other", kind, "19:59:00"), typed("a", "Primary", "20:00:00")
    assert [one.spot.id for one in airings(*records)] == ["a"]


def test_a_break_header_is_a_spot_only_if_it_airs_copy_of_its_own():
    records = [
        typed("bare", "BreakHeader", "19:00:00", content=""),
        typed("first", "BreakHeader", "19:30:00"),
    ]
    records += [typed("spans", "BreakHeader", "20:00:00"), typed("a", "Primary", "20:00:00")]
    assert [one.spot.id for one in airings(*records)] == ["first", "a"]


@pytest.mark.parametrize(("status", "count"), [(AIRED[0], 2), (MISSED[0], 1)])
def test_a_standby_counts_only_if_it_aired(status, count):
    flag = '<AlternateScheduleEventFlag LinkedEventId="a">1</AlternateScheduleEventFlag>'
    records = (
        complete("a", "Commercial", detail(MISSED[0])),
        complete("b", "Commercial", flag + detail(status)),
    )
    assert len(airings(*records)) == count
