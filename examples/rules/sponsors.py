"""A sponsor is the only advertiser of its category in its programs. Copy to the site's rules folder."""

from traffic_opt.api import OnlyIn, hookimpl, name_key


@hookimpl
def constraints(log):
    sponsor_of = {brk.id: name_key(log.program_columns(brk).get("sponsor", "")) for brk in log.breaks}
    for advertiser, own in log.spots_by("advertiser").items():
        if advertiser in sponsor_of.values():
            categories = {name_key(spot.category) for spot in own} - {""}
            rivals = [s.id for s in log.spots if name_key(s.category) in categories and s not in own]
            elsewhere = [brk for brk, sponsor in sponsor_of.items() if sponsor != advertiser]
            says = f"No competitor of {own[0].advertiser} in the programs that it sponsors"
            yield OnlyIn(says=says, spots=rivals, breaks=elsewhere)
