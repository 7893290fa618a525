"""What each order's messages add up to: the terms that stand, or why none do."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from traffic_opt_adapters.tip.messages import Message, Order, number_key

_WITHDRAWALS = {"Reject": "rejected", "Recall": "recalled"}


@dataclass(eq=False)
class Standing:
    order: Order | None = None
    ended: str = ""
    """Cancelled, rejected or recalled, if it is."""
    strays: list[Message] = field(default_factory=list)
    """Answers that name the order, but refer to a message that is not there."""


def standings(messages: Sequence[Message]) -> dict[str, Standing]:
    """By each number that an order has had. The messages are oldest first."""
    found: dict[str, Standing] = {}
    for thread in _threads(_about_orders(messages)):
        standing = _settle(thread)
        found |= {number_key(number): standing for message in thread for number in message.numbers}
    return found


def _about_orders(messages: Sequence[Message]) -> list[Message]:
    """The Cancel of a make-good offer looks just like an order's. Only what it refers to tells them apart."""
    ours = {message.id for message in messages if isinstance(message, Order)}
    theirs = {message.id for message in messages if message.other_business} - ours
    kept = []
    for message in messages:
        if message.original_id in theirs and not isinstance(message, Order):
            theirs.add(message.id)
        elif not message.other_business:
            kept.append(message)
    return kept


def _threads(messages: Sequence[Message]) -> list[list[Message]]:
    """Messages that share an order number, or refer to each other. A Confirm may add the seller's number."""
    numbers_of = {message.id: message.numbers for message in messages if isinstance(message, Order)}
    copies = Counter(message.id for message in messages if isinstance(message, Order))
    joined: dict[str, set[str]] = {}
    keys = []
    for message in messages:
        # A sender that gives every order the same transaction id has linked nothing by it.
        linked = numbers_of.get(message.original_id, []) if copies[message.original_id] == 1 else []
        keys.append(own := {number_key(number) for number in (*message.numbers, *linked)})
        together = own.union(*(joined.get(key, ()) for key in own))
        joined |= dict.fromkeys(together, together)
    threads: dict[str, list[Message]] = {}
    for message, own in zip(messages, keys, strict=True):
        if own:
            threads.setdefault(min(joined[min(own)]), []).append(message)
    return list(threads.values())


def _referred_to(answer: Message, thread: Sequence[Message]) -> Message | None:
    """An answer that names no transaction refers to the last request before it."""
    earlier = thread[: thread.index(answer)][::-1]
    if not answer.original_id:
        return next((one for one in earlier if one.type in ("New", "Change", "Cancel")), None)
    if not (named := [one for one in thread[::-1] if one.id == answer.original_id and one is not answer]):
        return None
    # Where the id and the type disagree, as in the initiative's own Recall, the type is believed.
    return next((one for one in (*named, *earlier) if one.type == answer.original_type), named[0])


def _withdrawn(thread: Sequence[Message]) -> set[int]:
    """The messages that a Reject or a Recall undoes, by identity, since their own ids may repeat."""
    undone = set()
    for message in reversed(thread):  # so that a Reject which was itself recalled does nothing
        withdraws = message.type in _WITHDRAWALS and id(message) not in undone
        if withdraws and (target := _referred_to(message, thread)):
            undone.add(id(target))
    return undone


def _settle(thread: Sequence[Message]) -> Standing:
    standing, undone = Standing(), _withdrawn(thread)
    in_force = [message for message in thread if id(message) not in undone]
    orders = [message for message in in_force if isinstance(message, Order)]
    for message in in_force:
        if isinstance(message, Order):
            standing.order, standing.ended = message.laid_over(standing.order), ""
        elif message.type == "Confirm":
            continue
        elif _is_stray(message, thread):
            standing.strays.append(message)
        elif message.type == "Cancel":
            standing.ended = "cancelled"
        elif not orders or _undoes_the_order(message, thread, orders):
            standing.ended = _WITHDRAWALS[message.type]
    return standing


def _undoes_the_order(answer: Message, thread: Sequence[Message], orders: Sequence[Order]) -> bool:
    target = _referred_to(answer, thread)
    return (target is None or target.type == "New") and not any(order.type == "New" for order in orders)


def _is_stray(answer: Message, thread: Sequence[Message]) -> bool:
    """It refers to a message that is not here, and cannot bear on the order as it stands."""
    if not answer.original_id or _referred_to(answer, thread):
        return False
    if answer.original_type == "New":  # an order has only one
        return any(isinstance(one, Order) and one.type == "New" for one in thread)
    return answer.type != "Cancel"
