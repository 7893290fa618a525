import datetime as dt
import io

import openpyxl
import pytest

from tests.adapters.rewriting import FIXTURES, rewritten, source
from tests.builders import SHARED, needs_shared, plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import InputError, format_clock
from traffic_opt.pipeline.outputs import Outputs

EVENING = (FIXTURES / "spot-table" / "evening.csv").read_text()
PLAIN = plugins()


def test_common_headers_need_no_settings():
    log = pipeline.read(source(EVENING), PLAIN)
    assert [(b.id, b.program, len(b.items)) for b in log.breaks] == [
        ("20:10:00", "Quiz Night", 3),
        ("23:59:50", "Late Edition", 2),
    ]
    assert (log.channel, log.timed, len(log.fillers), log.spots[0].contract) == ("KINV", True, 1, "4410")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_times_and_positions_follow_a_move_and_the_slot_keeps_its_columns(encoding):
    text = (EVENING + "Total,,,85\n").replace("\n", "\r\n")
    data = rewritten(source(text.encode(encoding)), PLAIN, [2, 3, 1, 4], [0])
    assert data.decode(encoding).split("\r\n")[1:] == [
        'KINV,2026-08-11,20:10:00,15,Commercial,Fizz,4502,1,1,Quiz Night,2.1,"cans, cold"',
        "KINV,2026-08-11,20:10:15,15,Commercial,Sofa Barn,4600,1,2,Quiz Night,2.1,",
        "KINV,2026-08-11,20:10:30,10,Promo,,,,,Quiz Night,2.0,",
        "KINV,2026-08-11,20:10:40,15,Commercial,Fizz,4502,1,3,Quiz Night,1.9,second",
        "KINV,2026-08-11,23:59:50,30,Commercial,Harbor Motors,4410,1,1,Late Edition,0.9,invented",
        "Total,,,85",
        "",
    ]


def test_twins_that_trade_places_are_given_ids():
    lines = rewritten(source(EVENING), PLAIN, [0, 1, 4], [3, 2]).decode().splitlines()
    assert lines[0].endswith(",traffic-opt id")
    assert ",second,s" in lines[3] and lines[3].endswith("#2")


def test_a_spot_from_the_bin_gets_a_row_and_stays_text():
    data = rewritten(source(EVENING), PLAIN, [0, 5, 2], [3, 4], bin=[spot("B1", 10, advertiser="=1+1")])
    assert "20:10:30,10,Commercial,'=1+1,,,2,Quiz Night,2.0,,B1" in data.decode()


def test_calendar_dates_and_twelve_hour_times_keep_their_manner():
    text = (
        "date,time,length,id\n8/13/26,11:59:40 PM,15,a\n8/13/26,11:59:55 PM,30,b\n8/14/26,12:00:25 AM,5,c\n"
    )
    assert rewritten(source(text), PLAIN, [1, 0, 2]).decode().splitlines()[1:3] == [
        "8/13/26,11:59:40 PM,30,b",
        "8/14/26,12:00:10 AM,15,a",
    ]


def test_rows_may_all_give_the_start_of_their_break():
    text = "time,break,length,id\n20:00,A,30,a\n20:00,A,30,b\n21:00,B,30,c\n"
    data = rewritten(source(text, date="2026-08-11"), PLAIN, [0, 2], [1])
    assert data.decode() == "time,break,length,id\n20:00,A,30,a\n20:00,A,30,c\n21:00,B,30,b\n"


def workbook(formula="=C{0}*2"):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    sheet = book.create_sheet("Plan")
    sheet.append(["Sender", "Beginn", "Dauer", "Kunde", "Datum", "Doppelt"])
    rows = [
        ("Eins", 20, 0, 15, "a"),
        ("Eins", 20, 15, 15, "b"),
        ("Zwei", 20, 0, 30, "x"),
        ("Eins", 21, 0, 30, "c"),
    ]
    for line, (channel, hour, second, length, name) in enumerate(rows, 2):
        sheet.append(
            [channel, dt.time(hour, 0, second), length, name, dt.date(2026, 8, 11), formula.format(line)]
        )
    sheet["D2"].font = openpyxl.styles.Font(bold=True)
    book.save(out := io.BytesIO())
    return source(out.getvalue(), "plan.xlsx", channel="eins")


