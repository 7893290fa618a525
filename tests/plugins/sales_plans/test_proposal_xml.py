"""The schema is not ours to ship. TRAFFIC_OPT_AAAA_SCHEMA may name spotTVCableProposal-0.3.0.5A.xsd."""

import os

import pytest
from lxml import etree

from tests.plugins.sales_plans.test_single import ONE, REQUEST, TWO, plan

NAMES = "agency,Birch & <Co>\nseller,Sales\nsalesperson,Desk\noutlet,INVT\nbuyer,Buying\nbrand,Oats\n"
CARD = "show,price,audience,days,time\nDrama,1000,50000,Sa-Su,4-7a\nNews,999.99,40000,M-F,11p-1a\n"
BOTH = {"shows": "show,percent\nDrama,50\nNews,50\n", "lengths": "length,percent\n30,50\n15,50\n"}
VARIANTS = {
    "bare": {},
    "named": {"request": f"{REQUEST}budget,4000\nnegotiated cpm,21.37\n{NAMES}", "rate_card": CARD} | BOTH,
    "cable": {"request": f"{REQUEST}budget,4000\nsyscode,1234\nrevision,3\nfirst date,2027-01-06\n"},
    "odd demo": {"request": REQUEST.replace("W25-54", "W30-39") + "budget,4000\n", "rate_card": CARD},
    "homes": {
        "request": REQUEST.replace("W25-54", "HH") + "units,2\n",
        "rate_card": CARD,
        "lengths": "length\n60\n",
    },
}


def proposal(folder, variant):
    result = plan(folder, **VARIANTS[variant])
    return result, etree.fromstring(result.files["proposal.xml"])


def test_the_proposal_adds_up_to_the_plan(tmp_path):
    result, xml = proposal(tmp_path, "named")
    periods = [
        (float(p.findtext("{*}Rate")), int(p.findtext("{*}SpotsPerWeek")))
        for p in xml.iter("{*}DetailedPeriod")
    ]
    assert sum(rate * spots for rate, spots in periods) == pytest.approx(result.figures["dollars"], abs=0.001)
    assert sum(spots for _, spots in periods) == result.figures["commercials"]
    assert xml.find(".//{*}Buyer").get("buyingCompanyName") == "Birch & <Co>"
    assert [part.text for part in xml.find(".//{*}DemoCategory")] == ["Impression", "Women", "25", "54"]
    assert {value.text for value in xml.iter("{*}DemoValue")} == {"50.00", "40.00"}
    assert result.figures["proposal_lacks"] == []


def test_times_are_in_the_thirty_hour_day(tmp_path):
    times = {
        (t.findtext("{*}ProgramName"), t[0].text, t[1].text, "".join(day.text for day in t[2]))
        for t in proposal(tmp_path, "named")[1].iter("{*}DayTime")
    }
    assert times == {
        ("Drama", "28:00", "30:00", "NNNNNYY"),
        ("Drama", "06:00", "07:00", "NNNNNYY"),
        ("News", "23:00", "25:00", "YYYYYNN"),
    }


def test_a_revision_for_cable_keeps_to_its_flight(tmp_path):
    _, xml = proposal(tmp_path, "cable")
    assert (xml.findtext(".//{*}Action"), xml.find("{*}Proposal").get("version")) == ("Revised", "3")
    assert xml.find(".//{*}CableStation").get("syscode") == "1234"
    assert [p.get("startDate") for p in xml.iter("{*}DetailedPeriod")] == [str(ONE.replace(day=6)), str(TWO)]


def test_what_the_proposal_lacks_is_said(tmp_path):
    result, xml = proposal(tmp_path, "odd demo")
    assert xml.find(".//{*}DemoValue") is None
    assert result.figures["proposal_lacks"][::4] == [
        "the agency",
        "audiences, as the format has no demo F30-39",
    ]


@pytest.mark.skipif("TRAFFIC_OPT_AAAA_SCHEMA" not in os.environ, reason="the AAAA schema is not at hand")
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_proposal_is_valid_against_the_schema(tmp_path, variant):
    schema = etree.XMLSchema(file=os.environ["TRAFFIC_OPT_AAAA_SCHEMA"])
    for data in proposal(tmp_path, variant)[0].files.values():
        schema.assertValid(etree.fromstring(data))
