import pytest

from tests.adapters.orders.station import (
    DEALS,
    EVENING,
    LOG,
    MORNING,
    NIGHT,
    messages,
    reach,
    read,
    with_column,
)

TABLES = {"lines.csv": "line,contract\n,100", "spots.csv": "spot,contract\nS1,100", "deals.csv": DEALS}
TABLES["log.csv"] = LOG
UNDERSTOOD = {
    "7p-8p": "Window, Time Period, TIME_PERIOD, Time Range, Time Slot, Times, Hours, Rotator, Air Times",
    "M-F 7p-8p": "Days/Times, Time Period",
    "Access": "Daypart, Day Part, DP, Time Period",
    "Wheel Game": "Programs, Shows, Allowed Shows, Only In",
    "Morning Talk; Overnight Movie": "Exclusions, Do Not Air, Barred Shows, Excluded Programs, Avoid",
    "Y": "Locked, Do Not Move, Don't Move, DNM, Fixed, Fixed?, Frozen, No Move",
    "F": "Fixed",
    "Locked": "Lock",
    "no": "Movable, OK to move",
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("cell", UNDERSTOOD)
def test_the_trades_headings_are_understood_in_every_table(tmp_path, table, cell):
    for heading in UNDERSTOOD[cell].split(", "):
        log = read(tmp_path, {table: with_column(TABLES[table], heading, cell)})
        assert (reach(log), messages(log)) == ({EVENING}, []), heading


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("heading", ["Windw", "Time Perod", "Lcok", "Do Not Mve", "Content Restrictions"])
def test_a_heading_that_looks_like_a_restriction_freezes_the_spots_that_have_it(tmp_path, table, heading):
    log = read(tmp_path, {table: with_column(TABLES[table], heading, "x")})
    assert [(finding.kind, finding.items) for finding in log.findings] == [("fault", ("S1",))]
    assert f"{table}: the column {heading!r} looks like a restriction" in log.findings[0].message


@pytest.mark.parametrize("table", TABLES)
def test_any_other_column_is_named(tmp_path, table):
    log = read(tmp_path, {table: with_column(TABLES[table], "Agency,Notes", "Northlight,")})
    assert messages(log) == [f"{table}: the columns 'Agency', 'Notes' were not used."]
    assert log.findings[0].kind == "warning"


def test_cells_under_no_heading_are_named(tmp_path):
    log = read(tmp_path, {"lines.csv": "contract,,rate\n100,7p-8p,5\n"})
    assert messages(log) == ["lines.csv: the column number 2, which has no heading, was not used."]


def test_a_column_that_a_rule_reads_or_the_site_declares_is_not_named(tmp_path):
    files = {
        "lines.csv": "contract,Voice Actor,race,Mood,Notes\n100,Pat,Mayor,Calm,x\n",
        "deals.csv": with_column(DEALS, "Agency,race", "Northlight,Mayor"),
        "rules/moods.py": "MOOD = 'Mood'\n",
    }
    rules = [
        {"name": "Notes", "apart": {"minutes": 5, "same": "voice_actor"}},
        {"name": "b", "spots": {"deal": {"agency": "Northlight"}}, "position": "first"},
    ]
    log = read(tmp_path, files, rules=rules, plugins={"site_rules": {"columns": ["Race"]}})
    assert messages(log) == ["lines.csv: the column 'Notes' was not used."]


def test_rules_still_see_a_column_under_a_trade_heading_and_a_site_may_keep_it_for_itself(tmp_path):
    files = {"lines.csv": "contract,Show\n100,Wheel Game\n"}
    spot = read(tmp_path, files).spot_by_id["S1"]
    assert (spot.programs, spot.extra) == (("Wheel Game",), {"Show": "Wheel Game"})
    assert (
        read(tmp_path, files, plugins={"site_rules": {"columns": ["show"]}}).spot_by_id["S1"].programs == ()
    )


def test_a_second_heading_for_one_restriction_is_not_dropped(tmp_path):
    log = read(tmp_path, {"lines.csv": "Order #,Time,Time Period\n100,6a-11p,7p-8p\n"})
    assert reach(log) == {EVENING} and "'Time Period'" in messages(log)[0]


def test_a_deal_with_no_contract_restricts_the_spots_that_name_it(tmp_path):
    files = {
        "deals.csv": "deal,guaranteed,Time Period,Category\nA,no,7p-8p,Autos\n",
        "spots.csv": "spot,deal\nS1,A\n",
    }
    log = read(tmp_path, files)
    assert (reach(log), log.spot_by_id["S1"].category) == ({EVENING}, "Autos")


def test_a_deals_dates_do_not_restrict_its_spots(tmp_path):
    log = read(tmp_path, {"deals.csv": with_column(DEALS, "last_date,locked", "2026-01-01,no")})
    assert log.spot_by_id["S1"].windows == ()


@pytest.mark.parametrize("table", ["deals.csv", "log.csv"])
def test_deals_and_the_log_restrict_as_well_as_lines(tmp_path, table):
    def under(heading, cell, in_lines):
        lines = f"contract,{heading}\n100,{in_lines}\n"
        return read(tmp_path, {table: with_column(TABLES[table], heading, cell), "lines.csv": lines})

    for terms in (("window", "7p-8p", "6a-11p"), ("window", "6a-11p", "7p-8p"), ("locked", "yes", "no")):
        assert (reach(log := under(*terms)), messages(log)) == ({EVENING}, []), terms
    for terms, words in (
        (("window", "6a-8p", "7p-5a"), "disagree"),
        (("programs", "Wheel Game", "Morning Talk"), "disagree"),
        (("locked", "soft", "no"), "'soft' is not yes or no"),
    ):
        (finding,) = under(*terms).findings
        assert (finding.kind, finding.items) == ("fault", ("S1",)) and words in finding.message


def test_a_locked_promo_is_fixed_and_a_position_may_be_a_word(tmp_path):
    text = "date,time,length,type,id,position,locked\n2026-12-22,20:00,30,spot,S1,First,\n"
    text += "2026-12-22,21:00,5,promo,P,,x\n"
    log = read(tmp_path, {"log.csv": text})
    assert (log.spots[0].positions, [item.id for item in log.fixed_items]) == ({1}, ["P"])


def test_a_logs_daypart_labels_hold_a_spot_unless_its_order_gives_times(tmp_path):
    labels = ("Daypart", "DY", "EV", "EV", "EV")
    text = "\n".join(f"{row},{label}" for row, label in zip(LOG.splitlines(), labels, strict=True))
    assert reach(read(tmp_path, {"log.csv": text})) == {EVENING, NIGHT}
    assert MORNING in reach(read(tmp_path, {"lines.csv": "contract,window\n100,6a-11p\n", "log.csv": text}))


def test_f_under_locked_is_false(tmp_path):
    assert not read(tmp_path, {"lines.csv": "contract,locked\n100,F\n"}).spot_by_id["S1"].locked
