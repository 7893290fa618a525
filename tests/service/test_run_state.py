import re

import pytest

from tests.manual.pages import ROOT
from traffic_opt.service.run_state import TRANSITIONS, Status, transition
from traffic_opt.store.tables.service import RunRow


def test_every_status_has_its_row_and_can_be_reached_from_waiting():
    reached = {Status.WAITING}
    for _ in Status:
        reached |= {after for before in reached for after in TRANSITIONS[before]}
    assert reached == set(TRANSITIONS) == set(Status)


def test_nothing_is_delivered_without_passing_through_review():
    run = RunRow(id=1, status="waiting", message="")
    with pytest.raises(ValueError, match="run 1 is waiting, and cannot become delivering"):
        transition(run, Status.DELIVERING)
    transition(run, Status.LATE, "Too late.")
    assert (run.status, run.message) == ("late", "Too late.")


def test_the_manuals_table_has_the_same_steps():
    page = (ROOT / "docs/contributing/architecture.md").read_text("utf-8")
    section = page.partition("## The states of a run")[2].partition("\n## ")[0]
    shown = {
        before: set(re.findall(r"`(\w+)`", afters))
        for befores, afters in re.findall(r"^\| (`.*?) \|(.*)", section, re.M)
        for before in re.findall(r"`(\w+)`", befores)
    }
    assert shown == {before: afters for before, afters in TRANSITIONS.items() if afters}
