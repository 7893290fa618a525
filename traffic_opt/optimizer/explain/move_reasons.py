"""Lists what changed between two lineups, and says why in plain words."""

from traffic_opt.checker import Verdict
from traffic_opt.model import BIN
from traffic_opt.model.money import HALF_A_CENT
from traffic_opt.model.proposal import Move
from traffic_opt.model.shortfall import odds


class _Change:
    def __init__(self, before: Verdict, after: Verdict) -> None:
        self.before, self.after, self.log = before, after, before.layout.log
        self.was, self.now = before.layout.place, after.layout.place
        remaining = {violation.identity for violation in after.violations}
        self.cleared = {
            item: violation.constraint.says
            for violation in before.violations
            if violation.identity not in remaining
            # Where a spot left the break, those that stayed did not clear anything.
            for item in [i for i in violation.items if self.was[i] != self.now[i]] or violation.items
        }
        self.partner = {link.first: link.second for link in self.log.links}
        self.partner |= {link.second: link.first for link in self.log.links}

    def dollars(self, item: str) -> float:
        return self.after.net(item) - self.before.net(item)

    def is_reordered(self, spot: str) -> bool:
        """It changed places with a spot that also stayed; arrivals and departures only shift it."""
        if self.was[spot] == BIN or spot not in self.log.spot_by_id:
            return False
        old, new = self.before.layout.lineup[self.was[spot]], self.after.layout.lineup[self.was[spot]]
        stayed = set(old) & set(new)
        return [i for i in old if i in stayed].index(spot) != [i for i in new if i in stayed].index(spot)

    def _audience(self, item: str) -> str | None:
        spot = self.log.spot_by_id.get(item)
        deal = self.log.deal_by_id.get(spot.deal or "") if spot else None
        if self.after.value_of[item] < self.before.value_of[item] + HALF_A_CENT:
            return None
        if deal is None or not deal.by_audience:
            return "Worth more here."
        if self.was[item] == self.now[item]:
            return f"More {deal.demo} viewers at this point of the break."
        old, new = (self.log.break_by_id[p[item]].audience.get(deal.demo, 0) for p in (self.was, self.now))
        if new <= old:
            return f"More {deal.demo} viewers at this point of the break."
        return f"{deal.demo} audience rises from {old:,.0f} to {new:,.0f}.{self._need(item)}"

    def _need(self, item: str) -> str:
        """How the spot's deal stands before and after all the moves, if it is valued by its make-goods."""
        spot = self.log.spot_by_id.get(item)
        deal = self.log.deal_by_id.get(spot.deal or "") if spot else None
        if not (deal and deal.projection and deal.projection.steers):
            return ""
        own = [spot.id for spot in self.log.spots if spot.deal == deal.id]
        old, new = (
            odds(
                deal.short_with(sum(side.layout.impressions(one, deal.demo) for one in own)),
                deal.projection.error,
            )
            for side in (self.before, self.after)
        )
        change = f"stays {old}" if old == new else f"goes from {old} to {new}"
        return f" Its deal's chance of a make-good {change}."

    def _relief(self, item: str) -> str | None:
        old, new = self.before.penalties_of[item], self.after.penalties_of[item]
        eased = [rule.replace("_", " ") for rule in old if old[rule] > new.get(rule, 0.0) + HALF_A_CENT]
        eased += (
            rule.replace("_", " ")
            for rule in self.after.paces_helped_by(item, self.before)
            if rule not in old
        )
        return f"Eases {' and '.join(eased)}." if eased else None

    def _room(self, item: str) -> str:
        home, who = self.was[item], self.before.layout.who
        arrivals = [other for other in self.after.layout.lineup[home] if self.was[other] != home]
        if self.was[item] == self.now[item]:
            return "Shifts so that the break's other spots get their positions."
        if arrivals and home != BIN:
            best = max(arrivals, key=lambda other: (other in self.cleared, self.dollars(other)))
            if best in self.cleared or self.dollars(best) > self.dollars(item):
                return f"Makes room for {who(best)}.{self._need(item)}"
        if self.now.get(partner := self.partner.get(item, "")) != self.was.get(partner):
            return "Moves with the other spot of its pair."
        return "Makes way for other moves."

    def reason(self, item: str) -> str:
        if item in self.cleared:
            return f"Clears a violation: {self.cleared[item]}."
        if self.was[item] == BIN:
            return "Placed from the bin."
        if self.now[item] == BIN:
            return f"Goes to the bin. {self._room(item)}"
        own = " ".join(filter(None, (self._audience(item), self._relief(item))))
        return own if own and self.dollars(item) > 0 else self._room(item)


def list_moves(before: Verdict, after: Verdict) -> list[Move]:
    """In the original's order of airing, with the bin last."""
    change, moves = _Change(before, after), []
    for items in before.layout.lineup.values():
        for item in items:
            moved = change.was[item] != change.now[item]
            if moved or change.is_reordered(item):
                paid = item in change.log.spot_by_id
                move = Move(
                    item=item,
                    kind="filler" if not paid else "move" if moved else "reorder",
                    from_break=change.was[item],
                    to_break=change.now[item],
                    from_position=before.layout.position.get(item),
                    to_position=after.layout.position.get(item),
                    dollars=change.dollars(item),
                    reason=change.reason(item),
                )
                moves.append(move)
    return moves
