from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event

import pytest

from tests.planning.invented import Seller, book, taken
from traffic_opt import store
from traffic_opt.api import InputError, hookimpl
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.planning import child_job, stored_jobs
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.planning.planner import Planner
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.plans import PlanningFileRow, PlanningJobRow

ORDER = JobOrder("plan", {"request.csv": b"one", "rate-card.csv": b"two"})


class Held:
    """Reports progress, and then waits to be let go."""

    def __init__(self):
        self.begun, self.free = Event(), Event()
        self.free.set()

    @hookimpl
    def run_planning(self, job):
        job.progress(0.4, "Searching")
        self.begun.set()
        self.free.wait(30)
        if (job.folder / "request.csv").read_bytes() == b"bad":
            raise InputError(job.folder / "request.csv", "row 2", "is not a request")
        return Seller.run_planning(job)


@pytest.fixture
def plugin(monkeypatch):
    held = Held()
    monkeypatch.setattr(child_job, "Plugins", lambda site: Plugins(site, {"held": held}, only=[]))
    return held


@pytest.fixture
def planner(tmp_path, plugin):
    with ThreadPoolExecutor(1) as runner:
        yield Planner(Site(folder=tmp_path), lambda *call, urgent=False: runner.submit(*call))


def ended(planner, number):
    planner.wait(number)
    with store.reading(planner.site) as session:
        return session.get_one(PlanningJobRow, number)


def test_a_job_shows_its_progress_and_a_cancelled_one_keeps_no_result(planner, plugin):
    plugin.free.clear()
    number = planner.start(ORDER, "planner")
    plugin.begun.wait(30)
    assert planner.progress(number) == (0.4, "Searching")
    planner.cancel(number)
    plugin.free.set()
    assert (ended(planner, number).state, ended(planner, number).plan) == ("cancelled", None)


def test_a_fault_names_the_file_as_the_user_knows_it(planner):
    job = ended(planner, planner.start(ORDER.with_files({"request.csv": b"bad"}), "planner"))
    assert (job.state, job.message) == ("failed", "request.csv, row 2: is not a request")


def test_versions_share_their_files_and_one_is_booked_in_place_of_another(planner):
    first = ended(planner, planner.start(ORDER, "planner")).plan
    book(planner.site, first)
    revision = planner.revision_of(first).with_files({"Rate Card.xlsx": b"three"})
    assert sorted(revision.files) == ["Rate Card.xlsx", "request.csv"]
    second = ended(planner, planner.start(revision, "planner")).plan
    third = ended(planner, planner.start(planner.revision_of(second), "planner")).plan
    book(planner.site, third)  # it has all ten units, though the first version held them
    assert [one.units for one in taken(planner.site)] == [10]
    with store.reading(planner.site) as session:
        assert [row.id for row, _ in stored_jobs.versions(session, second)] == [first, second, third]
        assert session.query(PlanningFileRow).count() == 3
    assert planner.preview(ORDER).figures == {"left": 0}


def test_a_job_that_a_stop_cut_short_is_run_after_the_restart(planner):
    submitted, never = Event(), Future()
    stopping = Planner(planner.site, lambda *call: submitted.set() or never)
    number = stopping.start(ORDER, "planner")
    submitted.wait(30)
    stopping.close()
    never.set_exception(TrafficOptError("the service is stopping"))
    assert ended(stopping, number).state == "running"
    planner.resume()
    assert ended(planner, number).state == "done"


@pytest.mark.parametrize("name", ["../a.csv", "a\\b.csv", ".a.csv", "a\0.csv", "a" * 300 + ".csv", "rule.py"])
def test_a_file_needs_a_plain_name_and_a_known_kind(planner, name):
    with pytest.raises(InputError, match=r"plain one|not a kind of file"):
        planner.start(ORDER.with_files({name: b""}), "planner")


def test_a_search_longer_than_a_runner_allows_is_refused(planner):
    with pytest.raises(TrafficOptError, match="at most 120 seconds"):
        planner.start(ORDER.with_options(time_limit=500), "planner")
