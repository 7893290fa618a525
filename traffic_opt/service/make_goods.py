"""Make-goods for the pages and the API, by the service's clock."""

from collections.abc import Collection
from types import SimpleNamespace

from traffic_opt import store
from traffic_opt.model.make_goods import MakeGoodProblem
from traffic_opt.plugins.hookspecs import hookimpl
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service.jobs import PATIENCE
from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods import approval, rounds
from traffic_opt.stewardship.make_goods.workbook import agency_workbook
from traffic_opt.stewardship.queries import known_deal


def choose(site: Site, problem: MakeGoodProblem) -> object:
    return Plugins(site).first("choose_make_goods", problem=problem)


def _plugins(reviews: Reviews) -> Plugins:
    """The runner solves, since a native solver can abort a process."""
    site, runner = reviews.site, reviews.runner
    if runner is None:
        return Plugins(site)

    @hookimpl
    def choose_make_goods(problem: MakeGoodProblem) -> object:
        return runner.submit(choose, site, problem, urgent=True).result(PATIENCE)

    return Plugins(site, {"service": SimpleNamespace(choose_make_goods=choose_make_goods)})


def offers(reviews: Reviews, deal: str | None = None, *, afresh: bool = False) -> rounds.MakeGoods:
    """Raises `UnknownDeal`."""
    with store.reading(reviews.site) as session:
        name = known_deal(session, deal).id if deal else None
    today = rounds.today_at(reviews.site, reviews.now())
    return rounds.make_goods(_plugins(reviews), today, afresh=afresh).of_deal(name)


def work_out(reviews: Reviews, *, afresh: bool = False) -> None:
    rounds.work_out(_plugins(reviews), rounds.today_at(reviews.site, reviews.now()), afresh=afresh)


def approve(reviews: Reviews, numbers: Collection[int], who: str) -> list[rounds.NumberedOffer]:
    plugins, today = Plugins(reviews.site), rounds.today_at(reviews.site, reviews.now())
    with store.writing(reviews.site) as session:
        return approval.approve(session, plugins, numbers, who, today)


def withdraw(reviews: Reviews, numbers: Collection[int], who: str) -> list[rounds.NumberedOffer]:
    with store.writing(reviews.site) as session:
        return approval.withdraw(session, numbers, who)


def workbook(site: Site, deal: str) -> bytes:
    with store.reading(site) as session:
        return agency_workbook(session, site, deal)
