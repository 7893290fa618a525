"""An invented evening, from the week's weights to its make-goods."""

import json

import pytest

HEAD = "channel,date,time,length,advertiser,contract,spot\n"
LOG = HEAD + "TEST,2026-08-11,09:00:00,30,Harbor,1,A\nTEST,2026-08-11,21:00:00,30,Sofas,2,B\n"
RESULT = HEAD + "TEST,2026-08-11,09:00:00,30,Sofas,2,B\nTEST,2026-08-11,21:00:00,30,Harbor,1,A\n"
DEALS = """deal,contract,demo,cpm,guarantee,first_date,last_date,units
HARBOR,1,P18-49,30,10000,2026-08-11,2026-08-12,2
SOFAS,2,P18-49,10,1000,2026-08-11,2026-08-12,2
"""
AUDIENCES = "start,end,P18-49\n06:00,12:00,1000\n12:00,23:00,5000\n"
RATINGS = """station,date,start,end,demo,impressions
TEST,2026-08-11,09:00,09:15,P18-49,2000
TEST,2026-08-11,21:00,21:15,P18-49,4000
"""


@pytest.fixture
def ask(tmp_path, monkeypatch, command, database):
    monkeypatch.chdir(tmp_path)
    if database:
        (tmp_path / "traffic-opt.toml").write_text(f'database = "{database}"')
    for name, text in {"log": LOG, "aired": RESULT, "deals": DEALS, "audiences": AUDIENCES}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    (tmp_path / "ratings").mkdir()

    def answer(*arguments):
        code, out, error = command(*arguments, "--json")
        assert code == 0, error
        return json.loads(out)

    return answer


def test_a_day_is_recorded_posted_and_rated_later(ask, command, tmp_path):
    assert ask("record", "log.csv", "aired.csv")["days"][0]["forecast"]["dollars"] == 80  # 20 x 4
    assert ask("post", "aired.csv")["days"][0]["pending"] == 2
    assert "pending" in command("lift")[1]
    (tmp_path / "ratings" / "week.csv").write_text(RATINGS)
    assert ask("post")["restated_spots"] == 2
    assert ask("lift")["days"][0]["realised"]["dollars"] == 40  # 20 x 2
    assert "As the logs stand: $60 of make-goods, $30 of over-delivery" in command("deals")[1]


def test_a_day_with_no_record_finds_its_deals_in_the_order_files(ask, tmp_path):
    (tmp_path / "ratings" / "week.csv").write_text(RATINGS)
    assert ask("post", "aired.csv", "aired.csv")["days"][1]["replaced"]
    assert [one["delivered"] for one in ask("deals")["deals"]] == [4000, 2000]


def test_weights_are_kept_overridden_and_cleared(ask, command):
    worked_out = ask("weights", "log.csv")
    assert [one["deal"] for one in worked_out["weights"]] == ["HARBOR", "SOFAS"]
    ask("override", "sofas", 3, "--note", "renewal")
    assert ask("weights")["weights"][0]["weight"] == 3
    ask("override", "sofas", "--clear")
    assert ask("weights") == worked_out
    assert "Did you mean 'HARBOR'" in command("override", "HARBOUR", 2)[2]


def test_lift_names_a_channel_that_has_no_day(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "No day of channel 'KITF' is recorded" in command("lift", "--channel", "KITF")[1]
