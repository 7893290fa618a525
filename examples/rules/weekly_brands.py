"""No brand wears out in prime. Copy to the site's rules folder."""

from traffic_opt.api import Quota, hookimpl


@hookimpl
def flight_rules(log, site):
    prime = [brk.id for brk in log.breaks if site.daypart_at(log.day, brk.start) == "Prime"]
    for name, spots in log.spots_by("brand").items():
        says = f"{name.title()} airs at most 12 times a week in prime"
        yield Quota(says=says, spots=[spot.id for spot in spots], breaks=prime, per="week", at_most=12)
