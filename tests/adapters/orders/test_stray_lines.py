import pytest

from tests.adapters.orders.day import applied
from traffic_opt.api import InputError

DEALS = "deal,contract,demo,cpm\nHARBOR,004410,P18-49,24\n"


def test_a_markdown_fence_is_passed_over(tmp_path):
    assert applied(tmp_path, deals=f"```csv\n{DEALS}```\n") == applied(tmp_path, deals=DEALS)


@pytest.mark.parametrize(
    "footer",
    ["Source: Sales, August", "* net of commission,,,", "Page 1 of 1", "Ask sales first", "Total,,,24"],
)
def test_a_footer_is_no_deal(tmp_path, footer):
    result = applied(tmp_path, deals=f"{DEALS}\n{footer}\n")
    assert [deal.id for deal in result.deals] == ["HARBOR"]
    (finding,) = result.findings
    assert finding.message.startswith("deals.csv, row 4") or footer in finding.message


@pytest.mark.parametrize(("rate", "advertiser"), [(700, "Total"), (300, "adv C1")])
def test_total_is_an_advertiser_unless_it_adds_up(tmp_path, rate, advertiser):
    lines = f"advertiser,contract,line,rate\n,004410,1,100\n,004410,7,200\nTotal,4502,,{rate}\n"
    assert applied(tmp_path, lines=lines).spot_by_id["C1"].advertiser == advertiser


def test_a_guessed_code_page_is_a_finding(tmp_path):
    (tmp_path / "deals.csv").write_text(DEALS.replace("HARBOR", "Señal"), "cp1252")
    result = applied(tmp_path)
    assert result.deals[0].id == "Señal"
    assert [finding.message[-15:] for finding in result.findings] == ["cp1252: 'Señal'"]


def test_too_many_demos_are_refused(tmp_path):
    rows = "".join(f"20:10,group {number},5\n" for number in range(1001))
    with pytest.raises(InputError, match="limit of 1,000 demos"):
        applied(tmp_path, audiences=f"start,demo,impressions\n{rows}")
