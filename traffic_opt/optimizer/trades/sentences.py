"""One sentence for a trade: who gains, who gives way, and why they can afford to."""

from collections.abc import Iterable, Sequence

from traffic_opt.base.text import count, dollars
from traffic_opt.checker import Verdict
from traffic_opt.model import BIN, Deal
from traffic_opt.model.money import HALF_A_CENT, price_of_an_impression
from traffic_opt.model.shortfall import chance_short, odds
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.trades.pricing import Account, Effect

NAMES_SHOWN = 3
LIKELY = 0.5


def _names(names: Iterable[str]) -> str:
    names = list(dict.fromkeys(names))
    if len(names) > NAMES_SHOWN:
        names[NAMES_SHOWN - 1 :] = [f"{len(names) - NAMES_SHOWN + 1} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _about(impressions: float) -> str:
    """To three figures, which is more than a forecast is good for."""
    return f"{float(f'{abs(impressions):.3g}'):,.0f}"


def _too(deals: Sequence[Deal], verb: str) -> str:
    """Only the first of the deals is named."""
    others = len(deals) - 1
    return f" ({count(others, 'other deal')} {verb}{'s' * (others == 1)} too)" if others else ""


class Sentences:
    def __init__(self, before: Verdict, after: Verdict) -> None:
        self.before, self.after, self.log = before, after, before.layout.log
        self.was, self.now = before.layout.place, after.layout.place
        self.had, self.has = Account(before.layout), Account(after.layout)

    def of(self, trade: Trade, effect: Effect) -> str:
        who = self.before.layout.who
        if trade.kind == "copy":
            return f"The copy of {_names(map(who, trade.items))} follows the rotation that was ordered."
        if trade.kind == "lost":
            time, spots = self.log.day.label(self.log.break_by_id[trade.about[0]].start), len(trade.items)
            return f"The break at {time} is lost, and no other has room for {spots} of its spots."
        if trade.kind == "hand":
            return trade.reason
        if trade.kind == "repair":
            broken = {item for violation in self.before.violations for item in violation.items}
            own = [item for item in trade.items if item in broken] or trade.items[:1]
            moves = "moves" if len({who(item) for item in own}) == 1 else "move"
            return f"{_names(map(who, own))} {moves} to clear a violation{self._exchange(trade, own)}."
        reasons = self._pacing(trade), self._placing(trade) or self._gaining(trade, effect)
        gaining = ", and ".join(filter(None, reasons)) or self._easing(trade)
        return f"{gaining}; {self._giving(trade, effect)}."

    def _exchange(self, trade: Trade, own: Sequence[str]) -> str:
        others = [item for item in trade.items if item not in own and self.was[item] != self.now[item]]
        return f", and {_names(map(self.before.layout.who, others))} made way" if others else ""

    def _deals(self, effect: Effect, sign: int) -> list[Deal]:
        """Those that gain, or those that lose, by the most dollars first."""
        changes = {name: more for name, more in effect.impressions.items() if sign * more >= 1}
        ranked = sorted(changes, key=lambda name: -abs(self.had.saved(name, changes[name])))
        return [self.log.deal_by_id[name] for name in ranked]

    def _name(self, deal: Deal, trade: Trade) -> str:
        """Its advertiser in this trade, since an agency's deal may have several."""
        spots = (self.log.spot_by_id.get(item) for item in trade.items)
        return next((spot.advertiser for spot in spots if spot and spot.deal == deal.id), "") or deal.id

    def _placing(self, trade: Trade) -> str:
        """A trade's `about` has the lost breaks that its spots come from."""
        spots = (item for item in trade.slots if item in self.log.spot_by_id and self.now[item] != BIN)
        if not (placed := [item for item in spots if self.was[item] in (BIN, *trade.about)]):
            return ""
        names = list(dict.fromkeys(map(self.before.layout.who, placed)))
        return f"{_names(names)} would not have aired, and now {'does' if len(names) == 1 else 'do'}"

    def _pacing(self, trade: Trade) -> str:
        rules = [rule for item in trade.slots for rule in self.after.paces_helped_by(item, self.before)]
        about = _names(rule.replace("_", " ") for rule in rules) if rules else ""
        return about and f"This keeps pace with the rule on {about}"

    def _gaining(self, trade: Trade, effect: Effect) -> str:
        if not (deals := self._deals(effect, +1)):
            return ""
        deal, name = deals[0], self._name(deals[0], trade)
        if deal.projection:
            chance = odds(deal.short_with(self.had.has[deal.id]), deal.projection.error)
            name = f"{name}, whose deal is {chance} likely to end short,"
        return (
            f"{name} gains {_about(effect.impressions[deal.id])} {deal.demo} impressions{_too(deals, 'gain')}"
        )

    def _easing(self, trade: Trade) -> str:
        before, after = self.before.penalties_of, self.after.penalties_of
        eased = [
            rule.replace("_", " ")
            for item in trade.slots
            for rule in sorted({*before[item], *after[item]})
            if before[item].get(rule, 0.0) > after[item].get(rule, 0.0) + HALF_A_CENT
        ]
        return (
            f"This does better by the rule on {_names(eased)}"
            if eased
            else "This makes room for other trades"
        )

    def _giving(self, trade: Trade, effect: Effect) -> str:
        moved = [item for item in trade.items if self.was[item] != self.now[item]]
        spots, who = [item for item in moved if item in self.log.spot_by_id], self.before.layout.who
        if binned := [item for item in spots if self.now[item] == BIN]:
            return f"{_names(map(who, binned))} will not air"
        spots = [item for item in spots if self.was[item] not in (BIN, *trade.about)]
        of_spots = {self.log.spot_by_id[item].deal for item in spots}
        if deals := [deal for deal in self._deals(effect, -1) if deal.id in of_spots or not trade.about]:
            why = self._can_afford(deals[0], effect)
            name = self._name(deals[0], trade)
            is_same = name in (self._name(deal, trade) for deal in self._deals(effect, +1)[:1])
            return f"{f'another {name} deal' if is_same else name} gives way{why}{_too(deals, 'lose')}"
        if at_a_rate := [item for item in spots if not self._by_audience(item)]:
            return f"{who(at_a_rate[0])} gives way, and pays the same in either break"
        if any(item not in self.log.spot_by_id for item in moved):
            dropped = any(self.now[item] == BIN for item in moved)
            return "only promo time is given up" if dropped else "only promos give way"
        return "nobody loses audience"

    def _by_audience(self, item: str) -> bool:
        deal = self.log.deal_by_id.get(self.log.spot_by_id[item].deal or "")
        return bool(deal and deal.by_audience)

    def _can_afford(self, deal: Deal, effect: Effect) -> str:
        lost = _about(effect.impressions[deal.id])
        if not deal.projection:
            return f", losing {lost} at a CPM of {dollars(1000 * price_of_an_impression(deal))}"
        short, error = deal.short_with(self.has.has[deal.id]), deal.projection.error
        if chance_short(short, error) < LIKELY:
            return f", as it should still end {_about(short)} over its guarantee"
        cost = -self.had.saved(deal.id, effect.impressions[deal.id])
        return f", as its loss of {lost} adds only {dollars(cost)} in make-goods"
