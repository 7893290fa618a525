"""The manual's pages, and the commands and links that they show."""

import re
import shlex
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = {"README.md": ROOT / "README.md"}
for _page in sorted(DOCS.rglob("*.md")):  # by file name, with its folder where that name is taken
    PAGES[_page.relative_to(DOCS).as_posix() if _page.name in PAGES else _page.name] = _page
# At the start of a line, or after a prompt, a folder or `$(`. The name is also that of a user and a unit.
COMMAND = re.compile(r"(?:^\s*|^\$ |bin/|\$\()traffic-opt ([^#|>)\n]+)", re.MULTILINE)
NO_COMMANDS = {"id", "id=ID"}  # a column, and its cell


def tokens(page):
    for token in MarkdownIt().enable("table").parse(page.read_text("utf-8")):
        yield token
        yield from token.children or ()


def examples(page):
    """The arguments of each command in a block of code."""
    blocks = [one.content for one in tokens(page) if one.type in ("fence", "code_block")]
    return [shlex.split(line) for block in blocks for line in COMMAND.findall(block)]


def mentions(page):
    """The same for commands in running text and tables, with their optional parts put in."""
    spans = [one.content for one in tokens(page) if one.type == "code_inline"]
    lines = [line for span in spans for line in COMMAND.findall(span) if line not in NO_COMMANDS]
    return [shlex.split(re.sub(r"[\[\]]|\.\.\.", "", line)) for line in lines]


def links(page):
    return [one.attrs[key] for one in tokens(page) for key in ("href", "src") if key in one.attrs]


def anchors(page):
    """As GitHub makes them from the headings."""
    parsed = list(tokens(page))
    titles = [parsed[at + 1].content for at, one in enumerate(parsed) if one.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}
