from tests.service.station import Station, day
from tests.web.test_access import bearer
from tests.web.visitor import Visitor
from traffic_opt.web.pages import queue


def failing(folder):
    """A run whose worker died, beside a log to review."""
    station = Station(folder)
    station.ready()
    station.runner.deaths = 3
    station.drop(day("2026-08-12"), "next.json")
    assert station.tick() == ["ready", "failed"]
    return station


def test_a_failure_leads_the_page_and_is_tried_again_from_it(tmp_path):
    station = failing(tmp_path)
    staff = Visitor(station)
    assert staff.page.xpath("//h2/text()") == ["Needs attention", "To review, nearest deadline first"]
    assert "1 log to review, 1 failure" in staff.text and "the worker died" in staff.text
    assert "What to do:" in staff.follow("ONE, Wed 12 Aug").text
    assert "Try again" not in Visitor(station, "viewer").text
    staff.open("/").press("Try again")
    station.tick()
    assert "2 logs to review" in staff.open("/").text and "Needs attention" not in staff.text


def test_a_page_that_is_out_of_date_changes_nothing(tmp_path):
    station = failing(tmp_path)
    staff = Visitor(station)
    assert station.tick("2026-08-10 16:05") == ["ready", "ready"]
    assert "Nothing was changed" in staff.press("Try again").text
    assert [entry.status for entry in station.entries()] == ["ready", "ready"]


def test_a_dismissal_is_audited_with_its_reason(tmp_path):
    staff = Visitor(failing(tmp_path)).press("Dismiss it", note="Not needed")
    assert "Dismissed" in staff.text.partition("Settled")[2] and "Needs attention" not in staff.text
    assert "next.json. Not needed" in staff.open("/audit").text


def test_many_failures_do_not_bury_the_logs_to_review(tmp_path):
    station = Station(tmp_path)
    for number in range(queue.FAILURES_SHOWN + 2):
        station.drop(b"junk", f"<i>{number}.txt")
    station.tick()
    staff = Visitor(station)
    assert len(staff.page.xpath("//details[@class='more']/article")) == 2
    assert "<i>4.txt" in staff.text and not staff.page.xpath("//i")


def test_the_api_lists_retries_and_dismisses(tmp_path):
    station = failing(tmp_path)
    client, headers = Visitor(station).client, bearer(station.site, "approver")
    (failure,) = client.get("/api/failures", headers=headers).json()
    assert (failure["id"], failure["proposal_id"], failure["can_retry"]) == ("log-2", 2, True)
    assert client.get("/api/proposals/2", headers=headers).json()["remedy"] == failure["remedy"]
    assert client.post("/api/failures/log-2/dismiss", headers=headers).json() == []
    assert client.post("/api/failures/log-2/retry", headers=headers).status_code == 422
    assert client.post("/api/failures/ratings/dismiss", headers=headers).status_code == 404
