"""The headings that need no settings."""

import re
from functools import lru_cache

from traffic_opt.api import name_key

STAMP = "traffic-opt id"


def _listed(**fields: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(filter(None, headings.split("; "))) for name, headings in fields.items()}


HEADINGS = _listed(
    channel="channel; station; network",
    date="date; air date; broadcast date; log date",
    start="air time; start; start time; time; scheduled time",
    end="end; end time",
    length="length; duration; len; dur; spot length; seconds",
    kind="kind; type; spot type; event type; item type",
    id="id; spot id; event id; unit id",
    **{"break": "break; break id; break number; break no; pod"},
    position="position; pos; position in break; pod position",
    break_size="spots in break",
    program="program; programme; program name; show",
    title="title; description; copy title",
    house_number="house number; house no; house id; house #; material id",
    copy_code="copy code; isci; ad-id",
    advertiser="advertiser; advertiser name; client",
    brand="brand; product",
    category="category; product category; product code",
    contract="contract; contract number; contract no; order; order number; order #",
    line="line; line number; line no",
    rate="rate; cost; price",
    status="status; aired",
)
"""For each field, the earlier heading wins."""

LOOSE_HEADINGS = _listed(
    channel="call letters; call sign; property; ntwk; media outlet name; station name; network name",
    date="sched date; schedule date; scheduled date; calendar date; run date; transmission date",
    start="sched time; schedule time; log time; date/time; date time; spot time; transmission time",
    length="air length; length (sec); spot len; unit length; sched length; scheduled length; ordered length; "
    "commercial length; duration (sec); duration seconds; secs",
    **{"break": "break #; brk; brk #; break num; pod #; pod id; pod number; pod no"},
    position="break position; pos in break; spot position",
    program="program title; programme title; programme name; show name; show title; pgm; prog; "
    "program long name",
    title="spot title; commercial title; ad copy title; creative title; creative name; material description",
    house_number="house; cart; cart #; cart number; media id",
    copy_code="isci code; isci/ad-id; ad-id/isci; ad-id code; isci #; copy id",
    advertiser="client name; adv; advertiser/product; order advertiser; customer; customer name",
    brand="brand name; product name",
    category="conflict code; product type; competitive code",
    contract="contract #; contract id; order no; order id; deal/order #; order num",
    line="line #; order line; contract line; ln #; ln",
    rate="spot rate; unit rate; gross rate; spot cost; line rate; net rate; unit cost",
    status="spot status; spot state; unit status; air status; aired status; as-run status",
)
"""These give a field that nothing else gives, and stay open to rules as columns of the site's own."""

# Etere's placement confirmation, saved as CSV, is headed with the report's own names for its fields.
_ETERE = {"channel": "nome2", "date": "dateschedule", "start": "airtimep", "length": "duration3"}
_ETERE |= {"contract": "cod_contratto1", "advertiser": "committente", "copy_code": "bookingcode2"}
LOOSE_HEADINGS |= {name: (*LOOSE_HEADINGS[name], heading) for name, heading in _ETERE.items()}

AIRED_HEADINGS = _listed(
    date="aired date; date aired; actual date; actual air date; air date",
    start="aired time; time aired; actual time; actual air time; actual start; actual start time; hit time; "
    "exact time; aired at; air date/time; air date time",
    length="aired length; aired duration; actual length; actual duration; length aired",
    program="aired program; actual program",
    house_number="aired house #; aired house number",
    copy_code="aired ad-id; aired isci; aired isci code; aired copy",
)
"""What happened, beside what was planned. These come first in an as-run log, and last in any other."""

AS_RUN_FIELDS = _listed(
    aired_length="",
    scheduled_date="sched date; schedule date; scheduled date",
    scheduled_start="sched time; schedule time; scheduled time; log time",
    zone="zone; zone name; syscode; reg; region; headend",
)
DATE_PARTS = _listed(month="m; mm; mo; month", day="d; dd; day", year="y; yy; yyyy; yr; year")
FIELDS = (*HEADINGS, *DATE_PARTS, *AS_RUN_FIELDS)


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    return re.sub(r"[ _.:*?-]+|\(\$\)", "", name_key(heading))


KNOWN_KEYS = frozenset(
    heading_key(heading)
    for group in (HEADINGS, LOOSE_HEADINGS, AIRED_HEADINGS, {STAMP: (STAMP,)})
    for headings in group.values()
    for heading in headings
)
