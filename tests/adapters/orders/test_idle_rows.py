"""Standing tables cover a whole flight, so most of their rows match nothing on any one day."""

import pytest

from tests.adapters.orders.station import DEALS, FILES, LOG, assumed, messages, read, with_column

FLIGHT = DEALS + "".join(f"D{number},{number},A25-54,20,yes\n" for number in range(101, 131))
HOUSED = with_column(LOG, "House No", "C-2041")


def test_a_flight_of_deals_is_one_line_and_no_warning(tmp_path):
    log = read(tmp_path, {"deals.csv": FLIGHT})
    (line,) = assumed(log)
    assert messages(log) == []
    assert "deals.csv (contract 101; contract 102;" in line
    assert line.endswith("contract 110 and 20 more).")


@pytest.mark.parametrize(
    ("files", "named"),
    [
        ({"deals.csv": DEALS + "ELM,,A25-54,20,yes\n"}, "deal ELM"),
        ({"deals.csv": FLIGHT, "lines.csv": "contract,locked\n101,yes\n"}, "lines.csv (contract 101)"),
        ({"deals.csv": FLIGHT, "pairs.csv": "kind,contract\nbookend,101\n"}, "pairs.csv (contract 101)"),
        ({"lines.csv": "contract,line,window\n100,1,7p-8p\n100,2,6a-9a\n"}, "contract 100, line 2"),
        ({"lines.csv": "contract,line,last_date\n100,2,2026-11-30\n"}, "contract 100, line 2"),
        ({"log.csv": HOUSED, "spots.csv": "house_number,category\nC-2041,Autos\nC-2042,Food\n"}, "C-2042"),
        ({"spots.csv": "spot,category\nS870,Autos\n"}, "spot S870"),
        ({"separations.csv": "by,name,rival,minutes\nadvertiser,Acme,Yew Foods,30\n"}, "Yew Foods"),
        ({"audiences.csv": FILES["audiences.csv"] + "12:00,12:15,900\n"}, "audiences.csv (row 5)"),
        ({"lines.csv": "contract,barred_programs\n100,Morning Talk; Golf\n"}, "barred programs (Golf)"),
    ],
)
def test_what_is_for_other_days_is_named_without_a_warning(tmp_path, files, named):
    log = read(tmp_path, files)
    (line,) = assumed(log)
    assert (messages(log), named in line) == ([], True)


@pytest.mark.parametrize(
    "files",
    [
        *(
            {"lines.csv": f"contract,line,window\n{key},7p-8p\n"}
            for key in ["1OO,1", "101,1", "100,2", "100-1,", "Acme,", "#100,", "100,all", "777,"]
        ),
        {"lines.csv": "contract,window\n100,ROS\n200,ROS\n300,ROS\n10,7p-8p\n"},
        {"lines.csv": "contract,line,window\n100,,ROS\n100,1-3,7p-8p\n"},
        {"lines.csv": "contract,line,locked\n100,,\n100,2,yes\n"},
        {"deals.csv": FLIGHT, "lines.csv": "contract,window\n101,7p-8p\n200,ROS\n300,ROS\n"},
        {"deals.csv": FLIGHT, "log.lines.csv": "contract,window\n101,7p-8p\n"},
        {"deals.csv": DEALS.replace("100", "010")},
        {"pairs.csv": "kind,contract\nbookend,30\n"},
        {"spots.csv": "spot,locked\n88120,yes\n"},
        {"spots.csv": "spot,category\nS11,Autos\n"},
        {"spots.csv": "house_number,category\nC-2041,Autos\n"},
        {"log.csv": HOUSED, "spots.csv": "house_number,category\nC-2014,Autos\n"},
        {"log.csv": HOUSED, "spots.csv": "house_number,locked\nS1,yes\n"},
        {"separations.csv": "by,name,minutes\ncategory,Autos,30\n"},
        {"audiences.csv": "start,end,P25-54\n06:00,18:00,20000\n23:00,06:00,5000\n07:00,08:00,9\n"},
    ],
)
def test_a_row_that_may_be_a_slip_is_a_warning(tmp_path, files):
    (message,) = messages(read(tmp_path, files))
    assert "nothing in the log matches" in message
