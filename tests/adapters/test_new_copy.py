"""Every writer puts new copy into its format, and the host reads it back."""

import re
from types import SimpleNamespace

import pytest

from tests.adapters.rewriting import FIXTURES, source
from tests.builders import plugin, plugins
from traffic_opt import pipeline
from traffic_opt.api import Copy, TrafficOptError
from traffic_opt.tables import xlsx_bytes

NEW = Copy(code="NEWW0001000H", house_number="N42", title="Fish & <chips>")
BXF = (FIXTURES / "bxf" / "evening.xml").read_text("utf-8")
HEADER = ("date", "time", "length", "advertiser", "isci", "house number", "title")
ROWS = [("2026-08-11", f"20:{minute}:00", "30", "Harbor", "OLD", "H1", "Old") for minute in (10, 40)]
FILES = {
    "log.xml": BXF,
    "nameless.xml": re.sub("<EventId><EventId>.*?</EventId></EventId>", "", BXF),
    "log.csv": "\n".join(map(",".join, (HEADER, *ROWS))),
    "log.xlsx": xlsx_bytes({"log": (HEADER, ROWS)}),
    "81105001.SCH": (FIXTURES / "ccms" / "81105001.SCH").read_bytes(),
    "day.json": (FIXTURES / "days" / "two-breaks.json").read_bytes(),
}


def recopied(file, extra=None):
    log = pipeline.read(file, plugins())
    result = log.with_copy({log.spots[0].id: NEW})
    return log, pipeline.render(file, SimpleNamespace(original=log, result=result), plugins(extra))


def with_policy(inner):
    return source(BXF.replace("<Name>First cup</Name>", f"<Name>First cup</Name>{inner}"), "log.xml")


@pytest.mark.parametrize("name", FILES)
def test_one_spot_gets_the_copy_and_keeps_its_id(name):
    log, data = recopied(source(FILES[name], name))
    reread = pipeline.read(source(data, name), plugins())
    assert reread.lineup == log.lineup
    expected = NEW.replace(code="") if name.endswith("SCH") else NEW
    assert reread.recopied_since(log) == {log.spots[0].id: expected}


def test_nothing_of_the_old_copy_stays_in_a_bxf_event():
    old = "<Genre>Ad</Genre><Description>Cup</Description><Media><AssetName>C77.mxf</AssetName></Media>"
    text = recopied(with_policy(old))[1].decode()
    assert "<Genre>Ad</Genre>" in text
    assert not re.search("C77|ORZO0007|First cup|Cup|Media>", text)


def test_a_writer_that_leaves_the_old_copy_is_refused():
    with pytest.raises(TrafficOptError, match=r"the copy in the break at .* differs"):
        recopied(source(BXF, "log.xml"), {"lazy": plugin(write_log=lambda source: source.data)})


def test_a_table_with_no_column_for_copy_says_so():
    with pytest.raises(TrafficOptError, match="no column can hold the new copy"):
        recopied(source((FIXTURES / "spot-table" / "evening.csv").read_bytes()))


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("<ExpirationDate>2026-08-10T23:59:59</ExpirationDate>", "valid only until 2026-08-10 23:59"),
        ("<EmbargoDate>2026-09-01T00:00:00Z</EmbargoDate>", "under embargo until 2026-09-01"),
        ("<ExpirationDate>soon</ExpirationDate>", "cannot be read"),
        (
            "<ExpirationDate>2026-08-12T06:00:00</ExpirationDate><PurgeDate>9999-12-31T00:00:00</PurgeDate>",
            None,
        ),
    ],
)
def test_a_usage_policy_is_checked(policy, words):
    log = pipeline.read(with_policy(f"<UsagePolicy>{policy}</UsagePolicy>"), plugins())
    found = [one.message for one in pipeline.check(log, plugins()) if one.rule == "copy"]
    assert [words in message for message in found] == ([True] if words else [])
