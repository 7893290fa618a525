import datetime as dt

import pytest

from tests.adapters.orders.day import applied
from traffic_opt.api import InputError


def test_a_guarantee_in_thousands_and_a_staff_weight(tmp_path):
    table = "deal,contract,cpm,weight,Guarantee (000),Flight End\nA,4410,9,,72000,2026-09-27\nB,4502,9,1,,\n"
    one, two = applied(tmp_path, deals=table).deals
    assert (one.guarantee, one.last_date, one.weight_by_staff) == (72e6, dt.date(2026, 9, 27), False)
    assert (two.guarantee, two.weight_by_staff) == (None, True)


def test_a_flight_that_runs_backwards_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2.*end before it starts"):
        applied(tmp_path, deals="deal,first_date,last_date\nA,2026-09-27,2026-09-01\n")


def test_a_guarantee_with_no_end_is_a_warning(tmp_path):
    [found] = applied(tmp_path, deals="deal,contract,cpm,guarantee\nA,4410,9,5000\n").findings
    assert "no end" in found.message
