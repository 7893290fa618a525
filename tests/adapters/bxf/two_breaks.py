"""An invented evening in which Alpha (20:10:00) and Delta (20:40:30) gain by trading breaks."""

import re
import shutil

from lxml import etree

import traffic_opt
from tests.adapters.bxf.schedules import tag, uid
from tests.builders import FIXTURES
from traffic_opt.api import Site

FOLDER = FIXTURES / "bxf" / "two-breaks"
LOG = (FOLDER / "log.xml").read_text(encoding="utf-8")
ALPHA, BETA, GAMMA, DELTA = 11, 12, 13, 14
SECOND_BREAK = ("20:40:00", "20:40:30")
NO_DEFAULTS = {name: {"enabled": False} for name in ("silent_orders", "repeats", "move_limit")}


def event_of(number, text=LOG):
    return next(line for line in text.splitlines() if f"<EventId>{uid(number)}" in line[:120])


def changed(old, new, number=ALPHA, text=LOG):
    event = event_of(number, text)
    assert old in event
    return text.replace(event, event.replace(old, new, 1))


def added(markup, after, number=ALPHA, text=LOG):
    """The markup follows the first element of that name in an event."""
    return changed(f"</{after}>", f"</{after}>{markup}", number, text)


def code(name, time, attributes=""):
    return tag(name, tag("SmpteTimeCode", f"{time}:00"), attributes)


def event_data(number, body, start, length="00:00:30", kind="Primary", name="EventData"):
    data = tag("EventId", tag("EventId", uid(number))) + body
    data += tag("StartDateTime", code("SmpteDateTime", start, ' broadcastDate="2026-08-11"'))
    data += tag("LengthOption", tag("Duration", code("SmpteDuration", length)))
    return tag(name, data + tag("StartMode", "Follow") + tag("EndMode", "Duration"), f' eventType="{kind}"')


def rule(negation="", **limits):
    inner = tag("RuleName", "Sold") + "".join(tag(name, value) for name, value in limits.items())
    return tag("Rules", inner, f' ruleId="{uid(70)}"' + (f' negation="{negation}"' if negation else ""))


def times(opens, closes, **more):
    return rule(StartTimeLimit=opens, EndTimeLimit=closes, **more)


def with_rules(*rules, number=ALPHA):
    return added(tag("Constraints", "".join(rules)), "SalesContract", number)


class Optimized:
    """The whole run, without the defaults for silent orders, which would hide faults."""

    def __init__(self, folder, text, files=None, plugins=None, **site):
        shutil.copytree(FOLDER, folder, dirs_exist_ok=True)
        for name, content in {"log.xml": text, **(files or {})}.items():
            (folder / name).write_text(content, encoding="utf-8")
        site, out = Site(plugins=NO_DEFAULTS | (plugins or {}), **site), folder / "out.xml"
        out.unlink(missing_ok=True)
        self.proposal = traffic_opt.optimize_file(folder / "log.xml", out, site, work_limit=20_000)
        self.text = out.read_text(encoding="utf-8")
        self.findings = [(one.kind, one.rule) for one in self.proposal.findings]

    def data(self, number):
        found = (
            one for one in etree.fromstring(self.text.encode()).iter("{*}EventId") if one.text == uid(number)
        )
        return next((one.getparent().getparent() for one in found), None)

    def start(self, number=ALPHA):
        """None if the event is gone."""
        data = self.data(number)
        return (
            None if data is None else re.sub(":00$", "", data.findtext("{*}StartDateTime//{*}SmpteTimeCode"))
        )
