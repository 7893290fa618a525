"""A site that a release stored opens whole, and its work goes on."""

import json
from types import SimpleNamespace

import pytest

from tests.compatibility.asking import PASSWORD, RELEASES, answer, opened, printed
from tests.web.visitor import Visitor
from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.site import load_site

PROJECTIONS = {"projected", "liability", "wasted"}
"""Worked out afresh from what is stored, so a later release may know better."""


@pytest.fixture(params=sorted(RELEASES.glob("*/")), ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def site(release, tmp_path):
    return opened(release, tmp_path / "site")


def in_the_keys_of(old, new):
    """The new answer, without the keys that have been added since."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: old[key] if key in PROJECTIONS else in_the_keys_of(old[key], new[key]) for key in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(in_the_keys_of, old, new))
    return old if isinstance(old, float) and new == pytest.approx(old) else new


def test_proposals_deliveries_postings_users_and_bookings_are_shown_as_they_were(release, site):
    for command, old in json.loads((release / "answers.json").read_text()).items():
        assert in_the_keys_of(old, answer(site, command)) == old, command


def test_the_original_and_the_delivered_file_come_back_byte_for_byte(site):
    printed(site, "review file 1 original.csv")
    printed(site, "review file 1 delivered.csv --delivery 1")
    assert (site / "original.csv").read_bytes() == (site / "inbox" / "11.csv").read_bytes()
    assert (site / "delivered.csv").read_bytes() == (site / "outbox" / "11.csv").read_bytes()


def test_the_user_signs_in_and_every_page_opens(site):
    settings = load_site(site)
    visitor = Visitor(SimpleNamespace(site=settings, reviews=Reviews(settings)), role=None)
    visitor.open("/").press("Sign in", name="coordinator", password=PASSWORD)
    for path, words in {
        "/proposals/1": "Harbor",
        "/proposals/2?view=history": "every move of Fizz",
        "/deals": "HARBOR",
        "/deals?find=harbor": "Harbor",
        "/deals/HARBOR": "By day and daypart",
        "/morning?date=2026-08-11": "As aired",
        "/lift": "TEST",
        "/plans/1": "Larkspur Health",
        "/audit": "coordinator",
    }.items():
        assert words in visitor.open(path).text, path


def test_an_open_proposal_is_approved_and_delivered_as_it_was_shown(site):
    moves = answer(site, "review show 2")["summary"]["moves"]
    assert answer(site, "review approve 2 --version 2")["status"] == "delivered"
    rows = [line.split(",") for line in (site / "outbox" / "12.csv").read_text().splitlines()[1:]]
    aired_at = {row[6]: row[2] for row in rows}
    assert len(moves) > 1
    assert [aired_at[move["item"]] for move in moves] == [move["target"]["time"] for move in moves]
