import json
import shutil
from pathlib import Path

import pytest

from traffic_opt.api import HOUR, MINUTE, InputError, PlanningJob, Site
from traffic_opt_plugins.sales_plans import uncertain
from traffic_opt_plugins.sales_plans.inputs import plan_folder
from traffic_opt_plugins.sales_plans.uncertain.reading import read_case

FIXTURE = Path(__file__).parents[3] / "fixtures" / "plans" / "uncertain"


def plan(folder, **more):
    return uncertain.run(PlanningJob("plan", folder, {"time_limit": 1e5, "seed": 1}, **more), Site())


def write(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def test_it_applies_to_a_folder_with_clients(tmp_path):
    assert uncertain.applies(PlanningJob("plan", FIXTURE), Site())
    assert not uncertain.applies(PlanningJob("plan", tmp_path), Site())


def test_each_client_gets_an_offer_that_matches_its_plan():
    result = plan(FIXTURE)
    json.dumps(result.figures, allow_nan=False)
    assert result.figures["gap_pct"] == 0
    assert len(result.offers) == 3
    for offer, row in zip(result.offers, result.figures["clients"], strict=True):
        assert row["probability_pct"] >= row["service_level_pct"]
        assert sum(held.units for held in offer.holdings) == row["units"]
        assert sum(held.dollars for held in offer.holdings) == pytest.approx(row["price"])
        assert offer.deal.cpm * offer.deal.guarantee / 1000 == pytest.approx(row["price"])
    assert result.offers[2].deal.cpm == 26
    assert "Night Desk" not in {held.show for held in result.offers[2].holdings}


def test_the_template_plans_as_it_is(tmp_path):
    for name, data in uncertain.template().files.items():
        (tmp_path / name).write_bytes(data)
    assert len(plan(tmp_path).offers) == 3


ONE_CLIENT = "client,demo,impressions,service level\nA,Adults 25-54,100,90%\n"
BARE_BREAKS = "show,date,break,time,units,rate\nLate,2027-01-05,1,1:10 AM,1,10\n"


def test_the_forecast_fills_in_missing_audiences(tmp_path):
    def forecast(targets):
        assert targets[["start", "program", "demo"]].values.tolist() == [
            [25 * HOUR + 10 * MINUTE, "Late", "P25-54"]
        ]
        return targets.assign(mean=150.0, sd=25.0)

    write(tmp_path, clients=ONE_CLIENT, breaks=BARE_BREAKS)
    assert plan(tmp_path, forecast=forecast).figures["clients"][0]["probability_pct"] == 97.72  # z = 2
    with pytest.raises(InputError, match="no ratings to forecast from"):
        plan(tmp_path)
    with pytest.raises(InputError, match="no forecast of P25-54"):
        plan(tmp_path, forecast=lambda targets: targets.assign(mean=float("nan"), sd=1.0))


def test_the_closest_row_of_audiences_counts(tmp_path):
    audiences = "show,week,demo,mean,sd\nLate,,,900,1\nLate,,P25-54,500,1\nlate,2027-01-04,A25-54,300,1\n"
    write(tmp_path, clients=ONE_CLIENT, breaks=BARE_BREAKS, audiences=audiences)
    assert plan(tmp_path).figures["clients"][0]["mean"] == 300


def test_a_flight_with_no_breaks_is_stated(tmp_path):
    write(
        tmp_path,
        clients="client,impressions,service level,first week\nA,9,90,2028-01-03\n",
        breaks=BARE_BREAKS,
    )
    result = plan(tmp_path)
    assert "A cannot be served" in result.lines[-1]
    assert not result.offers


@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        ("clients", ",95,", ",100,", "between 50% and 99.99%"),
        ("clients", ",0.3,", ",some,", "'independent', 'full' or a number"),
        ("clients", "Travel,Alder Motors", "Travel,Alder Motor", "Did you mean 'Alder Motors'"),
        ("clients", "Birch Trucks", "ALDER MOTORS", "has a row already"),
        ("clients", ",95,6,", ",95,6.5,", "whole number"),
        ("goals", "2027-01-11", "2028-01-11", "no breaks"),
        ("goals", "Harbor Lights", "", "a show, a week or both"),
        ("breaks", ",400000,40000", ",400000,", "'sd'.*required"),
        ("breaks", ",9000,", ",-1,", "not between"),
        ("breaks", "Night Desk,2027-01-06", "Total,", "date.*required"),
        ("breaks", "2027-01-04,2,", "2027-01-04,1,", "already"),
    ],
)
def test_bad_input_names_the_file_the_row_and_the_cause(tmp_path, table, old, new, cause):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    write(tmp_path, **{table: (FIXTURE / f"{table}.csv").read_text("utf-8").replace(old, new, 1)})
    with pytest.raises(InputError, match=rf"{table}\.csv, (row|line) \d+.*{cause}"):
        plan(tmp_path)


@pytest.mark.parametrize("label", ["1", "1.0", "01"])
def test_a_break_number_matches_however_it_is_written(tmp_path, label):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    write(tmp_path, audiences=f"show,break,mean,sd\nHarbor Lights,{label},777,7\nTotal,,777,7\n")
    audience = read_case(PlanningJob("plan", tmp_path), plan_folder(tmp_path, Site())).clients[0].audience
    assert (audience[0], audience[1]) == ((777, 7), (388_000, 40_000))


def test_an_audience_for_a_break_that_the_show_lacks_is_refused(tmp_path):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    write(tmp_path, audiences="show,break,mean,sd\nHarbor Lights,9,777,7\n")
    with pytest.raises(InputError, match="'9' is not a break of 'Harbor Lights'"):
        plan(tmp_path)


def test_a_guessed_code_page_is_warned_of_once(tmp_path, caplog):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    clients = (FIXTURE / "clients.csv").read_text("utf-8").replace("Travel", "Café")
    (tmp_path / "clients.csv").write_text(clients, "cp1252")
    job = PlanningJob("plan", tmp_path)
    assert uncertain.applies(job, Site())
    assert read_case(job, plan_folder(job.folder, Site())).clients[2].category == "Café"
    assert len(caplog.messages) == 1
