import pytest

from tests.adapters.orders.station import EVENING, LOG, MORNING, NIGHT, messages, reach, read


def lines(folder, header, *rows, **files):
    text = "\n".join([f"contract,{header}", *(f"100,{row}" for row in rows)])
    return read(folder, {"lines.csv": text} | {f"{name}.csv": more for name, more in files.items()})


def assert_frozen(log, words):
    (finding,) = log.findings
    assert (finding.kind, finding.items) == ("fault", ("S1",))
    assert words in finding.message


@pytest.mark.parametrize(
    ("cell", "breaks"),
    [
        ("730-8p", {EVENING}),
        ("7p-8:00", {EVENING}),
        ("1900-2000", {EVENING}),
        ("7p-8p Mon-Fri", {EVENING}),
        ("Sa-Su 9a-10a; M-F 7p-8p", {EVENING}),
        ('"9a-10a, 7p-8p"', {MORNING, EVENING}),
        ("6p-6a", {EVENING, NIGHT}),
        ("5a-2a", {MORNING, EVENING}),
        ("6a-6a", {MORNING, EVENING, NIGHT}),
        ("ROS", {MORNING, EVENING, NIGHT}),
    ],
)
def test_windows_that_are_certain(tmp_path, cell, breaks):
    log = lines(tmp_path, "window", cell)
    assert (reach(log), messages(log)) == (breaks, [])


@pytest.mark.parametrize("cell", ["7p-8a", "8p-7p", "7p-7p", "7p-12p", "20:00-19:00", "9:00-5:00"])
def test_a_window_that_a_slip_made_most_of_a_day(tmp_path, cell):
    assert_frozen(lines(tmp_path, "window", cell), "the next day")
    assert_frozen(lines(tmp_path, "start,end", cell.replace("-", ",")), "the next day")


def test_a_daypart_is_the_sites_own(tmp_path):
    files = {"lines.csv": "contract,daypart\n100,prime time\n"}
    assert reach(read(tmp_path, files, dayparts={"Prime": "19:00-22:00"})) == {EVENING}
    assert_frozen(lines(tmp_path, "daypart", "PA"), "'PA' is not one of the site's dayparts")


@pytest.mark.parametrize("row", ["PA,7p-8p", "Prime,7p-10p", "Access,6a-11p"])
def test_a_daypart_beside_times_never_widens_them(tmp_path, row):
    log = lines(tmp_path, "daypart,window", row)
    assert (reach(log), messages(log)) == ({EVENING}, [])


@pytest.mark.parametrize("second", [",Mon-Fri,", ",,2026-12-31"])
def test_a_second_row_with_no_times_does_not_lift_them(tmp_path, second):
    assert reach(lines(tmp_path, "window,days,last_date", "7p-8p,,", second)) == {EVENING}


def test_a_window_inside_another_rows_is_a_disagreement(tmp_path):
    assert_frozen(lines(tmp_path, "window", "7p-8p", "6a-11p"), "one inside the other")
    assert messages(lines(tmp_path, "window,days", "7p-8p,M-F", "6a-11p,Sat")) == []


def test_a_row_for_other_days_does_not_open_its_programs_today(tmp_path):
    assert reach(lines(tmp_path, "programs,days", "Wheel Game,M-F", "Morning Talk,Sat")) == {EVENING}


def test_a_lines_bars_add_to_its_contracts(tmp_path):
    assert reach(lines(tmp_path, "line,barred", ",Morning Talk", "1,Overnight Movie")) == {EVENING}


@pytest.mark.parametrize(
    "cell",
    ["Morning Tlak", "Mornng Talk", "MorningTalk", "Morning-Talk", "The Morning Talk",
     "Morning Talk Show", "Morning", "Talk", "MT", "Mrng Tlk", "Morning Talk (R)",
     "Crime Desk / Morning Talk", "Crime Desk and Morning Talk", '"Crime Desk, Mornin Talk"'],
)  # fmt: skip
def test_a_barred_program_that_nearly_matches(tmp_path, cell):
    assert_frozen(lines(tmp_path, "barred", cell), "may mean 'Morning Talk'")


def test_a_repeat_under_a_longer_name_and_a_genre(tmp_path):
    log = LOG.replace("Overnight Movie", "Morning Talk (R)")
    assert_frozen(lines(tmp_path, "barred", "Morning Talk", log=log), "'Morning Talk (R)'")
    genres = {
        "programs.csv": "program,genre\nMorning Talk,Chat\n",
        "lines.csv": "contract,barred\n100,Chat\n",
    }
    assert_frozen(read(tmp_path, genres, plugins={"site_rules": {"columns": ["genre"]}}), "'Morning Talk'")


@pytest.mark.parametrize("cell", ["Crime Desk", "None", "n/a", "-", "Morning Talk", "Saturday Football"])
def test_a_program_of_another_day_is_no_doubt(tmp_path, cell):
    assert messages(lines(tmp_path, "barred", cell)) == []


def test_the_programs_table_says_that_two_names_are_two_programs(tmp_path):
    programs = "program\nMorning Talk\nMorning Walk\n"
    assert messages(lines(tmp_path, "barred", "Morning Walk", programs=programs)) == []


def test_bars_need_a_log_with_programs(tmp_path):
    log = "\n".join(line.rpartition(",")[0] for line in LOG.splitlines())
    assert_frozen(lines(tmp_path, "barred", "Morning Talk", log=log), "does not say which program")


def test_a_separation_whose_name_nearly_matches(tmp_path):
    assert_frozen(read(tmp_path, {"separations.csv": "by,name,minutes\nadvertiser,Acme Inc,30\n"}), "'Acme'")


def test_a_spot_with_bars_stays_out_of_a_break_whose_program_is_unknown(tmp_path):
    log = lines(tmp_path, "barred", "Crime Desk", log=LOG.replace("Morning Talk", ""))
    assert (reach(log), messages(log)) == ({EVENING, NIGHT}, [])


@pytest.mark.parametrize(("cells", "words"), [("7p,", "a start but no end"), (",8p", "an end but no start")])
def test_half_a_window_does_not_open_the_rest_of_the_day(tmp_path, cells, words):
    assert_frozen(lines(tmp_path, "start,end", cells), words)
    whole = lines(tmp_path, "start,end", "7p,06:00")
    assert (reach(whole), messages(whole)) == ({EVENING, NIGHT}, [])
