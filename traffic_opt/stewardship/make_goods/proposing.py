"""Works out the offers. A plugin chooses units, and only those that find a real break are offered."""

import calendar
import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from numbers import Integral

from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, Ticks
from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.model import Frozen, name_key
from traffic_opt.model.make_goods import MakeGoodOffer, MakeGoodProblem
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.break_sets import BreakSets, members
from traffic_opt.stewardship.make_goods.choices import Option, options_of, problem_of
from traffic_opt.stewardship.make_goods.needs import Need, needs
from traffic_opt.stewardship.make_goods.supply import Supply, supply_of, uses_promo_time
from traffic_opt.stewardship.make_goods.wording import offered_spot, why_nothing
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant
from traffic_opt.stewardship.owed.calendar import WEEK

MOST_PASSES = 3
"""The limits of a week are looser than its breaks, so what finds no break is asked for again."""
TAKEN = "The unsold time within its terms clears more for other deals."


class NotOffered(Frozen):
    """A deal that is short, and can be offered nothing."""

    deal: str
    advertiser: str
    impressions: float
    liability: float
    reason: str


class Findings(Frozen):
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    """The days whose unsold time was looked at."""
    not_offered: tuple[NotOffered, ...] = ()
    notes: tuple[str, ...] = ()


def _fault(problem: MakeGoodProblem, answer: object) -> str | None:
    choices = problem.choices
    if not isinstance(answer, Mapping) or not all(
        isinstance(at, Integral) and isinstance(units, Integral) and at in range(len(choices))
        for at, units in answer.items()
    ):
        return f"gave {answer!r:.60}, not whole units by the numbers of choices"
    cleared: dict[str, float] = defaultdict(float)
    for at, units in answer.items():
        cleared[choices[at].deal] += units * choices[at].liability
        if not 0 <= units <= choices[at].most:
            return f"gave {units} units of choice {at}, which has at most {choices[at].most}"
    over = next((deal for deal, owed in problem.owed.items() if cleared[deal] > owed * (1 + 1e-8)), None)
    return over and f"gave deal {over} more than it is owed"


def _chosen(problem: MakeGoodProblem, plugins: Plugins) -> Mapping[int, int]:
    for plugin, answer in plugins.each("choose_make_goods", problem=problem):
        if fault := _fault(problem, answer):
            raise PluginError(plugin, f"choose_make_goods {fault}")
        return dict(answer)
    raise TrafficOptError("No plugin chooses make-goods. Enable one, such as [plugins.make_good_offers].")


def seat_units(breaks: Sequence[OpenBreak], tenant: Tenant, units: int, *, with_promos: bool) -> list[Ticks]:
    """As many as fit, spread over the days. Returns the promo time that each takes."""
    seated, on_day = list[Ticks](), Counter[dt.date]()
    fitting = [
        brk
        for brk in breaks
        if brk.unsold + brk.promo * with_promos >= tenant.length and not brk.clashes_with(tenant)
    ]
    while fitting and len(seated) < units:
        home = min(fitting, key=lambda brk: (brk.unsold < tenant.length, on_day[brk.date], -brk.unsold))
        fitting.remove(home)
        on_day[home.date] += 1
        seated.append(home.seat(tenant))
    return seated


def _offer(site: Site, option: Option, promos: Sequence[Ticks]) -> MakeGoodOffer:
    need, cell, units = option.need, option.cell, len(promos)
    breaks = [cell.breaks[number] for number in members(option.open)]
    spot = offered_spot(site, option, {brk.date.weekday() for brk in breaks})
    return MakeGoodOffer(
        deal=need.deal.id,
        advertiser=spot.advertiser,
        demo=need.deal.demo,
        units=units,
        seconds=spot.length / SECOND,
        channel=cell.channel or option.sold.channel,
        show=cell.show,
        daypart=cell.daypart,
        week=cell.week,
        first_date=breaks[0].date,
        last_date=breaks[-1].date,
        latest_date=min(breaks[-1].date + WEEK, need.last_date),
        terms=spot.ordered_for,
        impressions=units * option.impressions,
        liability_cleared=round(units * option.impressions * need.price, 2),
        saleable_value=round(units * option.value, 2),
        promo_seconds=sum(promos) / SECOND,
        after_flight=option.after_flight,
        basis="inventory"
        if cell.of_inventory
        else "estimate"
        if any(b.estimated for b in breaks)
        else "logs",
        flight_end=need.deal.last_date,
        spot=spot,
    )


