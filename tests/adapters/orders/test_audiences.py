import pytest

from tests.adapters.orders.day import applied
from tests.builders import brk, log
from traffic_opt.api import Deal, InputError


def breaks(tmp_path, text, **fields):
    base = log(*(brk(start, audience={}) for start in ("20:10", "20:40", "25:30")), **fields)
    return applied(tmp_path, base, audiences=text).breaks


def test_the_narrowest_row_wins_and_a_blank_is_not_zero(tmp_path):
    text = "break,start,end,Households,M18+ (000)\n,6a,6a,1,\n,8p,9p,2,0\n20:40,,,3,1.5\n"
    audiences = [one.audience for one in breaks(tmp_path, text)]
    assert audiences == [{"HH": 2, "M18+": 0}, {"HH": 3, "M18+": 1500}, {"HH": 1}]


def test_the_date_is_the_broadcast_date(tmp_path):
    text = "date,channel,time,HH\n2026-08-11,test,1a-2a,5\n2026-08-12,test,1a-2a,6\n2026-08-11,X,1a-2a,7\n"
    assert breaks(tmp_path, text)[2].audience == {"HH": 5}


def test_by_position_and_by_minute(tmp_path):
    text = (
        "break,demo,impressions,position,minute\n"
        "20:10,A18-49,30,2,\n20:10,A18-49,50,1,\n20:40,HH,9,,1\n20:40,HH,7,,\n"
    )
    one, two, _ = breaks(tmp_path, text)
    assert (one.audience, one.audience_by_position) == ({"P18-49": 40}, {"P18-49": (50, 30)})
    assert (two.audience, two.audience_by_minute) == ({"HH": 7}, {"HH": (9,)})


def test_a_deal_may_have_a_demo_of_its_own(tmp_path):
    first = breaks(tmp_path, "break,GOLFERS,note\n20:10,5,live\n", deals=[Deal(id="D", demo="Golfers")])[0]
    assert (first.audience, first.extra) == ({"Golfers": 5}, {"note": "live"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,end,HH\n8p,9p,1\n8p,9p,2", "disagrees with row 2"),
        ("break,HH,position\n20:10,1,2", "no figure for position 1"),
        ("break,rating\n20:10,1", "no column `impressions`"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        breaks(tmp_path, text)
