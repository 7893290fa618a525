import pytest

from tests.adapters.orders.day import applied
from traffic_opt.api import InputError, Site


def test_a_cpp_alone_prices_a_deal_per_point_with_the_sites_universe(tmp_path):
    deals = "deal,contract,demo,cpp,cpm\nPOINTS,4502,A18-49,$80,\nBOTH,4410,A18-49,$80,$12\n"
    day = applied(tmp_path, deals=deals, site=Site(ratings={"universes": {"A18-49": 50_000}}))
    assert day.deal_by_id["POINTS"].value_in(day.breaks[0]) == 160
    assert day.deal_by_id["BOTH"].value_in(day.breaks[0]) == 12


def test_lines_give_classes(tmp_path):
    day = applied(tmp_path, lines="contract,line,priority\n4410,,P3\n4410,7,1\n")
    assert [day.spot_by_id[spot].priority for spot in ("A1", "A2", "C1")] == [1, 3, None]
    with pytest.raises(InputError, match="priority class"):
        applied(tmp_path, lines="contract,priority\n4410,soon\n")
