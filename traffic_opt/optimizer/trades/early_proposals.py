"""Gives trades to a proposal that was stored before there were any. No rule is needed to read it."""

import re

from traffic_opt.checker import judge
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.trades.closing import Closing, changes_toward, slots_of
from traffic_opt.optimizer.trades.draft import Draft
from traffic_opt.optimizer.trades.listing import listed
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

_REFUSAL = re.compile(r"Refused by (.*)\.", re.DOTALL)


def with_trades(proposal: Proposal) -> Proposal:
    """Changes that share a break are one trade. Its refusals become decisions, so that they carry over."""
    log, lineup, holds = proposal.original, proposal.result.lineup, proposal.holds
    refused = {item: found[1] for item, why in holds.pinned.items() if (found := _REFUSAL.fullmatch(why))}
    pinned = {item: why for item, why in holds.pinned.items() if item not in refused}
    holds = holds.replace(pinned=pinned).deciding(refused=refused)
    gate = Gate.of(Precheck(log, [], judge(log, []), [], {}), Plugins(Site()), holds)
    draft = Draft(gate.start.layout, [])
    parts = Closing(draft, changes_toward(draft, lineup, lambda _: 0.0, 0.0), steps=0).parts_left()
    trades = [Trade(slots=slots_of(part)) for part in parts]
    moved = {move.item for move in proposal.moves}
    trades = listed(gate, judge(log, [], lineup), trades, moved, proposal.new_copy, proposal.money.saved, 0)
    return proposal.replace(holds=holds, trades=trades, last_trade=len(trades))
