"""The pre-check of copy: what is missing or not valid, and instructions that conflict."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from traffic_opt.api import CopyInstruction, CopyValidity, Finding, Log
from traffic_opt_plugins.isci_rotation.conflicts import conflict, counted, named
from traffic_opt_plugins.isci_rotation.flights import Flight, Slot, flights
from traffic_opt_plugins.isci_rotation.limits import RULE, barred_copy, reach
from traffic_opt_plugins.isci_rotation.shortfalls import days_without_a_record, shortfalls


def _ids(slots: Iterable[Slot]) -> tuple[str, ...]:
    return tuple(spot for slot in slots for spot in slot)


def _why_not(row: CopyInstruction, flight: Flight) -> str:
    if row.last_date and row.last_date < flight.today:
        return f"{row.name} expired on {row.last_date}"
    if row.first_date and row.first_date > flight.today:
        return f"{row.name} starts on {row.first_date}"
    if out := next((out for out in flight.log.blackouts if any(map(out.resembles, row.copies))), None):
        return f"{out} {out.reason}"
    return f"{row.name} is not allowed there"


def _what_is_wrong(flight: Flight, slots: Sequence[Slot]) -> str:
    causes = []
    for held in map(flight.validity.held, slots):
        if rows := [row for row in flight.rows if row.is_for(held)]:
            causes.append(_why_not(rows[-1], flight))
        elif all(copy.mark for copy in held):
            causes.append(f"{' + '.join(map(str, held))} is not in the instructions")
        else:
            causes.append("copy is missing")
    return "; ".join(dict.fromkeys(causes))


def _missed_figures(flight: Flight) -> Iterator[Finding]:
    if not (causes := shortfalls(flight)):
        return
    forecast = ", if the days to come are like those so far" if flight.later else ""
    message = (
        f"The copy of {flight.order.name} will miss its figures{forecast}: {'; '.join(causes.values())}."
    )
    remedy = "Copy is rotated as near to them as it can be. Ask the agency for other figures, times or dates."
    if days := days_without_a_record(flight):
        message += f" No airing is on record for {counted(days, 'earlier day')} of the flight."
        remedy += " Post any day that has aired, or give its airings in the column aired."
    yield Finding(kind="warning", rule=RULE, message=message, remedy=remedy, items=_ids(flight.open))


def _on_other_channels(flight: Flight) -> Iterator[Finding]:
    """An agency may have meant one count for all the channels."""
    others = flight.log.copy_elsewhere
    if not (others and flight.open and flight.counted):
        return
    said = [
        f"{named(flight, [index])} has a count of {flight.rows[index].count:,} here, "
        f"and {counted(number, 'airing')} on {channel} besides"
        for channel, aired in others.other_channels.items()
        for index, number in sorted(Counter(at for at, _ in flight.order.airings_among(aired)).items())
        if flight.rows[index].count and index in flight.available
    ]
    if said:
        yield Finding(
            kind="warning",
            rule=RULE,
            message=f"The counts of {flight.order.name} are for each channel: {'; '.join(said)}.",
            remedy="If one count is for all the channels, divide it among them. "
            "Give each channel its own order folder, or its own rows by deal or contract.",
            items=_ids(flight.open),
        )


def _days_assumed(all_flights: Iterable[Flight]) -> Iterator[Finding]:
    counting = (flight for flight in all_flights if flight.counted and flight.open)
    if days := sorted({day for flight in counting for day in flight.unknown_days}):
        dates = ", ".join(map(str, days)) if len(days) <= 3 else f"{len(days)} days since {days[0]}"
        yield Finding(
            kind="assumption",
            rule=RULE,
            message=f"No copy is on record for {dates}. Counts of copy leave a part for each such day.",
            remedy="Post or record the days that have aired, or give their airings in the column aired.",
        )


def _of_order(flight: Flight) -> Iterator[Finding]:
    name = flight.order.name
    if stranded := [slot for slot in flight.order.slots if not reach(flight, slot)]:
        causes = "; ".join(
            _why_not(row, flight) for row in flight.rows if not flight.validity.breaks_for(row)
        )
        yield Finding(
            rule=RULE,
            message=f"{name} has no valid copy: {causes or 'what staff assigned may not air'}.",
            remedy="Get new copy instructions, or take the spots out of the log.",
            items=_ids(stranded),
        )
    wrong = [slot for slot in flight.open if not flight.validity.is_valid(slot[0])]
    if cause := conflict(flight):
        kept = "The spots keep their copy"
        kept += f", though {_what_is_wrong(flight, wrong)}." if wrong else "."
        yield Finding(
            rule=RULE,
            message=f"The copy instructions for {name} cannot be met: {cause}. {kept}",
            remedy="Correct the figures, times or last dates, or post the days that have aired.",
            items=_ids(flight.open),
        )
        return
    yield from _missed_figures(flight)
    yield from _on_other_channels(flight)
    if unassigned := [slot for slot in wrong if slot[0] not in flight.order.assigned]:
        yield Finding(
            kind="warning",
            rule=RULE,
            message=f"{name} needs other copy in {len(_ids(unassigned))} of its spots: "
            f"{_what_is_wrong(flight, unassigned)}.",
            remedy="optimize and rotate give them valid copy.",
            items=_ids(unassigned),
        )


def findings(log: Log) -> Iterator[Finding]:
    """A spot with valid copy only in other breaks is a violation of `limits`, which a repair can clear."""
    all_flights = list(flights(log))
    for flight in all_flights:
        yield from _of_order(flight)
    yield from _days_assumed(all_flights)
    for blackout, spots, breaks in barred_copy(CopyValidity(log)):
        if not breaks:
            yield Finding(
                rule=RULE,
                message=f"The copy {blackout} {blackout.reason}, and no instruction gives other copy.",
                remedy="Give the spots other copy, in the traffic system or in the copy table.",
                items=tuple(spots),
            )
