"""A plan keeps to the days of its flight, and what has no effect is named."""

import pytest
from lxml import etree

from tests.plugins.sales_plans.test_single import ONE, REQUEST, SPREAD, TWO, cells, job, loaded, plan
from traffic_opt.api import Holding, InputError, Site
from traffic_opt_plugins.sales_plans import single
from traffic_opt_plugins.sales_plans.single.checking import violations

CARD = "show,week,price,audience,days,time\nDrama,,1000,50000,Thu,9-10p\nNews,,1000,40000,M-F,6-7p\n"
TO_TUESDAY = "last date,2027-01-12\n"
BUDGET = REQUEST + "budget,4000\n"
SOLD = f"show,week,category,units\nNews,{ONE},"


@pytest.mark.parametrize("card", [CARD, CARD.replace("9-10p", ""), CARD.replace("9-10p", "late")])
def test_a_show_is_not_sold_in_a_week_whose_days_of_the_flight_miss_it(tmp_path, card):
    result = plan(tmp_path, request=REQUEST + "units,12\n" + TO_TUESDAY, rate_card=card)
    # Monday and Tuesday have two fifths of the three units in News.
    assert cells(result) == {("Drama", ONE): 3, ("News", ONE): 3, ("News", TWO): 1}
    assert result.figures["sheet"]["unsold"]["Drama"] == [3, 0]
    assert result.figures["warnings"][0].endswith("get nothing then: Drama.")


def test_such_a_week_is_refused_as_a_pin_and_by_the_check(tmp_path):
    request, market, _ = loaded(tmp_path, request=BUDGET + TO_TUESDAY, rate_card=CARD)
    fault, *_ = violations([Holding("Alder", "Cereal", "Drama", TWO, 30, 1, 1000)], request, market)
    assert fault.endswith("airs on no day of the flight")
    with pytest.raises(InputError, match=r"pins\.csv, row 2.*airs on no day"):
        plan(tmp_path, request=BUDGET + TO_TUESDAY, rate_card=CARD, pins=f"show,week,units\nDrama,{TWO},1\n")


def test_part_of_a_week_gets_its_part_of_the_units(tmp_path):
    inventory = f"show,week,units\nNews,{ONE},50\nNews,{TWO},50\n"
    result = plan(tmp_path, request=SPREAD + "units,18\n" + TO_TUESDAY, inventory=inventory, ranks="rank\n")
    assert cells(result) == {("News", ONE): 14, ("News", TWO): 4}


def test_a_show_that_changes_its_night_has_a_line_of_the_proposal_for_each(tmp_path):
    result = plan(tmp_path, request=REQUEST + "units,12\n", rate_card=CARD + f"Drama,{TWO},1000,50000,Mon,\n")
    lines = {
        (
            "".join(day.text for day in line.find(".//{*}Days")),
            line.findtext(".//{*}StartTime"),
            *(period.get("startDate") for period in line.iter("{*}DetailedPeriod")),
        )
        for line in etree.fromstring(result.files["proposal.xml"]).iter("{*}AvailLineWithDetailedPeriods")
        if line.findtext("{*}AvailName") == "Drama"
    }
    assert lines == {("NNNYNNN", "21:00", str(ONE)), ("YNNNNNN", "21:00", str(TWO))}


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"shows": "show,percent,most,Note\nNews,,1,Ask first\n"}, "Not read: shows.csv, column 'most'."),
        ({"rate_card": CARD + "Quiz,,5,5,,\n"}, "rate_card.csv, row 4 (Quiz)"),
        ({"rate_card": CARD + "News,2026-01-05,5,5,,\n"}, "rate_card.csv, row 4 (News)"),
        ({"rate_card": CARD.replace("Thu", "Donnerstag")}, "rate_card.csv, row 2, 'Donnerstag'"),
        ({"conflicts": SOLD + "Cereals,1\n"}, "'cereals', which does not count as 'Cereal'"),
        ({"conflicts": SOLD + "Cereal,1\n", "request": BUDGET.replace("Cereal", "")}, "has no category"),
        (
            {
                "conflicts": SOLD + "Cereal,1\n",
                "inventory": f"show,week,units\nNews,{ONE},9\nDrama,{ONE},9\n",
            },
            "gives no breaks: News.",
        ),
        ({"request": BUDGET + "last date,2027-01-31\n"}, "only 2 of the flight's 4 weeks"),
        ({"quarters": f"quarter,from,to\nA,{ONE},{ONE}\n"}, f"in no quarter, and get nothing: {TWO}."),
        ({"pins": "week,units\n2026-01-05,bar\n"}, "not on sale: 2026-01-05."),
        ({"keep": f"show,week,length,units\nnewz,{ONE},30,1\n"}, f"not on sale: newz, week of {ONE}."),
    ],
)
def test_what_has_no_effect_is_named(tmp_path, tables, said):
    (line,) = (line for line in plan(tmp_path, **tables).lines if line.startswith(("Check", "Not ")))
    assert said in line


def test_a_demo_that_the_card_lacks_is_named_with_the_file_and_those_that_it_has(tmp_path):
    with pytest.raises(InputError, match=r"rate_card\.csv: it has no audience in M18-49 .* It has F25-54"):
        plan(tmp_path, request=BUDGET.replace("W25-54", "M18-49"))


def test_a_comma_in_a_total_marks_thousands_unless_the_site_says_not(tmp_path):
    quarters = f'quarter,from,to,budget\nA,{ONE},{ONE},"3,000"\nB,{TWO},{TWO},"1,000"\n'
    asked = job(tmp_path, request=REQUEST + 'budget,"4,000"\n', quarters=quarters)
    for site, wanted in ((Site(), [4000, 3000, 1000]), (Site(decimal_mark=","), [4, 3, 1])):
        assert [goal["wanted"] for goal in single.run(asked, site).figures["goals"]] == wanted
