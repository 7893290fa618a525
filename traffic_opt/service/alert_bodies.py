"""An alert as text, and in the shape that each kind of webhook takes. Users' text is never markup."""

import html
import re
from collections.abc import Callable, Mapping
from typing import Any

from traffic_opt.settings.service import WebhookFormat

Facts = Mapping[str, Any]
Body = dict[str, Any]

LONGEST_TEXT = 2000
"""JSON may spend 12 bytes on a character. Teams takes 28 KB, and Google Chat 32,000 bytes."""
LONGEST_TITLE = 150
SLACK_SECTION = 3000
OPEN = "Open traffic-opt"


def one_line(text: object) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in str(text)).split())


def _lines(facts: Facts) -> list[str]:
    return [f"{one_line(key)}: {one_line(fact)}" for key, fact in facts.items() if fact not in (None, "")]


def plain_text(subject: str, facts: Facts) -> str:
    return "\n".join([one_line(subject), "", *_lines(facts)])


def _details(facts: Facts) -> str:
    """Without the link. A long text loses its middle, since its end says what to do."""
    text, half = "\n".join(_lines({**facts, "url": None})), LONGEST_TEXT // 2
    return text if len(text) <= LONGEST_TEXT else f"{text[: half - 1]}…{text[-half:]}"


def _title(subject: str) -> str:
    return one_line(subject)[:LONGEST_TITLE]


def _escaped(text: str, longest: int | None = None) -> str:
    """Slack reads <...> as a link or a mention. A cut leaves no half of an entity."""
    return re.sub(r"&\w*$", "", html.escape(text, quote=False)[:longest])


def _json(subject: str, facts: Facts) -> Body:
    return {"subject": subject, "facts": dict(facts), "text": _escaped(plain_text(subject, facts))}


def _slack(subject: str, facts: Facts) -> Body:
    def block(kind: str, text: str, longest: int) -> Body:
        return {"type": kind, "text": {"type": "plain_text", "text": _escaped(text, longest), "emoji": False}}

    blocks = [
        block("header", _title(subject), LONGEST_TITLE),
        block("section", _details(facts), SLACK_SECTION),
    ]
    if url := facts.get("url"):
        blocks.append({"type": "section", "text": {"type": "mrkdwn", "text": f"<{_escaped(url)}|{OPEN}>"}})
    return {"text": _escaped(_title(subject)), "blocks": blocks}


def _teams(subject: str, facts: Facts) -> Body:
    """An Adaptive Card. A TextBlock or a FactSet would read Markdown, and a TextRun does not."""

    def paragraph(text: str, **style: str) -> Body:
        return {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": text, **style}]}

    card: Body = {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.2",
        "body": [paragraph(_title(subject), weight="bolder"), *map(paragraph, _details(facts).splitlines())],
    }
    if url := facts.get("url"):
        card["actions"] = [{"type": "Action.OpenUrl", "title": OPEN, "url": url}]
    attachment = {
        "contentType": "application/vnd.microsoft.card.adaptive",
        "contentUrl": None,
        "content": card,
    }
    return {"type": "message", "attachments": [attachment]}


def _google_chat(subject: str, facts: Facts) -> Body:
    """Chat refuses unknown keys. It has no escapes, so text is fenced, with look-alikes for <, > and `."""
    text = f"{_title(subject)}\n\n{_details(facts)}".translate(str.maketrans("<>`", "‹›'"))
    return {"text": f"```\n{text}\n```\n{facts.get('url') or ''}".rstrip()}


BODIES: Mapping[WebhookFormat, Callable[[str, Facts], Body]] = {
    "json": _json,
    "slack": _slack,
    "teams": _teams,
    "google_chat": _google_chat,
}
