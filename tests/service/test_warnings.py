"""Warnings hold back the approval policy, and a table that has gone missing is one."""

import pytest

from tests.service.ordered_day import LOCK_A, LOG, proposed
from traffic_opt import check_file


def next_day(station, date):
    station.drop(LOG.replace("08-11", date).encode(), f"{date}.csv")
    return station.tick()


def test_a_table_that_is_missing_today_holds_back_the_policy_until_staff_decide(tmp_path, database):
    station = proposed(tmp_path, database, LOCK_A, auto_approve={})
    (tmp_path / "orders/spots.csv").unlink()
    next_day(station, "08-12")
    assert next_day(station, "08-13") == ["delivered", "ready", "ready"]
    (finding,) = station.reviews.proposal(3).proposal.findings
    assert finding.message == "No spots table was read for this log, but one was for 2026-08-11: spots.csv"
    station.reviews.approve(2, 1, "ann")
    assert next_day(station, "08-14")[-1] == "delivered"


def test_a_table_is_missed_before_its_day_has_been_decided(tmp_path):
    station = proposed(tmp_path, tables=LOCK_A)
    (tmp_path / "orders/spots.csv").unlink()
    next_day(station, "08-12")
    assert [entry.warnings for entry in station.entries()] == [0, 1]


def test_the_commands_miss_a_table_of_a_recorded_day(tmp_path):
    station = proposed(tmp_path, tables=LOCK_A)
    station.reviews.approve(1, 1, "ann")
    (tmp_path / "orders/spots.csv").unlink()
    (tmp_path / "12.csv").write_text(LOG.replace("08-11", "08-12"))
    (finding,) = check_file(tmp_path / "12.csv", station.site.for_channel("KINV"))
    assert (finding.kind, "No spots table" in finding.message) == ("warning", True)


@pytest.mark.parametrize("source", ["a reader's finding", "a pre-check's finding", "a note"])
def test_every_kind_of_warning_holds_back_the_policy(tmp_path, source):
    finding = "Finding(kind='warning', rule='ours', message='Look.')"
    hook = {
        "a reader's finding": f"read_orders(log):\n    return log.replace(findings=[{finding}])",
        "a pre-check's finding": f"precheck(log):\n    return [{finding}]",
        "a note": "order_positions(budget):\n    budget.notes.append('Warning: look.')",
    }[source]
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules/ours.py").write_text(f"from traffic_opt.api import *\n@hookimpl\ndef {hook}\n")
    (entry,) = proposed(tmp_path, auto_approve={}).entries()
    assert (entry.status, entry.warnings) == ("ready", 1)
