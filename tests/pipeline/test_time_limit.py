from tests.builders import FIXTURES, brk, log, plugins, spot
from traffic_opt.api import Budget
from traffic_opt.pipeline import time_limit
from traffic_opt.pipeline.file_run import run_file


def test_the_default_time_limit_grows_with_the_log():
    days = (log(brk("20:00"), bin=[spot(f"s{n}") for n in range(count)]) for count in (800, 3000))
    assert list(map(time_limit.default_seconds, days)) == [10, 30]


def test_only_a_run_that_was_given_no_limit_has_the_default(monkeypatch):
    monkeypatch.setattr(time_limit, "ITEMS_PER_SECOND", 1e-9)
    given, default = Budget(seconds=7, work=1000), Budget(work=1000)
    run_file(FIXTURES / "days" / "two-breaks.json", None, plugins(), given)
    run_file(FIXTURES / "days" / "two-breaks.json", None, plugins(), default, default_limit=True)
    assert (given.seconds, default.seconds) == (7, time_limit.MOST_SECONDS)
