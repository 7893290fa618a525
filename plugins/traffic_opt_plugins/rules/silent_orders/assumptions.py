"""Tells staff, in a line for each case, what was done for the spots whose orders are silent."""

from collections.abc import Iterator, Mapping

from traffic_opt_plugins.rules.silent_orders.settings import Settings

_SENTENCES = {
    "anywhere": "{spots} {have} no window or program, and may air at any time of day.",
    "daypart": "{spots} {have} no window or program, so {each} stays in its daypart.",
    "program": "{spots} at a fixed rate {have} no window or program, so {each} stays in its program.",
    "audience": "{spots} at a fixed rate {have} a choice of breaks; {each} keeps {share} of its audience.",
    "unmeasured": "{spots} at a fixed rate {have} no known audience, so {each} stays in its program.",
    "booked": "{spots} {have} a booked plan, so {each} stays in the shows that were sold.",
    "off plan": "{spots} {have} a booked plan for other shows, so {each} stays in its program.",
    "sponsorship": "{spots} {have} a place in a sponsorship, and {each} stays there.",
    "bin like line": "{spots} in the bin {have} no window or program, so {each} may air where its line does.",
    "bin anywhere": "{spots} in the bin {have} no window or program, and may air at any time of day.",
}


def sentences(cases: Mapping[str, int], settings: Settings) -> Iterator[str]:
    share = f"at least {settings.min_audience_share:.0%}"
    for case, sentence in _SENTENCES.items():
        if number := cases.get(case):
            spots, have, each = ("spot", "has", "it") if number == 1 else ("spots", "have", "each")
            yield sentence.format(spots=f"{number:,} {spots}", have=have, each=each, share=share)
