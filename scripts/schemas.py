"""JSON Schemas of the settings and the day file, as users write them rather than as they are held."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from importlib.metadata import distribution
from itertools import pairwise
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from traffic_opt.base.clock import ClockSetting, format_clock
from traffic_opt.model import Frozen
from traffic_opt.plugins.hookspecs import PROJECT
from traffic_opt.plugins.manager import DISTRIBUTION
from traffic_opt.settings.site import RatingsSettings, Site
from traffic_opt_adapters.bxf.settings import Patterns
from traffic_opt_adapters.spot_table.settings import Values
from traffic_opt_adapters.traffic_day.schema import Day, Label, Priority
from traffic_opt_plugins.site_rules.forms import FORMS, MAX_POSITION, Rule

Schema = dict[str, Any]

DIALECT = "https://json-schema.org/draft/2020-12/schema"
CLOCK = {"type": "string", "pattern": r"^\s*\d{1,4}:[0-5]\d(:[0-5]\d(\.\d{1,6})?)?\s*$"}
TEXTS = {"type": ["string", "array"], "items": {"type": "string"}}
SELECTOR = {"type": ["object", "array"], "items": {"type": "object"}}
PLACE = {
    "type": ["string", "integer"],
    "pattern": "^([Ff]irst|[Ll]ast|FIRST|LAST)$",
    "minimum": -MAX_POSITION,
    "maximum": MAX_POSITION,
    "not": {"const": 0},
}
# What a validator takes cannot be read from the type that it returns.
WRITTEN_TYPES: list[tuple[object, Schema]] = [
    (ClockSetting, CLOCK),
    (Patterns, TEXTS),
    (Values, TEXTS),
    (Label, {"type": ["string", "number", "null"]}),
    (Priority, {"type": ["string", "number", "null"]}),
]
WRITTEN_FIELDS: dict[tuple[type[BaseModel], str], Schema] = {
    (RatingsSettings, "files"): TEXTS,
    (Rule, "position"): {"anyOf": [PLACE, {"type": "array", "items": PLACE, "minItems": 1}]},
}


def docstrings(model: type[BaseModel]) -> dict[str, str]:
    """By field. Pydantic can read them too, but would then do so at every start."""
    found = {}
    for kind in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
        assert isinstance(definition, ast.ClassDef)
        for pair in pairwise(definition.body):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    found[name] = " ".join(text.split())
    return found


def _options(node: Schema) -> list[Schema]:
    return list(node.get("anyOf", [node]))


def is_clock(node: Schema) -> bool:
    return any(option.get("pattern") == CLOCK["pattern"] for option in _options(node))


class _AsWritten(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_before_schema(self, schema: Any) -> Schema:
        for annotation, written in WRITTEN_TYPES:
            if schema["function"]["function"] is get_args(annotation)[1].func:
                return dict(written)
        return super().function_before_schema(schema)

    def str_schema(self, schema: Any) -> Schema:
        found = super().str_schema(schema)
        return found | {"type": ["string", "number"]} if self._config.coerce_numbers_to_str else found

    def model_schema(self, schema: Any) -> Schema:
        found, model = super().model_schema(schema), schema["cls"]
        described = docstrings(model)
        found.pop("title", None)
        for name, field in model.model_fields.items():
            key = field.alias or name
            node = found["properties"][key]
            if written := WRITTEN_FIELDS.get((model, name)):
                node = dict(written)
            elif field.annotation is Any:
                node = dict(SELECTOR)
            if is_clock(node) and isinstance(node.get("default"), int):
                node["default"] = format_clock(node["default"]).removesuffix(":00")
            found["properties"][key] = node | ({"description": described[name]} if name in described else {})
        return found


def _rewritten(node: Any, change: Callable[[Schema], Schema]) -> Any:
    if isinstance(node, list):
        return [_rewritten(one, change) for one in node]
    if isinstance(node, dict):
        return {key: _rewritten(value, change) for key, value in change(node).items()}
    return node


def _without(node: Schema, key: str) -> Schema:
    return {name: value for name, value in node.items() if name != key}


def _for_toml(model: type[BaseModel]) -> Schema:
    """With no null, which TOML lacks, and no references, since many plugins' classes share a name."""
    whole = model.model_json_schema(schema_generator=_AsWritten)
    definitions = whole.pop("$defs", {})

    def plain(node: Schema) -> Schema:
        if len(options := [one for one in _options(node) if one != {"type": "null"}]) == 1:
            node = _without(options[0] | node, "anyOf")
        if "$ref" in node:
            node = definitions[node["$ref"].rpartition("/")[2]] | _without(node, "$ref")
        if node.get("format") == "path":
            node = _without(node, "format")
        return _without(node, "default") if node.get("default", "") is None else node

    return dict(_rewritten(whole, plain))


def _plugin_tables() -> Schema:
    tables = {}
    for point in sorted(distribution(DISTRIBUTION).entry_points.select(group=PROJECT), key=lambda p: p.name):
        module = point.load()
        table = tables[point.name] = _for_toml(getattr(module, "Settings", Frozen))
        table["description"] = (inspect.getdoc(module) or "").partition("\n")[0]
        table["properties"]["enabled"] = {"type": "boolean", "default": True}
    return tables


def settings_schema() -> Schema:
    schema = _for_toml(Site)
    keys = schema["properties"]
    del keys["folder"]  # where the file is, and no key of it
    keys["rules"]["items"] = _for_toml(Rule) | {"oneOf": [{"required": [form]} for form in FORMS]}
    keys["plugins"]["properties"] = _plugin_tables()
    return {"$schema": DIALECT, "title": "traffic-opt.toml", **schema}


def day_schema() -> Schema:
    return {
        "$schema": DIALECT,
        "title": "traffic-day/1",
        **Day.model_json_schema(schema_generator=_AsWritten),
    }
