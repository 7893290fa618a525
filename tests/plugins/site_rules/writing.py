"""Rules as TOML text, applied to invented logs."""

import tomllib

from tests.builders import plugins
from traffic_opt.optimizer.precheck import Precheck


def rules(text):
    return tomllib.loads(text if "[[rules]]" in text else f'[[rules]]\nname = "r"\n{text}')["rules"]


def checked(day, text, **site):
    return Precheck.of(day, plugins(rules=rules(text), **site))


def broken(day, text, **site):
    """The items of each violation of these rules."""
    names = {rule["name"] for rule in rules(text)}
    found = checked(day, text, **site).verdict.violations
    return sorted(" ".join(sorted(one.items)) for one in found if one.constraint.rule in names)


def warnings(day, text, **site):
    return [one.message for one in checked(day, text, **site).findings if one.kind == "warning"]


def cost(day, text, name="r"):
    return checked(day, text).verdict.penalties[name]
