import json

import pytest


@pytest.fixture
def day():
    """Invented. Swapping the spots gains (30 - 10) x (9,000 - 1,000) / 1,000 = $160."""

    def brk(name, start, viewers, spot):
        audience = {"P18-49": viewers}
        return {
            "id": name,
            "start": start,
            "length": 30,
            "program": f"Show {name}",
            "audience": audience,
            "spots": [spot],
        }

    def spot(name, advertiser):
        names = {"advertiser": advertiser, "brand": advertiser, "category": advertiser}
        return {"id": name, "deal": name, "length": 30, "window": ["06:00:00", "30:00:00"], **names}

    def deal(name, cpm):
        return {"id": name, "demo": "P18-49", "cpm": cpm, "weight": 1, "guaranteed": True}

    penalties = {"brand_penalty": 0, "advertiser_penalty": 0, "uniformity_penalty": 0, "hourly_tolerance": 1}
    return {
        "format": "traffic-day/1",
        "channel": "TEST",
        "date": "2026-08-11",
        "breaks": [brk("A", "09:00:00", 1000, "dear"), brk("B", "21:00:00", 9000, "cheap")],
        "spots": [spot("dear", "Dear Motors"), spot("cheap", "Cheap Sofas")],
        "deals": [deal("dear", 30), deal("cheap", 10)],
        "links": [],
        "separations": [],
        "policy": {"max_moved_share": 1, "category_limit": 1, **penalties},
    }


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Writes day.json in an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def write(document):
        (tmp_path / "day.json").write_text(json.dumps(document))
        return tmp_path / "day.json"

    return write
