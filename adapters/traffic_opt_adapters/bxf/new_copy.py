"""Writing other copy into events. What described the old commercial goes with it."""

import re
from collections.abc import Mapping
from xml.sax.saxutils import escape

from traffic_opt.api import Copy, Site, Source
from traffic_opt_adapters.bxf.document import Element, child, children, name_of, text_of
from traffic_opt_adapters.bxf.editor import Editor, markup
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.links import stamp_twins
from traffic_opt_adapters.bxf.schedule import schedule_to_write
from traffic_opt_adapters.bxf.settings import Settings

_OF_THE_OLD_COPY = {
    "MultiContent",
    "AlternateAudioContent",
    "ParentalRating",
    "ContentPlayNumber",
    "PremiereFlag",
    "LastPlayFlag",
    "TransformationOutput",
}
_ABOUT_THE_OLD_COPY = ("FederalId", "EventDescription", "DirectResponse")
_OF_ANY_COPY = {"Genre", "DefaultLength"}
_CODES = ("adid", "isci")


def write_copy(source: Source, copies: Mapping[str, Copy], site: Site, settings: Settings) -> bytes:
    schedule = schedule_to_write(source, site, settings)
    changed = {event: copies[event.id] for event in schedule.events if event.is_item and event.id in copies}
    editor = Editor(schedule.document)
    stamp_twins(editor, schedule.events, changed, alone_too=True)
    for event, copy in changed.items():
        _Recopy(editor, event, copy, settings).write()
    return schedule.document.encode(editor.take(0, len(editor.text)))


class _Recopy:
    def __init__(self, editor: Editor, event: Event, copy: Copy, settings: Settings) -> None:
        self.editor, self.event, self.copy = editor, event, copy
        recognizers = (settings.fixed, settings.commercial, settings.filler, settings.program)
        paths = [*settings.fields.values(), *(path for one in recognizers for path in one)]
        self.read_by_site = {element for path in paths for element in self._elements(path)}
        values = {"copy_code": copy.code, "house_number": copy.house_number, "title": copy.title}
        self.own_fields = [(path, values[name]) for name, path in settings.fields.items() if name in values]

    def _elements(self, path: str) -> list[Element]:
        return self.event.all(*(name for name in path.split("/") if not name.startswith("@")))

    def write(self) -> None:
        editor, event = self.editor, self.event
        self._set_own_fields()
        titles = [title for title in children(event.data, "EventTitle") if not self._is_own_field(title)]
        if titles:
            editor.set_text(titles[0], self.copy.title)
        old, more = child(event.node, "Content"), [*children(event.node, "Content")][1:]
        stale = [*titles[1:], *(part for part in event.node if name_of(part) in _OF_THE_OLD_COPY)]
        for part in stale + more + self._about_the_old_copy():
            editor.remove(part)
        inner = self._content(old)
        if old is None:
            editor.add_after(event.data, markup(event.data, "Content", inner))
        elif (span := editor.spans[old]).close == span.end:
            editor.replace(old, markup(event.data, "Content", inner))
        else:  # its own tag may declare a prefix that a kept part uses
            editor.put(span.content, span.close, inner)

    def _about_the_old_copy(self) -> list[Element]:
        """Its clearance number, description and response line, but not where the site keeps the new copy."""
        found = [one for name in _ABOUT_THE_OLD_COPY for one in self.event.all(name)]
        return [
            one for one in found if self.event.data in one.iterancestors() and not self._is_own_field(one)
        ]

    def _is_own_field(self, element: Element) -> bool:
        return any(element in self._elements(path) for path, _ in self.own_fields if "@" not in path)

    def _set_own_fields(self) -> None:
        """Where the site's settings say that its system keeps the code, the house number or the title."""
        for path, value in self.own_fields:
            _, _, attribute = path.partition("@")
            for element in self._elements(path):
                if not attribute:
                    self.editor.set_text(element, value)
                elif attribute in element.attrib:
                    self.editor.set_attribute(element, attribute, value)

    def _content(self, old: Element | None) -> str:
        """New ids and a new name; of the rest, only what holds for any copy, or what the site reads."""
        like, copy = self.event.data, self.copy
        ids = markup(like, "HouseNumber", escape(copy.house_number)) if copy.house_number else ""
        if copy.code:
            ids += markup(like, "AlternateId", escape(copy.code), f' idType="{self._id_type(old)}"')
        parts = [markup(like, "ContentId", ids), markup(like, "Name", escape(copy.title))]
        for part in () if old is None else old:
            text = self.editor.lift(part) if name_of(part) else ""  # which also forgets its edits
            wanted = name_of(part) in _OF_ANY_COPY or not self.read_by_site.isdisjoint(part.iter())
            if wanted and name_of(part) not in ("ContentId", "Name", "Media", "UsagePolicy"):
                parts.append(text)
        return "".join(parts)

    def _id_type(self, old: Element | None) -> str:
        """As the file spells it, if the old code is of the same kind."""
        ids = child(old, "ContentId")
        for one in () if ids is None else children(ids, "AlternateId"):
            spelt = one.get("idType", "")
            is_code = re.sub(r"[-_ .]", "", spelt).lower() in _CODES
            if is_code and (len(text_of(one)) == 8) == (len(self.copy.code) == 8):
                return spelt
        return "ISCI" if len(self.copy.code) == 8 else "Ad-ID"
