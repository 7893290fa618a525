"""One file in the rules folder serves the check, the frozen list, the search, the bound and the pages."""

import pytest

from tests.builders import brk, log, optimized, plugins, spot
from tests.service.station import Station
from tests.web.visitor import Visitor
from traffic_opt import pipeline
from traffic_opt.api import Deal, Policy, TrafficOptError

RULE = """\
from traffic_opt.api import OnlyIn, hookimpl

@hookimpl
def constraints(log):
    yield OnlyIn(says="The mayor wants <b>this</b> slot", remedy="Ring her.", spots=["a"], breaks=[{!r}])
"""
WORDS = "The mayor wants <b>this</b> slot, but "
DAY = log(
    brk("20:00", spot("a", deal="dear")),
    brk("20:30", spot("b"), audience=5000),
    deals=[Deal(id="D", demo="P18-49", cpm=10), Deal(id="dear", demo="P18-49", cpm=30)],
    policy=Policy(max_moved_share=1),
)
"""Worth $80 as it is, and $160 with the spots swapped."""


def write_rule(folder, text):
    (folder / "rules").mkdir(exist_ok=True)
    (folder / "rules" / "mayor.py").write_text(text, "utf-8")


def test_its_words_reach_the_check_and_the_frozen_list_and_a_repair_obeys_it(tmp_path):
    write_rule(tmp_path, RULE.format("20:30"))
    (finding,) = pipeline.check(DAY, plugins(folder=tmp_path))
    assert (finding.rule, finding.remedy, finding.message.startswith(WORDS)) == ("mayor", "Ring her.", True)
    proposal = optimized(DAY, folder=tmp_path)
    assert (proposal.frozen, proposal.moves) == ({"a": finding.message}, ())
    assert optimized(DAY, folder=tmp_path, repair=True).result.place_of["a"] == "20:30"


def test_it_binds_the_search_and_lowers_the_bound(tmp_path):
    free = optimized(DAY, folder=tmp_path)
    write_rule(tmp_path, RULE.format("20:00"))
    bound = optimized(DAY, folder=tmp_path)
    assert (free.gain, bound.gain, bound.frozen) == (80, 0, {})
    assert free.bound >= 160
    assert bound.bound == pytest.approx(80, abs=1)


def test_its_words_reach_the_review_page(tmp_path):
    write_rule(tmp_path, RULE.format("B"))
    station = Station(tmp_path)
    station.ready()
    (row,) = Visitor(station).open("/").follow("Review").follow("Locked and frozen").rows()
    assert WORDS in row


def test_a_rule_added_while_a_proposal_waits_stops_its_approval(tmp_path):
    station = Station(tmp_path)
    run = station.ready()
    write_rule(tmp_path, RULE.format("A"))
    with pytest.raises(TrafficOptError, match="The mayor wants"):
        station.reviews.approve(run, station.reviews.entry(run).version, "coordinator")


def test_the_service_makes_no_proposal_until_a_broken_rule_is_mended(tmp_path):
    station = Station(tmp_path)
    write_rule(tmp_path, RULE.format("A") + "    raise SystemExit\n")
    station.drop()
    assert station.tick() == ["failed"]
    (entry,) = station.entries()
    assert "plugin mayor" in entry.message and "mayor.py, line 6" in entry.message
    write_rule(tmp_path, RULE.format("A"))
    station.reviews.run_again(entry.id, "coordinator")
    assert station.tick()[-1] == "ready"
