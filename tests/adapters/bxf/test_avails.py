import pytest

from tests.adapters.bxf.schedules import read, tag, uid
from tests.adapters.bxf.two_breaks import ALPHA, BETA, DELTA, GAMMA, LOG, SECOND_BREAK, Optimized, added, code

AFFILIATES = tag("AuthorizationList", tag("AuthorizedName", "Affiliates"))


def duration(name, seconds):
    return tag(name, code("SmpteDuration", f"00:{seconds // 60:02}:{seconds % 60:02}"))


def element(number, *kinds, terms=""):
    inner = tag("PrimaryElementId", uid(number)) + tag("FormatElementType", "Break") + terms
    inner += code("PrimaryOffset", "00:10:00") + duration("PrimaryDuration", 60)
    for index, kind in enumerate(kinds, 1):
        part = tag("SubElementID", uid(number * 10 + index)) + tag("SubElementSequence", index)
        part += tag("SubElementType", kind) + duration("SubElementDuration", 60 // len(kinds))
        inner += tag("FormatSubElements", part)
    return tag("FormatElements", inner)


def formatted(*elements, ids=(51, 51, 52, 52)):
    inner = (
        tag("FormatId", uid(50)) + duration("FormatLength", 3000) + tag("FormatStructure", "".join(elements))
    )
    text = added(tag("Format", tag("Formats", inner)), "Content", 1)
    for spot, number in zip((ALPHA, BETA, GAMMA, DELTA), ids, strict=True):
        text = added(tag("PrimaryElementId", uid(number)), "NonProgramEvent", spot, text)
    return text


def typed(*kinds):
    text = LOG
    for spot, kind in zip((ALPHA, BETA, GAMMA, DELTA), kinds, strict=True):
        text = added(tag("ContentType", kind), "Content", spot, text)
    return text


def restricted(opens, closes):
    times = tag("DayOfWeek", "1111111") + code("StartTime", opens) + code("EndTime", closes)
    inner = tag("Period", tag("PartialDaypart", tag("DaypartDetail", times, ' localTimeZoneFlag="1"')))
    inner += tag("ReplacementSchedule", "<NoReplacement/>")
    restriction = tag("PlayoutRestrictions", inner, ' playoutRestrictionType="Restrict"')
    return LOG.replace("</Schedule>", f"{restriction}</Schedule>")


APART = {
    "national and local": formatted(element(51, "National"), element(52, "Local", terms=AFFILIATES)),
    "open to affiliates": formatted(element(51), element(52, terms=AFFILIATES)),
    "may be ignored": formatted(element(51), element(52, terms=tag("IgnoreAvail", "true"))),
    "by subelement id": formatted(element(51, "National"), element(52, "Local"), ids=(511, 511, 521, 521)),
    "mixed in another order": formatted(element(51, "National", "Local"), element(52, "Local", "National")),
    "by content type": typed("Network", "Network", "Local", "Local"),
    "blacked out": restricted("20:30:00", "21:00:00"),
}
ALIKE = {
    "both local": formatted(element(51, "Local"), element(52, "LOCAL", "Local")),
    "not ignored": formatted(element(51), element(52, terms=tag("IgnoreAvail", "false"))),
    "content types that name no seller": typed("News", "News", "Drama", "Drama"),
    "blacked out later": restricted("22:00:00", "23:00:00"),
}


@pytest.mark.parametrize("case", APART | ALIKE)
def test_a_spot_moves_only_between_avails_of_one_kind(tmp_path, case):
    run = Optimized(tmp_path, (APART | ALIKE)[case])
    assert (run.start() in SECOND_BREAK, run.findings) == (case in ALIKE, [])


@pytest.mark.parametrize(
    "text",
    [
        formatted(element(51, "National", "Local"), element(52, "National", "Local")),
        typed("National", "Local", "National", "Local"),
    ],
    ids=["format", "content type"],
)
def test_between_mixed_breaks_a_spot_keeps_to_its_own_part(tmp_path, text):
    assert read(text).breaks[0].extra["bxf_avail"].lower() == "national 30 s + local 30 s"
    run = Optimized(tmp_path, text)
    assert (run.start(ALPHA), run.start(DELTA)) == ("20:40:00", "20:10:30")


@pytest.mark.parametrize(("avail", "breaks"), [("", []), ("national", [uid(51)])])
def test_a_spot_from_the_bin_needs_its_avail(tmp_path, avail, breaks):
    files = {
        "bin.csv": f"spot,length,contract,house_number,bxf_avail\nB1,:30,4,H99,{avail}\n",
        "deals.csv": "deal,contract,demo,cpm\nA,1,P18-49,20\nD,2,W25-54,1\nN,3,HH,20\nB,4,HH,90\n",
    }
    result = Optimized(tmp_path, APART["national and local"], files, allow={"binning": True}).proposal.result
    assert [brk.id for brk in result.breaks if "B1" in brk.items] == breaks
