"""An owed spot is written into each format, and is known again when that file comes back."""

import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from traffic_opt import pipeline, store
from traffic_opt.api import SECOND, Site, Spot
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.order_lines import add_lines

FIXTURES = Path(__file__).parents[2] / "fixtures"


def owed_in(name, folder, **spot):
    file, plugins = Path(shutil.copy(FIXTURES / name, folder)), Plugins(Site(folder=folder))
    date = pipeline.load(file, plugins).log.day.date
    like = Spot(id="-", length=30 * SECOND, advertiser="Harbor Motors", contract="H1", rate=900, **spot)
    line = OrderLine(
        deal="", origin="plan", source="plan 1", units=1, spot=like, first_date=date, last_date=date
    )
    with store.writing(plugins.site) as session:
        add_lines(session, [line])
    return pipeline.load(file, plugins), plugins


@pytest.mark.parametrize(
    "name", ["bxf/evening.xml", "ccms/81105001.SCH", "days/two-breaks.json", "spot-table/evening.csv"]
)
def test_it_is_in_the_written_log_once(name, tmp_path):
    prepared, plugins = owed_in(name, tmp_path, house_number="H77")
    log = prepared.log
    out = next(spot.id for spot in log.spots if spot.length == 30 * SECOND and spot.id not in log.bin)
    swap = {out: "TO1-1", "TO1-1": out}
    result = log.with_lineup(
        {place: [swap.get(one, one) for one in ids] for place, ids in log.lineup.items()}
    )
    data = pipeline.render(prepared.source, SimpleNamespace(original=log, result=result), plugins)
    written = pipeline.prepare(replace(prepared.source, data=data), plugins).log
    (spot,) = (one for one in written.spots if one.origin)
    assert (written.place_of[spot.id], spot.advertiser) == (log.place_of[out], "Harbor Motors")


def test_a_bin_spot_with_no_house_number_stays_out_of_a_ccms_schedule(tmp_path):
    prepared, plugins = owed_in("ccms/81105001.SCH", tmp_path)
    assert ("no_house_number", ("TO1-1",)) in [
        (one.rule, one.items) for one in pipeline.check(prepared.log, plugins)
    ]
