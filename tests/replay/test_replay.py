"""An invented station with two breaks a day: 1,000 viewers at 9am and 5,000 at 9pm.

HARBOR airs in the morning and is far short. SOFAS airs in the evening and is far ahead. So each day's one
trade gives HARBOR 4,000 impressions, which is $120 at its CPM of $30.
"""

import datetime as dt
import json
from pathlib import Path

import pytest

from traffic_opt import store
from traffic_opt.cli import run
from traffic_opt.replay import daily_runs
from traffic_opt.stewardship.queries import deliveries

HEAD = "channel,date,time,length,advertiser,contract,spot\n"
COLUMNS = "deal,contract,demo,cpm,guarantee,first_date,last_date,units,delivered,delivered_through\n"
SOFAS = "SOFAS,2,P18-49,10,300,2026-08-11,2026-08-13,,,\n"
SETTINGS = '[plugins.forecast]\nmethod = "average"\n[plugins.move_limit]\nenabled = false\n'


def log(day, channel="TEST"):
    return (
        f"{channel},2026-08-{day},09:00:00,30,<b>Harbor</b>,1,A{day}\n"
        f"{channel},2026-08-{day},21:00:00,30,Sofas,2,B{day}\n"
    )


def rate(days, morning=1000, evening=5000, channel="TEST"):
    for day in days:
        rows = [
            f"{channel},2026-08-{day:02},{hour}:00,{hour}:15,P18-49,{viewers}\n"
            for hour, viewers in (("09", morning), ("21", evening))
        ]
        Path(f"ratings/{channel}-{day}.csv").write_text(
            "".join(["station,date,start,end,demo,impressions\n", *rows])
        )


def sell(harbor="30000,2026-08-11,2026-08-13,,,"):
    Path("orders/deals.csv").write_text(f"{COLUMNS}HARBOR,1,P18-49,30,{harbor}\n{SOFAS}")


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("ratings", "orders"):
        Path(folder).mkdir()
    Path("traffic-opt.toml").write_text(SETTINGS)
    Path("logs.csv").write_text(HEAD + log(11) + log(12) + log(13))
    Path("orders/lines.csv").write_text("contract,window\n1,6a-6a\n2,6a-6a\n")
    rate(range(4, 14))
    sell()


@pytest.fixture
def command(capsys):
    def replay(*words):
        code = run(["replay", "logs.csv", "--out", "replay.html", "--work-limit", "2000", *words])
        return code, *capsys.readouterr()

    return replay


@pytest.fixture
def ask(command):
    def answer(*words):
        code, out, error = command("--json", *words)
        assert code == 0, error
        return json.loads(out)

    return answer


def harbor(answer):
    return next(row for row in answer["deals"] if row["deal"] == "HARBOR")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_what_is_owed_with_and_without(ask):
    answer = ask()
    # 30,000 less 3 x 1,000 or 3 x 5,000, at $30 a thousand
    assert [answer[key] for key in ("owed_without", "owed_with", "saved", "moves_a_day")] == [
        810,
        450,
        360,
        2,
    ]
    assert answer["claimed"] == pytest.approx(360, rel=0.05)
    assert [(day["date"], day["saved"]) for day in answer["days"]] == [
        (f"2026-08-{n}", 120) for n in (11, 12, 13)
    ]
    assert (harbor(answer)["delivered_with"], answer["notes"]) == (15_000, [])


def test_only_the_page_is_written_and_names_stay_text(command):
    assert run(["record", "logs.csv", "--date", "2026-08-11"]) == 0
    before = files()
    code, out, progress = command()
    after = files()
    page = after.pop(Path("replay.html")).decode()
    assert (code, after) == (0, before)
    assert "Make-goods would have been $360 lower (44%)" in out and "$360 lower (44%)" in page
    assert "&lt;b&gt;Harbor" in page and "<b>" not in page and "--card:" in page
    assert "Replaying 2026-08-11" in progress


def test_a_surprise_is_not_known_in_advance_and_a_loss_is_shown(ask, command):
    rate(range(11, 14), morning=5000, evening=1000)
    answer = ask()
    assert (answer["saved"], answer["claimed"] > 300) == (-360, True)
    assert "$360 higher" in command()[1]


@pytest.mark.parametrize(("lag", "rated_units"), [(1, [0, 1, 2]), (2, [0, 0, 1]), (3, [0, 0, 0])])
def test_a_run_knows_the_days_that_are_old_enough_as_we_aired_them(ask, monkeypatch, lag, rated_units):
    rate(range(11, 14), evening=6000)
    seen, solve, forecast = [], daily_runs.daily_run.solve, daily_runs.with_forecast
    latest = []

    def spy(prepared, plugins, *rest, **options):
        with store.reading(plugins.site) as session:
            seen.append(deliveries(session, prepared.log.deals)["HARBOR"].impressions)
        assert max(latest).date() == prepared.log.day.date - dt.timedelta(lag)
        return solve(prepared, plugins, *rest, **options)

    monkeypatch.setattr(daily_runs.daily_run, "solve", spy)
    monkeypatch.setattr(
        daily_runs,
        "with_forecast",
        lambda log, plugins, known: latest.append(known.table["date"].max()) or forecast(log, plugins, known),
    )
    ask("--ratings-lag", str(lag))
    assert seen == [6000 * units for units in rated_units]


