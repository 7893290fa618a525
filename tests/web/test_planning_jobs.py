from pathlib import Path

from tests.service.station import Station
from tests.web.visitor import Visitor
from traffic_opt.web.access_headers import LARGEST_BODY, LARGEST_UPLOAD

TABLES = {
    p.name: p.read_bytes() for p in (Path(__file__).parents[2] / "fixtures/plans/snapshot").glob("*.csv")
}


def send(visitor, files, path="/planning/jobs", **fields):
    csrf = visitor.open("/plans").page.xpath("//input[@name='csrf']/@value")[0]
    uploads = [("files", named) for named in files.items()]
    return visitor.client.post(path, data={"csrf": csrf, "kind": "snapshot"} | fields, files=uploads)


def test_a_failed_upload_is_corrected_by_one_file_and_then_revised(tmp_path):
    visitor = Visitor(Station(tmp_path))
    failed = send(visitor, TABLES | {"inventory.csv": b"Show,Week,Capacity\nQuiz,soon,4\n"})
    assert "was made inventory.csv, " in visitor.open(failed.url.path).text
    visitor.press("Try again", files={"inventory.csv": TABLES["inventory.csv"]})
    assert visitor.response.url.path == "/plans/1"
    assert visitor.client.get("/plans/1/inputs/budgets.csv").content == TABLES["budgets.csv"]
    visitor.press("Make a new version", remove="thresholds.csv", note="<i>Plain</i> thresholds")
    assert "Version 2this one <i>Plain</i> thresholds" in visitor.text
    assert "thresholds.csv" not in visitor.text


def test_a_program_starts_a_job_and_follows_it(tmp_path):
    visitor = Visitor(Station(tmp_path))
    started = send(visitor, TABLES, "/api/planning/jobs")
    assert started.status_code == 202
    job = visitor.client.get(f"/api/planning/jobs/{started.json()['id']}").json()
    assert (job["state"], job["share"], job["result"]) == ("done", 1, 1)
    assert send(visitor, TABLES, "/api/planning/jobs", seed="x").status_code == 422
    assert visitor.client.get("/api/planning/jobs/9").status_code == 404


def test_only_an_approver_uploads_and_only_within_the_limit(tmp_path):
    station = Station(tmp_path)
    large = TABLES | {"notes.txt": b"x" * 2 * LARGEST_BODY}
    assert send(Visitor(station, "viewer"), TABLES).status_code == 403
    approver = Visitor(station)
    assert send(approver, large).url.path == "/plans/1"
    assert send(approver, large, "/plans/1/book").status_code == 413
    too_large = {"content-length": str(LARGEST_UPLOAD + 1)}
    assert approver.client.post("/planning/jobs", headers=too_large).status_code == 413
