"""The events that take no air time of their own, and the event that each one moves with."""

from collections.abc import Sequence

from traffic_opt_adapters.bxf.document import attribute, child, is_true, name_of, parent_of, text_of
from traffic_opt_adapters.bxf.events import Event


def backed_up_id(event: Event) -> str | None:
    """The id of the event that this one stands by for. The flag covers the events nested beside it."""
    nested = name_of(event.node) == "ScheduleElements"
    flag = child(parent_of(event.node) if nested else event.node, "AlternateScheduleEventFlag")
    return attribute(flag, "LinkedEventId").lower() if is_true(text_of(flag)) else None


def attach(events: Sequence[Event]) -> None:
    """Give each airing event its standby and secondary events, or keep it in place if they cannot follow."""
    named = {event.file_id.lower(): event for event in reversed(events) if event.airs}
    named.pop("", None)
    all_flat = all(name_of(one.node) == "ScheduledEvent" for one in events if one.is_item)
    latest = None
    for event in events:
        inside = latest if latest and parent_of(event.node) is latest.node else None
        if event.airs:
            latest = named[event.file_id.lower()] = event
        elif event.kind == "standby":
            if owner := named.get(backed_up_id(event) or "?"):
                _attach_standby(event, owner, all_flat)
                named.setdefault(event.file_id.lower(), owner)
        elif is_true(attribute(child(event.data, "NonPrimaryEvent"), "auxillary")):  # the schema's spelling
            if inside:
                inside.stay("An auxiliary event, which keeps to the clock, is nested in it")
        elif inside and not inside.holds_others:
            _attach_secondary(event, inside)
        elif event.kind == "secondary" and (name := event.value("PrimaryEventId").lower()):
            if owner := named.get(name):
                _attach_secondary(event, owner)
        elif event.kind == "secondary" and latest and latest.start <= event.start < latest.end:
            _attach_secondary(event, latest)
            if text_of(child(event.data, "StartMode")) == "Fixed":
                latest.stay("A secondary event with a fixed start, and no link, airs over it")


def _attach_standby(standby: Event, owner: Event, all_flat: bool) -> None:
    # ScheduleElements has no place for the flag, and without it the standby would air.
    if all_flat and name_of(standby.node) == "ScheduledEvent" and not standby.holds_others:
        owner.secondaries.append(standby)
    else:
        owner.stay("Its standby event cannot follow it among nested events")


def _attach_secondary(event: Event, owner: Event) -> None:
    owner.secondaries.append(event)
    if event.kind != "secondary":
        return
    if event.value("NonPrimaryElementId"):
        owner.stay("One of its secondary events belongs to the program's format")
    elif event.start < owner.start or event.end > owner.end:
        owner.stay("One of its secondary events also airs over its neighbors")
    elif event.is_sold:
        owner.stay("One of its secondary events is sold on its own")