@pytest.mark.parametrize(
    ("terms", "guarantee", "note"),
    [
        ("100000,2026-08-08,2026-08-17,,,", 30_000, "a share"),  # 3 of 10 days
        ("100000,2026-08-08,2026-08-17,12,,", 25_000, "a share"),  # 3 of 12 units
        ("100000,2026-08-08,2026-08-17,,44000,2026-08-10", 24_000, "a share"),  # 3 of 7 days, of 56,000
        ("30000,2026-08-11,2026-08-13,,29000,2026-08-12", 30_000, "set aside"),
        ("30000,2026-08-11,2026-08-13,,29000,", 30_000, "set aside"),
        ("30000,2026-08-11,2026-08-13,6,,", 30_000, "units ordered"),
    ],
)
def test_flights_and_opening_balances(ask, terms, guarantee, note):
    sell(terms)
    answer = ask()
    assert (harbor(answer)["guarantee"], harbor(answer)["delivered_without"]) == (guarantee, 3000)
    assert answer["saved"] == 360
    assert [note in one and "HARBOR" in one for one in answer["notes"]] == [True]


def test_a_balance_from_before_the_period_counts(ask):
    sell("40000,2026-08-01,2026-08-13,,10000,2026-08-10")
    assert (harbor(answer := ask())["delivered_without"], answer["owed_without"]) == (13_000, 810)


def test_a_guarantee_with_no_flight_is_counted_apart(ask):
    sell("30000,,,,,")
    answer = ask()
    assert ([row["deal"] for row in answer["deals"]], answer["audience_value"]) == (["SOFAS"], 360)
    assert "cannot be shared out" in answer["notes"][0]


def test_a_missing_day_is_owed_nothing(ask):
    Path("logs.csv").write_text(HEAD + log(11) + log(13))
    answer = ask()
    assert (harbor(answer)["guarantee"], answer["saved"]) == (20_000, 240)
    assert answer["notes"][0] == "TEST has no log for 1 day (2026-08-12)."


def test_spots_with_no_rating_save_nothing(ask):
    rate([13], morning=1, evening=5)
    answer = ask()
    assert [(day["unrated_spots"], day["saved"]) for day in answer["days"]] == [(0, 120), (0, 120), (2, 0)]
    assert "no rating" in answer["notes"][0] and "TEST-13.csv" in answer["warnings"][0]


def test_days_before_any_ratings_are_named(ask):
    for day in range(4, 11):
        Path(f"ratings/TEST-{day}.csv").unlink()
    answer = ask("--ratings-lag", "2")
    assert [day["moves"] for day in answer["days"]] == [0, 0, 2]
    assert "No audience could be forecast for 2 logs" in answer["notes"][0]


def test_a_deal_counts_every_channel(ask):
    rate(range(4, 14), channel="TWO")
    sell("60000,2026-08-11,2026-08-13,,,")
    Path("two.csv").write_text(HEAD + "".join(log(day, "TWO") for day in (11, 12, 13)))
    answer = ask("two.csv")
    assert (answer["channels"], harbor(answer)["delivered_with"], answer["saved"]) == (
        ["TEST", "TWO"],
        30_000,
        720,
    )


def test_a_bin_spot_is_placed_once_and_claims_nothing(ask):
    promos = "".join(f"TEST,2026-08-{day},21:00:30,30,,,P{day},Promo\n" for day in (11, 12, 13))
    rows = Path("logs.csv").read_text().replace("\n", ",Commercial\n").replace("spot,Commercial", "spot,type")
    head, *body = (rows + promos).splitlines()
    Path("logs.csv").write_text("\n".join([head, *sorted(body)]))
    Path("orders/bin.csv").write_text(
        "spot,advertiser,length,rate,house number,window\nX,Cedar,30,500,H1,6a-6a\n"
    )
    Path("traffic-opt.toml").write_text(f"{SETTINGS}[allow]\nfiller_drops = true\n")
    assert ask()["placed_revenue"] == 500
    assert not list(Path().rglob(".bin-placed"))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda: Path("replay.html").write_text("<p>Ours"), "not an earlier output"),
        (lambda: [file.unlink() for file in Path("ratings").iterdir()], "holds no ratings"),
        (lambda: [file.unlink() for file in Path("ratings").glob("*-1?.csv")], "none of the logs' days"),
        (
            lambda: Path("orders/deals.csv").write_text("contract,demo,cpm\n1,P18-49,30\n"),
            "deal with a guarantee",
        ),
    ],
)
def test_what_cannot_be_replayed_is_refused(command, spoil, said):
    spoil()
    code, _, error = command()
    assert (code, said in error) == (2, True), error


def test_two_logs_of_one_day_are_refused(command):
    Path("again.csv").write_text(HEAD + log(12))
    assert "again.csv: it is a second log of TEST on 2026-08-12, after logs.csv" in command("again.csv")[2]
