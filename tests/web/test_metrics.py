import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from tests.service.station import Station, day, utc
from traffic_opt.accounts import add_user
from traffic_opt.accounts.tokens import add_token
from traffic_opt.service.metrics import exposition
from traffic_opt.web.app import create_app

NAME = 'Ü "1" \\'


def samples(text):
    return {
        (one.name.removeprefix("traffic_opt_"), *(one.labels[key] for key in sorted(one.labels))): one.value
        for family in text_string_to_metric_families(text)
        for one in family.samples
    }


def client_of(station):
    app = create_app(station.site, station.reviews, lambda: station.service.health().model_dump())
    return TestClient(app, "http://localhost", follow_redirects=False)


def test_a_token_reads_the_state_of_the_queue(tmp_path, database):
    station = Station(tmp_path, database, name=NAME)
    station.reviews.approve(station.ready(), 1, "ann")
    station.drop(day("2026-08-12"), "next.json")
    station.drop(b"\0not a log", "bad.json")
    station.tick("2026-08-10 17:00")
    add_user(station.site, "monitor", None, "viewer")
    client = client_of(station)
    for wrong in ({}, {"Authorization": "Bearer topt_wrong"}):
        assert client.get("/metrics", headers=wrong).status_code == 401
    answer = client.get(
        "/metrics", headers={"Authorization": f"Bearer {add_token(station.site, 'monitor').secret}"}
    )
    assert answer.headers["content-type"].startswith("text/plain; version=0.0.4")
    found = samples(answer.text)
    wanted = {
        ("healthy",): 1,
        ("failures", "log_file"): 1,
        ("failures", "alert"): 0,
        ("logs", NAME, "delivered"): 1,
        ("logs", NAME, "ready"): 1,
        ("logs", NAME, "expired"): 0,
        ("next_deadline_timestamp_seconds", NAME): utc("2026-08-12 08:00").timestamp(),
        ("last_export_timestamp_seconds", NAME): utc("2026-08-10 17:00").timestamp(),
        ("last_delivery_timestamp_seconds", NAME): utc("2026-08-10 16:00").timestamp(),
        ("ready_saving_dollars", NAME): pytest.approx(50),
    }
    assert {key: found[key] for key in wanted} == wanted


def test_a_damaged_database_is_reported_as_ill_health(tmp_path):
    station = Station(tmp_path)
    station.tick()
    (tmp_path / "traffic-opt.db").write_text("not a database" * 100)
    found = samples(exposition(station.site, station.service.health(), station.time).decode())
    assert (found["healthy",], ("alerts_waiting",) in found) == (0, False)
