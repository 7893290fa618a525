"""An invented client's days."""

import datetime as dt

from tests.builders import brk, log, plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import Budget
from traffic_opt.optimizer.proposing import rotate

TODAY = dt.date(2026, 8, 11)


def harbor(name, code="A", length=30, **fields):
    copy = {"copy_code": code, "house_number": code and f"H{code}"}
    return spot(name, length, advertiser="Harbor", **copy | fields)


def day(codes="AAAAAAAA", date=TODAY):
    """One spot an hour from 10:00."""
    return log(*(brk(f"{10 + n}:00", harbor(f"s{n}", code)) for n, code in enumerate(codes)), date=date)


def aired(result):
    return "".join(result.spot_by_id[item].copy_code for one in result.breaks for item in one.items)


def rotated(the_log, extra=None):
    proposal = rotate(the_log, plugins(extra), Budget(work=1))
    pipeline.verify(proposal, plugins(extra))
    return proposal