GERMAN = {"channel": "Sender", "start": "Beginn", "length": "Dauer", "advertiser": "Kunde", "date": "Datum"}


def test_a_mapped_workbook_keeps_other_rows_sheets_formats_and_formulas():
    data = rewritten(workbook(), plugins(plugins={"spot_table": {"columns": GERMAN}}), [2], [1, 0])
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert [(str(row[1]), row[3], row[5]) for row in list(book["Plan"].values)[1:]] == [
        ("20:00:00", "c", "=C2*2"),
        ("20:00:00", "x", "=C3*2"),
        ("21:00:00", "b", "=C4*2"),
        ("21:00:15", "a", "=C5*2"),
    ]
    assert book["Plan"]["D5"].font.bold and book["Sheet"]["A1"].value == "Notes"


def test_a_formula_that_reads_other_rows_is_refused():
    with pytest.raises(InputError, match="formula in column F"):
        rewritten(
            workbook("=SUM(C2:C{0})"), plugins(plugins={"spot_table": {"columns": GERMAN}}), [2], [1, 0]
        )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EVENING.replace("KINV", "KTWO", 1), "holds several logs.*KTWO on 2026-08-11"),
        (EVENING.replace("20:10:40", ""), "row 4, column 'Time'"),
        (EVENING.replace("Length", "Size"), "no column gives the length"),
        ("date,start,duration,rating\n2026-08-11,20:00,15,2.1\n", "not a log in any format"),
    ],
)
def test_bad_tables_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        pipeline.read(source(text), PLAIN)


def test_a_status_column_says_what_aired():
    text = "date,time,length,id,status\n2026-08-11,20:00,30,a,Aired\n2026-08-12,20:00,30,b,Pre-empted\n"
    days = PLAIN.first("read_as_run", source=source(text))
    assert [(day.day.date.day, one.spot.id, one.aired) for day in days for one in day.airings] == [
        (11, "a", True),
        (12, "b", False),
    ]


def test_an_earlier_output_may_be_replaced_but_not_an_order_file(tmp_path):
    (tmp_path / "log.csv").write_text(EVENING)
    (tmp_path / "out.csv").write_bytes(rewritten(source(EVENING), PLAIN, [0, 1, 4], [3, 2]))
    (tmp_path / "deals.csv").write_text("deal,contract,cpm\nA,4410,20\n")
    Outputs(tmp_path / "out.csv").check(tmp_path / "log.csv", tmp_path / "traffic-opt.toml")
    with pytest.raises(InputError, match="may be an order file"):
        Outputs(tmp_path / "deals.csv").check(tmp_path / "log.csv", tmp_path / "traffic-opt.toml")


@needs_shared
def test_a_real_month_of_four_channels():
    data = (SHARED / "data" / "israel-2024-11" / "Spots.xlsx").read_bytes()
    table = {"commercial": "פרסומת", "filler": "פרומו", "columns": {"contract": "Campaign"}}
    file = source(data, "Spots.xlsx", channel="קשת 12", date="2024-11-27")
    log = pipeline.read(file, plugins(day_start="02:00", plugins={"spot_table": table}))
    assert (len(log.spots), len(log.fillers), format_clock(log.breaks[0].start)) == (430, 86, "02:21:47")


def test_a_status_locks_its_item_or_is_named():
    cells = ["Spot,Locked", "Spot,Not Locked", "Spot,Scheduled", "Spot,Hold", "Promo,Do not move"]
    rows = "".join(f"2026-08-11,20:0{at}:00,30,A,{one}\n" for at, one in enumerate(cells))
    log = pipeline.read(source("Date,Time,Length,Order,Type,Status\n" + rows), PLAIN)
    assert ([one.locked for one in log.spots], log.fillers) == ([True, False, False, False], ())
    [finding] = log.findings
    assert finding.message.endswith(": 'Hold' (1).")
