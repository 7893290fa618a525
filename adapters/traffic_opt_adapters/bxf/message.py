"""Making a changed file a message of its own, so that its receiver does not take it for the export again."""

import datetime as dt
from contextlib import suppress

from traffic_opt_adapters.bxf.document import Element
from traffic_opt_adapters.bxf.editor import Editor
from traffic_opt_adapters.bxf.events import made_up_id


def clear_unchanged(editor: Editor, schedule: Element) -> None:
    """A receiver would skip a moved event that is still marked as unchanged."""
    if "unchanged" not in editor.text:
        return
    for element in (*schedule.iterancestors(), *schedule.iter("{*}*")):
        if element.get("action", "").strip() == "unchanged":
            editor.set_attribute(element, "action", "add")


def as_new_message(editor: Editor, schedule: Element) -> str:
    """The edited text. Its id and its time follow from its content, so a rerun gives the same bytes."""
    message = next(schedule.iterancestors("{*}BxfMessage"), None)
    if message is None:
        return editor.take(0, len(editor.text))
    opening = editor.spans[message].content
    body = editor.take(opening, len(editor.text))
    if old := message.get("id"):
        editor.set_attribute(message, "id", made_up_id(old + body))
    with suppress(ValueError, OverflowError):  # a time that is not one is left as it came
        sent = message.get("dateTime", "").strip()
        later = dt.datetime.strptime(sent[:19], "%Y-%m-%dT%H:%M:%S") + dt.timedelta(seconds=1)
        editor.set_attribute(message, "dateTime", later.isoformat() + sent[19:])
    return editor.take(0, opening) + body
