"""All that programs and sites can rely on, as one line of text for each fact."""

import dataclasses
import importlib
import inspect
from importlib.metadata import entry_points

from fastapi import FastAPI
from pydantic import BaseModel
from typer.main import get_command

from scripts.schemas import day_schema, settings_schema
from traffic_opt.api import Site
from traffic_opt.cli.app import app
from traffic_opt.plugins import hookspecs
from traffic_opt.service.review.actions import Reviews
from traffic_opt.web import pages
from traffic_opt.web.app import create_app

PUBLIC_MODULES = ("traffic_opt", "traffic_opt.api", "traffic_opt.tables", "traffic_opt.testing")
REQUIRES = " requires "
"""Marks a demand on the caller. A later release may drop one, and may add none."""


def _arguments(name, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name == "self":
            continue
        by_position = argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD)
        yield f"{name} takes {argument.name}" + (f" at {position}" if by_position else "")
        if argument.default is argument.empty and argument.kind not in (
            argument.VAR_POSITIONAL,
            argument.VAR_KEYWORD,
        ):
            yield f"{name}{REQUIRES}{argument.name}"


def _class(name, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("traffic_opt")]
    if issubclass(kind, BaseModel):
        for field, about in kind.model_fields.items():
            yield f"{name} takes {field}"
            if about.is_required():
                yield f"{name}{REQUIRES}{field}"
    elif any("__init__" in vars(base) or "__new__" in vars(base) for base in ours):
        yield from _arguments(name, kind)
    if dataclasses.is_dataclass(kind):
        yield from (f"{name}.{f.name}" for f in dataclasses.fields(kind) if not f.name.startswith("_"))
    for member in {
        member for base in ours for member in vars(base) if not member.startswith(("_", "model_"))
    }:
        yield f"{name}.{member}"
        if inspect.isfunction(method := getattr(kind, member)) or inspect.ismethod(method):
            yield from _arguments(f"{name}.{member}", method)


def python_names():
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for member in getattr(module, "__all__", ()):
            name, thing = f"python {module.__name__}.{member}", getattr(module, member)
            yield name
            if inspect.isclass(thing):
                yield from _class(name, thing)
            elif inspect.isfunction(inspect.unwrap(thing)):
                yield from _arguments(name, thing)


def hook_arguments():
    """A plugin takes the arguments that it needs, so a new one demands nothing."""
    for name, hook in vars(hookspecs).items():
        if hasattr(hook, f"{hookspecs.PROJECT}_spec"):
            yield from (f"hook {name} gives {argument}" for argument in inspect.signature(hook).parameters)
    points = entry_points(group=hookspecs.PROJECT)
    yield from (f"plugin {point.name}" for point in points if point.dist.name == "traffic-opt")


def commands(command=None, name="command traffic-opt"):
    command = command or get_command(app)
    yield name
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    for one in command.params:
        spellings = (
            [f"argument {arguments.index(one)}"] if one in arguments else one.opts + one.secondary_opts
        )
        yield from (f"{name} takes {spelling}" for spelling in spellings)
        if one.required:
            yield f"{name}{REQUIRES}{spellings[0]}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def _schema(name, node, root, *, given, within=()):
    """`given` is whether the user writes the document, so that a required key is a demand."""
    if not isinstance(node, dict):
        return
    if (reference := node.get("$ref")) and reference not in within:
        target = root
        for step in reference.split("/")[1:]:
            target = target[step]
        yield from _schema(name, target, root, given=given, within=(*within, reference))
    yield from (f"{name} may be {choice}" for choice in node.get("enum", ()))
    yield from (f"{name}{REQUIRES}{key}" for key in node.get("required", ()) if given)
    inner = [(name, one) for key in ("anyOf", "oneOf", "allOf") for one in node.get(key, ())]
    inner += [(f"{name}[]", node.get("items")), (f"{name}.*", node.get("additionalProperties"))]
    for key, one in node.get("properties", {}).items():
        yield f"{name}.{key}"
        inner.append((f"{name}.{key}", one))
    for path, one in inner:
        yield from _schema(path, one, root, given=given, within=within)


def file_keys():
    for name, schema in (("setting site", settings_schema()), ("file day", day_schema())):
        yield from _schema(name, schema, schema, given=True)


def routes():
    only_pages = FastAPI()
    only_pages.include_router(pages.router)
    api = create_app(Site(), Reviews(Site()), dict).openapi()
    yield from (f"schema {name}" for name in api["components"]["schemas"])
    for document in (api, only_pages.openapi()):
        for path, methods in document["paths"].items():
            for method, operation in methods.items():
                yield from _operation(f"route {method.upper()} {path}", operation, document)


def _operation(name, operation, document):
    yield name
    for parameter in operation.get("parameters", ()):
        yield f"{name} takes {parameter['name']}"
        if parameter.get("required"):
            yield f"{name}{REQUIRES}{parameter['name']}"
    for content in operation.get("requestBody", {}).get("content", {}).values():
        yield from _schema(f"{name} body", content["schema"], document, given=True)
    for status, response in operation["responses"].items():
        for content in response.get("content", {}).values() if status.startswith("2") else ():
            yield from _schema(f"{name} {status}", content.get("schema"), document, given=False)


def json_keys(name, document):
    if isinstance(document, dict):
        for key, value in document.items():
            yield f"{name}.{key}"
            yield from json_keys(f"{name}.{key}", value)
    elif isinstance(document, list):
        for value in document:
            yield from json_keys(f"{name}[]", value)


def declared():
    """The facts that need no command to be run."""
    return {*python_names(), *hook_arguments(), *commands(), *file_keys(), *routes()}


def broken_promises(released, current):
    """The facts that are gone, and the new demands of things that were released."""
    gone = {fact for fact in released - current if REQUIRES not in fact}
    demands = {fact for fact in current - released if REQUIRES in fact}
    return sorted(gone | {fact for fact in demands if fact.partition(REQUIRES)[0] in released})
