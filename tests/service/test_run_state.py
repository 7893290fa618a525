import pytest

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
