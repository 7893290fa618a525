from pathlib import Path

import pytest
from traffic_opt_fixed_width import read_log, write_log

from traffic_opt.api import HOUR, MINUTE, SECOND, InputError, Site, Source

PATH = Path(__file__).parents[1] / "sample" / "tuesday.fwlog"
SAMPLE = PATH.read_text("utf-8").encode()


def test_rows_become_breaks_and_spots():
    log = read_log(Source(PATH, SAMPLE), Site())
    first, soup = log.breaks[0], log.spot_by_id["S102"]
    assert (log.channel, str(log.day.date), len(log.breaks)) == ("INVENTED", "2026-08-11", 3)
    assert (first.start, first.length, first.items) == (9 * HOUR + 10 * MINUTE, 45 * SECOND, ("S101", "S102"))
    assert (soup.advertiser, soup.deal, soup.length) == ("Kettle Hollow", "SOUP", 15 * SECOND)


def test_another_format_is_left_to_other_readers():
    assert read_log(Source(PATH, b"<BxfMessage/>"), Site()) is None


def test_a_bad_row_is_named():
    with pytest.raises(InputError, match=r"tuesday\.fwlog, line 3"):
        read_log(Source(PATH, SAMPLE.replace(b"S102   015", b"S102   15")), Site())


@pytest.mark.parametrize("data", [SAMPLE, b"\xef\xbb\xbf" + SAMPLE.replace(b"\n", b"\r\n")])
def test_only_the_moved_spots_change(data):
    source = Source(PATH, data)
    log = read_log(source, Site())
    moved = log.with_lineup(log.lineup | {"09:10:00": ("S105", "S102"), "21:15:00": ("S101", "S106")})
    assert write_log(source, log, log) == data
    assert read_log(Source(PATH, write_log(source, log, moved)), Site()).lineup == moved.lineup
