"""A proposal while it is being changed."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import BIN, Log
from traffic_opt.model.constraints import Worth
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.trades import Trade, top_of
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.move_price import move_price
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.proposing import propose, with_more_trades
from traffic_opt.optimizer.run import Run
from traffic_opt.optimizer.trades.holding import Held, holding, moved_by, places_spots
from traffic_opt.plugins.manager import Plugins

MOVES_FOR_A_PLACE = 10  # the most that finding room for one spot is worth


class NotDone(TrafficOptError):
    """What staff asked for makes no sense, or would break a rule."""


class Revision:
    """The proposal is to consist of `trades`, as far as they hold. Earlier ones have the right of way."""

    def __init__(
        self, seen: Proposal, precheck: Precheck, plugins: Plugins, budget: Budget, holds: Holds
    ) -> None:
        self.seen, self.precheck, self.plugins, self.budget, self.holds = (
            seen,
            precheck,
            plugins,
            budget,
            holds,
        )
        self.trades, self.aside, self.last_trade = list(seen.trades), list(seen.set_aside), seen.last_trade
        self.rotating = False
        """Whether the copy that no trade has changed is to be rotated."""
        self.locked_in = {spot: seen.result.place_of.get(spot) for spot in holds.decisions.locked}
        """Where staff saw each spot that they had locked before this revision."""
        self._first_log = precheck.log
        self._held: tuple[object, Held] | None = None

    @property
    def log(self) -> Log:
        return self.precheck.log

    @property
    def numbers(self) -> set[int]:
        """Of the trades that are in the proposal."""
        return {trade.number for trade in self.trades}

    def amend(self, log: Log) -> None:
        self.precheck, self._held = Precheck.of(log, self.plugins), None

    def decide(self, **changes: object) -> None:
        self.holds = self.holds.deciding(**changes)

    def trade(self, number: int) -> Trade:
        for trade in (*self.trades, *self.aside):
            if trade.number == number:
                return trade
        raise NotDone(f"The proposal has no trade {number}.")

    def new_number(self) -> int:
        self.last_trade += 1
        return self.last_trade

    def set_aside(self, numbers: Collection[int], **how: object) -> None:
        self.aside += [trade.replace(**how) for trade in self.trades if trade.number in numbers]
        self.trades = [trade for trade in self.trades if trade.number not in numbers]

    def bring_back(self, wanted: Callable[[Trade], bool]) -> list[Trade]:
        """Those of the trades set aside that hold beside the present ones. The others stay where they are."""
        locked, start = self.holds.decisions.locked.keys(), self.hold().gate.start.layout
        tried = [one for one in self.aside if wanted(one) and locked.isdisjoint(moved_by(one, start))]
        if any(map(self.is_large, tried)):  # what was salvaged of them gives way to the whole
            whole = {item for trade in tried for item in trade.slots}
            self.trades = [one for one in self.trades if one.required or whole.isdisjoint(one.slots)]
        held = self._keep(holding(self._gate(), [*self.trades, *tried]), self.trades)
        back = {trade.number for trade in held.trades}
        self.aside = [trade for trade in self.aside if trade.number not in back]
        return [trade for trade in tried if trade.number in back]

    def _gate(self) -> Gate:
        return Gate.of(self.precheck, self.plugins, self.holds)

    def _keep(self, held: Held, among: Sequence[Trade], gone_with: int = 0) -> Held:
        for trade in (trade for trade in held.dropped if trade in among):
            if gone_with:
                self.aside.append(trade.replace(state="dependent", gone_with=gone_with))
            elif trade.by_staff:
                self.budget.notes.append(
                    Note.warning(f"trade {trade.number} no longer holds, and is undone: {trade.reason}")
                )
        self.trades = held.trades
        self._held = (list(self.trades), self.holds), held
        return held

    def hold(self, gone_with: int = 0) -> Held:
        """Drop the trades that no longer hold. They are set aside if the change to one trade is the cause."""
        if self._held and self._held[0] == (self.trades, self.holds):
            return self._held[1]
        ranked = sorted(self.trades, key=lambda trade: (not trade.by_staff, not trade.required))
        return self._keep(holding(self._gate(), ranked), ranked, gone_with)

    def further(
        self, free: Collection[str] | None = None, *, repair: bool = False, forced: bool = False
    ) -> Run:
        """A search from the present trades, which it leaves alone. With `free`, no other item moves."""
        held = self.hold()
        start = held.gate.start
        fixed = [item for trade in held.trades for item in moved_by(trade, start.layout)]
        fixed += [] if repair else held.gate.frozen()
        fixed += [] if free is None else [item for item in self.log.item_by_id if item not in free]
        run = Run(replace(held.gate.going_on(held.verdict, fixed, repair=repair), forced=forced), self.budget)
        run.move_price = move_price(start, self.plugins.site)
        return run

    def search(self, run: Run, most: int | None, *, new: bool = True) -> list[Trade]:
        """Add the trades that a further search finds, and return them."""
        held = self._keep(with_more_trades(self._gate(), self.trades, run, most, new=new), self.trades)
        return [trade for trade in held.trades if not trade.number]

    def in_bin(self, spots: Collection[str]) -> list[str]:
        return [item for item in self.hold().verdict.layout.lineup[BIN] if item in spots]

    def _place(self, spots: Collection[str]) -> None:
        waiting = [item for item in self.hold().verdict.layout.lineup[BIN] if item not in spots]
        run = self.further(self.log.item_by_id.keys() - waiting, forced=True)
        run.move_price = max(run.move_price, self.mean_value())
        worth = MOVES_FOR_A_PLACE * run.move_price
        run.steering = [Worth(says="It must air", spots=list(spots), dollars={BIN: -worth})]
        known, start = list(self.trades), self.hold().gate.start.layout
        placing = [trade for trade in self.search(run, None) if places_spots(trade, start)]
        if not (held := holding(self._gate(), [*known, *placing])).dropped:
            self._keep(held, ())

    def find_room(self, spots: Collection[str], gone_with: int = 0) -> None:
        """Place these spots from the bin, with few moves and no trade that has another purpose.

        Trades that only save money give way, if they hold the room or have used up the limit on moves.
        """
        self._place(spots)
        left, before, start = self.in_bin(spots), list(self.trades), self.hold().gate.start.layout
        ranked = [one.replace(required=one.required or places_spots(one, start)) for one in before]
        needed = {trade.number for trade in top_of([one for one in ranked if one.number], 0)}
        optional = [trade for trade in before if trade.number and trade.number not in needed]
        if not (left and any(trade.slots for trade in optional)):
            return
        was_waiting = set(self.in_bin(self.log.spot_by_id))
        self.trades = [trade for trade in before if trade not in optional]
        self._place(left)
        if set(self.in_bin(self.log.spot_by_id)) < was_waiting:
            held = holding(self._gate(), [*self.trades, *optional])
            self._keep(held, optional, gone_with)
        if not set(self.in_bin(self.log.spot_by_id)) < was_waiting:
            self.trades = before
            self.aside = [trade for trade in self.aside if trade.number not in self.numbers]

    def strayed(self) -> dict[str, str | None]:
        """The locked spots that a fallen trade or a new export has taken elsewhere, and where they were."""
        place, locked = self.hold().verdict.layout.place, self.holds.decisions.locked
        by_hand = {spot for trade in self.trades if trade.kind == "hand" for spot in trade.about}
        return {s: at for s, at in self.locked_in.items() if s in locked.keys() - by_hand and place[s] != at}

    def is_large(self, trade: Trade) -> bool:
        return len(trade.items) > self.plugins.site.trades.most_changes

    def mean_value(self) -> float:
        return max(self.precheck.verdict.score.value / max(len(self.log.spots), 1), 1.0)

    def proposal(self) -> Proposal:
        held, seen = self.hold(), self.seen
        for spot in self.strayed():
            who, when = held.verdict.layout.who(spot), held.verdict.layout.when(spot)
            said = f"{who} could not stay where it was locked. It is now locked {when}."
            self.budget.notes.append(Note.warning(said))
        # More holds can only lower the best possible, so the old bound is still true.
        is_bounded = self.log is self._first_log and seen.holds.kept.keys() <= self.holds.kept.keys()
        is_bounded &= seen.bound is not None and seen.holds.max_moves is None and not held.gate.may_cost
        made = propose(
            held, self.budget, rotating=self.rotating, bounded=not is_bounded, last_trade=self.last_trade
        )
        return made.replace(
            set_aside=sorted(self.aside, key=lambda trade: -trade.dollars),
            bound=seen.bound if is_bounded else made.bound,
            notes=list(dict.fromkeys([*seen.notes, *made.notes])),
            missing=seen.missing,
        )
