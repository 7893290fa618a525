"""Damaged and oversized logs and orders get a clear error, never a traceback."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.adapters.rewriting import FIXTURES, source
from tests.builders import plugins
from traffic_opt import pipeline
from traffic_opt.api import InputError, Site, Source
from traffic_opt.tables import limits
from traffic_opt_adapters.tip.files import read_messages

PLUGINS = plugins(plugins={"ccms": {"year": 2026}})
BXF, DAY, TIP, TABLE, CCMS = (
    (FIXTURES / name).read_text("utf-8")
    for name in (
        "bxf/evening.xml",
        "days/two-breaks.json",
        "tip/order.json",
        "spot-table/evening.csv",
        "ccms/81105001.SCH",
    )
)
WORDS = [
    "", " ", "0", "-1", "1e999", "nan", "9" * 30, "9" * 5000, "²", "٣", "x", "true", "0001-01-01",
    "9999-12-31", "2026-02-30", "9999-12-31T23:59:59-12:00", "0001-01-01T00:00:00+14:00", "99:99:99:99",
    "00:00:00:00", "47:59:59;29", "PT0S", "P9999999999D", "(bin)",
]  # fmt: skip
JSON_VALUES = [
    *map(json.dumps, WORDS),
    "null",
    "[]",
    "{}",
    "[[]]",
    "[null]",
    "true",
    "0",
    "-1",
    "1e999",
    "NaN",
]
JSON_VALUES += ["1e-9", "9" * 400, r'"\ud800"', r'"\u0000"']
IN_XML = [r'(?<=>)[^<>\s][^<>]*(?=<)|(?<==")[^"]*', r"<(\w+)[^<>]*>[^<>]*</\1>|<\w[^<>]*/>"]
IN_JSON = [r'"[^"]*"(?=\s*[,}\]])|(?<=: )[\w.]+', r"\[[^][]*\]", r"\{[^{}]*\}"]
fuzzed = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def damaged(text, patterns, values):
    spans = [match.span() for pattern in patterns for match in re.finditer(pattern, text)]

    def edit(changes):
        result, limit = text, len(text)
        for (start, end), value in sorted(changes, reverse=True):
            if end <= limit:
                result, limit = result[:start] + value + result[end:], start
        return result

    change = st.tuples(st.sampled_from(spans), st.sampled_from(values))
    return st.lists(change, min_size=1, max_size=3).map(edit)


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("log.xml", damaged(BXF, IN_XML, WORDS)),
        ("log.json", damaged(DAY, IN_JSON, JSON_VALUES)),
        ("log.csv", damaged(TABLE, [r"[^,\n]+"], WORDS)),
    ],
    ids=["bxf", "day", "table"],
)
@fuzzed
@given(data=st.data())
def test_a_damaged_log_is_read_or_refused(name, texts, data):
    try:
        log = pipeline.read(source(data.draw(texts), name), PLUGINS)
    except InputError as error:
        assert error.file == name
    else:
        assert sorted(item for held in log.lineup.values() for item in held) == sorted(log.item_by_id)


@fuzzed
@given(text=damaged(TIP, IN_JSON, JSON_VALUES))
def test_a_damaged_order_is_read_or_refused(tmp_path_factory, text):
    folder = tmp_path_factory.getbasetemp() / "damaged-order"
    (folder / "orders").mkdir(parents=True, exist_ok=True)
    (folder / "orders" / "order.json").write_text(text, "utf-8")
    file = Source(folder / "evening.csv", TABLE.encode())
    log = pipeline.read(file, PLUGINS)
    with suppress(InputError):
        assert pipeline.with_orders(log, file, PLUGINS).lineup == log.lineup


@pytest.mark.parametrize("what", ["breaks", "items"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("a.xml", BXF), ("a.json", DAY), ("a.csv", TABLE), ("81105001.SCH", CCMS)],
    ids=["bxf", "day", "table", "ccms"],
)
def test_every_format_counts_its_breaks_and_items(monkeypatch, what, name, text):
    monkeypatch.setitem(limits.LIMITS, what, 0)
    with pytest.raises(InputError, match=f"limit of 0 {what}"):
        pipeline.read(source(text, name), PLUGINS)


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
REFUSED = {
    "1,000 demos": json.dumps({"breaks": [{"audience": dict.fromkeys(map(str, range(1001)), 1)}]}),
    "100,000 entries": json.dumps({"deals": [0] * 100_001}),
    "5,000,000 JSON values": '{"a":[' + "0," * 5_000_000 + "0]}",
    "limit is 64 levels": '{"a":' + "[" * 64 + "]" * 64 + "}",
    "nested too deeply": '{"a":' + "[" * 100_000,
    "'spots' twice": '{"spots": [1], "spots": []}',
    "5,000,000 XML tags": "<BxfMessage>" + "<a/>" * 5_000_000,
    "256 levels": "<BxfMessage>" + "<a>" * 300,
    "declares entities": f'<!DOCTYPE BxfMessage [<!ENTITY e0 "a">{LAUGHS}]><BxfMessage>&e12;</BxfMessage>',
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_document_past_a_limit_is_refused(message):
    text = REFUSED[message]
    with pytest.raises(InputError, match=message):
        pipeline.read(source(text, "a.json" if text[0] == "{" else "a.xml"), PLUGINS)


def test_a_date_at_the_end_of_the_calendar_is_refused():
    with pytest.raises(InputError, match=r"row 2.*out of range"):
        pipeline.read(source("date,start,length,advertiser\n0001-01-01,1:00,30,A\n"), PLUGINS)


def test_an_order_may_have_the_empty_time_stamp_of_dot_net(tmp_path):
    (tmp_path / "order.json").write_text(re.sub(r'(?<="timeStamp": ")[^"]*', "0001-01-01T00:00:00", TIP))
    (order,) = read_messages([tmp_path / "order.json"], Site())
    assert order.sent.year == 1


@pytest.mark.parametrize(("name", "text"), [("a.csv", TABLE), ("81105001.SCH", CCMS)], ids=["table", "ccms"])
def test_a_log_in_a_code_page_that_no_setting_names_has_a_warning(name, text):
    file = source(re.sub("(?i)harbor", "Harbór", text).encode("cp1252", "replace"), name)
    named = plugins(encoding="cp1252", plugins={"ccms": {"year": 2026}})
    guessed, known = pipeline.read(file, PLUGINS), pipeline.read(file, named)
    assert [finding.rule for finding in guessed.findings] == ["encoding"]
    assert guessed.replace(findings=()) == known
