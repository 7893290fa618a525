"""Finds the spots and the breaks that one rule means, and notes what looks like a slip."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from traffic_opt.api import Log, Site, did_you_mean, name_key
from traffic_opt_plugins.site_rules.conditions import OPERATORS, Conditions
from traffic_opt_plugins.site_rules.fields import OWNERS, Field, Fields, UnusableError, field_key

NEAR_MISS = 0.85  # how alike two names must be for one to look like a slip for the other
_OF_THE_CLOCK = ("time", "day", "date", "daypart", "channel")


class RuleError(Exception):
    """A fault at one key of a rule."""

    def __init__(self, key: str, cause: ValueError) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise RuleError(key, error) from None


def _by_field(key: str, given: Any) -> list[tuple[str, Any]]:
    """TOML reads `deal.cpm = 9` as a table inside `deal`, just as it does `deal.not = "X"`."""
    if name_key(key) not in OWNERS or not isinstance(given, Mapping) or not given:
        return [(key, given)]
    own = {name: value for name, value in given.items() if name in OPERATORS}
    inner = [(f"{key}.{name}", value) for name, value in given.items() if name not in OPERATORS]
    return [(key, own), *inner] if own else inner


def no_such_daypart(name: str, site: Site) -> str:
    hint = did_you_mean(name, site.dayparts) or f" They are {', '.join(site.dayparts)}."
    return f"there is no daypart {name!r:.40}.{hint}"


def _letters(name: str) -> str:
    return re.sub(r"\d", "", name)


class Selection:
    """`key` is where in the rule a selector or a field stands, for messages."""

    def __init__(self, log: Log, site: Site, spots: Fields, breaks: Fields) -> None:
        self.log, self.site, self._spots, self._breaks = log, site, spots, breaks
        self.doubts: list[str] = []
        self.reads_programs = False
        """It has used something of a break that an as-run log does not tell."""

    def spots(self, key: str, selector: object) -> frozenset[str]:
        return self._whole(key, selector, self._spots)

    def breaks(self, key: str, selector: object, *, may_be_none: bool = False) -> frozenset[str]:
        return (self._select if may_be_none else self._whole)(key, selector, self._breaks)

    def by_value(self, key: str, name: str | None, among: frozenset[str]) -> dict[str, frozenset[str]]:
        """These spots under each value of a field; blanks are under none. With no field, all under ""."""
        if name is None:
            return {"": among}
        with _at(key):
            field = self._field(name, self._spots)
        labels: dict[str, str] = {}
        groups: dict[str, set[str]] = {}
        for values, ids in field.ids_by_values.items():
            for text in (f"{value:.15g}" if isinstance(value, float) else str(value) for value in values):
                if held := among.intersection(ids):
                    groups.setdefault(labels.setdefault(name_key(text), text), set()).update(held)
        if among and not groups:
            self.doubts.append(f"none of its spots has a {field.name}")
        return {label: frozenset(groups[label]) for label in sorted(groups)}

    def _whole(self, key: str, selector: object, fields: Fields) -> frozenset[str]:
        found = self._select(key, selector, fields)
        if not found:
            self.doubts.append(f"no {fields.noun} matches `{key}`")
        return found

    def _select(self, key: str, selector: object, fields: Fields) -> frozenset[str]:
        """Every part is tried, even once nothing is left, so that no fault waits for another day."""
        if isinstance(selector, list) and selector:
            return frozenset[str]().union(*(self._select(key, one, fields) for one in selector))
        if not isinstance(selector, Mapping):
            example = '{ category = "Autos" }' if fields is self._spots else '{ program = "Evening News" }'
            raise RuleError(key, ValueError(f"it needs a table like {example}, or a list of tables"))
        found = frozenset(fields.things)
        for word, given in selector.items():
            if word == "any":
                found &= self._select(f"{key}.any", given, fields)
            elif word == "not":
                found -= self._select(f"{key}.not", given, fields)
            else:
                for name, condition in _by_field(word, given):
                    with _at(f"{key}.{name}"):
                        found &= self._meeting(self._field(name, fields), condition)
        return found

    def _meeting(self, field: Field, condition: object) -> frozenset[str]:
        conditions = Conditions(field, self.site, self.log.day)
        test = conditions.test(condition)
        if is_daypart := field.name == "daypart" and field.kind == "text":
            self._refuse_unknown_dayparts(conditions.names)
        if not (is_daypart or self.log.is_from_records):
            self._note_near_misses(field, conditions.names)
        return frozenset(one for values, ids in field.ids_by_values.items() if test(values) for one in ids)

    def _refuse_unknown_dayparts(self, names: list[str]) -> None:
        for name in names:
            if not self.site.daypart_windows(name):
                raise ValueError(no_such_daypart(name, self.site))

    def _note_near_misses(self, field: Field, names: list[str]) -> None:
        if not names:
            return
        present = {name_key(value): value for values in field.ids_by_values for value in values}
        asked = set(map(name_key, names))
        for name in names:
            if name_key(name) not in present:
                # "Show 12" is no slip for "Show 13".
                others = [one for one in present.keys() - asked if _letters(one) != _letters(name_key(name))]
                if close := get_close_matches(name_key(name), others, n=1, cutoff=NEAR_MISS):
                    self.doubts.append(f"no {field.name} is {name!r}, but one is {present[close[0]]!r}")

    def _field(self, name: str, fields: Fields) -> Field:
        if self.log.is_from_records and field_key(name) not in fields.known:
            fields.add(name, "own", lambda _: None, absent=True)  # today's log has the say on what is a slip
        if field := fields.known.get(field_key(name)):
            self.reads_programs |= fields is self._breaks and field.name not in _OF_THE_CLOCK
            if field.absent:
                self.doubts.append(f"today's files have no column {field.name!r}")
            return field
        other = self._breaks if fields is self._spots else self._spots
        cause = f"no {fields.noun} has a field {name!r:.60}."
        if field_key(name) in other.known:
            raise UnusableError(f"{cause} It is a field of {other.noun}s.")
        raise UnusableError(
            f"{cause}{fields.suggestion(name)} If it is a column of your own that some logs lack, "
            "list it in `columns` under [plugins.site_rules]."
        )
