"""Findings for what a schedule says that cannot be followed with certainty."""

from collections.abc import Iterator

from traffic_opt.api import Finding
from traffic_opt_adapters.bxf.attachments import backed_up_id
from traffic_opt_adapters.bxf.document import attribute, child, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.schedule import Schedule
from traffic_opt_adapters.bxf.settings import Settings
from traffic_opt_adapters.bxf.windows import LIMITS

_RESTRICTIONS = (*LIMITS, "Classification", "SCTE-35DistributionRestrictions")


def unfollowed_terms(schedule: Schedule, settings: Settings) -> Iterator[Finding]:
    yield from _site_terms(schedule, settings)
    yield from _lost_standbys(schedule)
    if (pattern := attribute(schedule.element, "dayPattern")).count("1") > 1:
        yield Finding(
            kind="warning",
            rule="repeating schedule",
            message=f"The schedule repeats (dayPattern {pattern}), but only one day's terms are checked.",
            remedy="Export each day as a schedule of its own.",
        )


def _in_site_words(event: Event) -> Iterator[tuple[str, str]]:
    """The restrictions whose meaning BXF leaves to each site: an element's name, and its value."""
    if value := event.value("Rules/Classification"):
        yield "Classification", value
    if value := event.value("Exclusions/ItemValue"):
        yield "ItemValue", value
    for rule in event.all("Constraints", "Rules"):
        name = text_of(child(rule, "RuleName"))
        if name and all(child(rule, restriction) is None for restriction in _RESTRICTIONS):
            yield "RuleName", name


def _site_terms(schedule: Schedule, settings: Settings) -> Iterator[Finding]:
    """A site that reads such an element as a field has taken it on."""
    taken = {name for path in settings.fields.values() for name in path.split("/")}
    found: dict[str, dict[str, str]] = {}
    for event in schedule.events:
        for name, value in _in_site_words(event) if event.kind in ("commercial", "filler") else ():
            if name not in taken:
                found.setdefault(name, {}).setdefault(event.id, value)
    for name, values in found.items():
        count = "1 item has" if len(values) == 1 else f"{len(values)} items have"
        example = next(iter(values.values()))
        yield Finding(
            rule="unknown restriction",
            message=f"{count} a restriction in the site's own words, such as {name} {example!r:.60}.",
            remedy=f'Read it with fields = {{ terms = "{name}" }} under [plugins.bxf], '
            "and write a rule for it if it limits a move.",
            items=tuple(values),
        )


def _lost_standbys(schedule: Schedule) -> Iterator[Finding]:
    standbys = [event for event in schedule.events if event.kind == "standby"]
    known = {event.file_id.lower() for event in schedule.events if event.file_id} if standbys else set()
    for event in standbys:
        if backed_up_id(event) not in known:
            yield Finding(
                kind="warning",
                rule="standby event",
                message=f"The standby event at {schedule.timeline.day.label(event.start)} backs up no event "
                "of this log. It is left where it is.",
                remedy="Correct its LinkedEventId in the traffic system.",
            )