class _Proposal:
    def __init__(self, plugins: Plugins, supply: Supply) -> None:
        self.plugins, self.supply = plugins, supply
        self.seated: dict[object, tuple[Option, list[Ticks]]] = {}
        self.had_a_choice: set[str] = set()

    def add(self, short: Sequence[Need], sets: BreakSets) -> bool:
        """One pass. Returns whether some of the units that were chosen found no break."""
        if not (options := options_of(short, sets)):
            return False
        self.had_a_choice.update(option.need.deal.id for option in options)
        chosen = _chosen(problem_of(options, sets), self.plugins)
        left_over = False
        # The longest go first, and of those the ones that have the fewest breaks to spare.
        for at in sorted(
            chosen, key=lambda at: (-options[at].tenant.length, options[at].open.bit_count() - chosen[at])
        ):
            option = options[at]
            breaks = [option.cell.breaks[number] for number in members(option.open)]
            promos = seat_units(breaks, option.tenant, chosen[at], with_promos=sets.with_promos)
            left_over |= len(promos) < chosen[at]
            option.need.owed -= len(promos) * option.impressions
            if promos:
                key = option.need.deal.id, option.cell, option.tenant, option.allowed, sets.with_promos
                self.seated.setdefault(key, (option, []))[1].extend(promos)
        return left_over


def _notes(site: Site, supply: Supply, offers: Sequence[MakeGoodOffer]) -> list[str]:
    notes, bases = list(dict.fromkeys(supply.ratings.faults)), {offer.basis for offer in offers}
    logged = {brk.date.weekday() for cell in supply.cells if not cell.of_inventory for brk in cell.breaks}
    if logged and (unknown := [calendar.day_name[day] for day in range(7) if day not in logged]):
        notes.append(f"No unsold time is known for {', '.join(unknown)}, for lack of a log of that weekday.")
    if "estimate" in bases:
        notes.append("A day that has no log yet is taken to be like the same weekday's latest logs.")
    if "inventory" in bases:
        notes.append(
            "Where the logs show no unsold time, it comes from the inventory tables of the booked plans. "
            "A week after their last is taken to be like that one."
        )
    if any(offer.promo_seconds for offer in offers) and not site.allow.filler_drops:
        notes.append(
            "The daily run drops no promo, so the traffic system must place the units in promo time."
        )
    return notes


def propose(session: Session, plugins: Plugins, today: dt.date) -> tuple[list[MakeGoodOffer], Findings]:
    """The largest liability's offers are first. Nothing is written."""
    site, short = plugins.site, needs(session, plugins.site)
    if not short:
        return [], Findings()
    plugins.require_all()
    wanted = {name_key(show) for need in short for sold in need.sold for show in sold.spot.programs}
    supply = supply_of(session, plugins, today, wanted - set(map(name_key, site.dayparts)))
    proposal, promos = _Proposal(plugins, supply), uses_promo_time(site)
    eligible = [need for need in short if need.deal.cpm and not need.booking_cancelled]
    for with_promos in (False, True)[: 1 + promos]:
        for _ in range(MOST_PASSES):
            if not proposal.add(eligible, sets := BreakSets(site, supply, with_promos=with_promos)):
                break
    order = {need.deal.id: place for place, need in enumerate(short)}
    offers = [_offer(site, *seated) for seated in proposal.seated.values()]
    offers.sort(key=lambda one: (order[one.deal], one.first_date, one.channel, one.show, -one.seconds))
    not_offered = [
        NotOffered(
            deal=need.deal.id,
            advertiser=need.advertiser,
            impressions=need.short,
            liability=round(need.short * need.price, 2),
            reason=TAKEN if need.deal.id in proposal.had_a_choice else why_nothing(need, sets),
        )
        for need in short
        if need.owed == need.short
    ]
    notes = _notes(site, supply, offers)
    return offers, Findings(
        first_date=supply.first, last_date=supply.last, not_offered=not_offered, notes=notes
    )
