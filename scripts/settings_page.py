"""docs/reference/settings.md, from the settings' schema."""

import json
from collections.abc import Iterator

from scripts.markdown import page, table
from scripts.schemas import Schema, is_clock

OPENING = """# Settings

A site's settings are in `traffic-opt.toml`, and its paths count from there. Every table is optional. A time
is written in quotes, like `"06:00"`.
The keys of `[[rules]]` are in [Rules in detail](rule-details.md#house-rules).

An editor that knows JSON Schema can complete and check the file. Run
`traffic-opt schema settings > settings.schema.json`, and make `#:schema ./settings.schema.json` the
first line of the settings."""
WORDS = {
    "string": "text",
    "integer": "whole number",
    "number": "number",
    "boolean": "true or false",
    "array": "list",
    "object": "table",
}
HUGE = 10**6
"""A limit from here up only guards against mistakes, and is left out."""


def _takes(node: Schema) -> str:
    if is_clock(node):
        return "time"
    if "enum" in node:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in node["enum"])
    kinds = node["type"] if isinstance(node["type"], list) else [node["type"]]
    words = " or ".join(WORDS[kind] for kind in kinds)
    if "minimum" in node:
        words += f" from {node['minimum']:g}"
    if "exclusiveMinimum" in node:
        words += f" above {node['exclusiveMinimum']:g}"
    return f"{words} to {node['maximum']:g}" if node.get("maximum", HUGE) < HUGE else words


def _default(node: Schema, required: bool) -> str:
    if required:
        return "required"
    return "" if node.get("default", "") in ("", [], {}) else f"`{json.dumps(node['default'])}`"


def _inner_table(path: str, node: Schema) -> tuple[str, str, Schema] | None:
    """The heading, the path and the keys of a setting that is a table with keys of its own."""
    for heading, inner_path, inner in (
        ("[{}]", path, node),
        ("[[{}]]", path, node.get("items")),
        ("[{}]", f"{path}.NAME", node.get("additionalProperties")),
    ):
        if isinstance(inner, dict) and "properties" in inner:
            about = node.get("description") or inner.get("description", "")
            return heading.format(inner_path), inner_path, inner | {"description": about}
    return None


def _blocks(heading: str, path: str, schema: Schema) -> Iterator[str]:
    rows, inner_tables = [], []
    for key, node in schema["properties"].items():
        if inner := _inner_table(f"{path}.{key}".lstrip("."), node):
            inner_tables.append(inner)
        elif key != "enabled":
            default = _default(node, key in schema.get("required", ()))
            rows.append((f"`{key}`", _takes(node), default, node.get("description", "")))
    if rows or inner_tables:
        yield f"{'###' if '.' in path else '##'} `{heading}`" if heading else "## At the top of the file"
        yield schema["description"]
    if rows:
        yield table(("Key", "Takes", "Default", "Meaning"), rows)
    if path == "plugins":
        bare = [name for name, node in schema["properties"].items() if len(node["properties"]) == 1]
        yield (
            "`enabled = false` turns a plugin off. These have no other setting: `" + "`, `".join(bare) + "`."
        )
    for inner in inner_tables:
        if inner[1] != "rules":
            yield from _blocks(*inner)


def settings_page(schema: Schema) -> str:
    return page([OPENING, *_blocks("", "", schema)])
