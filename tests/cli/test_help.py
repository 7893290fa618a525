"""Help texts are whole sentences. Each starts with a verb that says what the command or the option does."""

import re

import pytest
from typer.main import get_command

from traffic_opt.cli.app import app

# A text that opens with one of these names a thing or a circumstance, and has no verb in front.
NOT_A_VERB = re.compile(
    r"(An?|The|This|These|Its|Each|Every|All|One|Only|Of|For|From|With|In|At|Until|Instead|Such|"
    r"How|What|Where|Which|Whose|Why|Default)\b"
)
NOT_THE_TRADES = re.compile(r"the books|announcement|lineup|\brivals?\b|passed over|\b(mend|slips?|dear)\b")


def faults(text):
    text = " ".join((text or "").split())
    sentences = re.split(r"(?<=\.) ", text)
    if not text.endswith(".") or any(len(one.split()) < 3 or one[0].islower() for one in sentences):
        yield "is not in whole sentences"
    if NOT_A_VERB.match(text) or "Default:" in text:
        yield "lacks a verb"
    if NOT_THE_TRADES.search(text):
        yield "has a word that the trade does not use"


def help_texts(command, name):
    yield name, command.help
    yield from ((f"{name} {one.opts[0]}", one.help) for one in command.params if not one.hidden)
    for word, inner in getattr(command, "commands", {}).items():
        yield from help_texts(inner, f"{name} {word}")


def test_every_help_text_is_in_whole_sentences():
    texts = dict(help_texts(get_command(app), "traffic-opt"))
    assert "traffic-opt review move --position" in texts
    assert [(name, text, fault) for name, text in texts.items() for fault in faults(text)] == []


@pytest.mark.parametrize(
    "text",
    [
        None,
        "Of the search.",
        "As-run logs.",
        "Show it all",
        "Name the day. Default: today.",
        "Show the books.",
    ],
)
def test_a_fragment_is_found(text):
    assert list(faults(text))
