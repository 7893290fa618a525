"""What a rule may ask of one field: a value, a wildcard, a range, a list of those, or their opposite."""

import datetime as dt
import fnmatch
import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from traffic_opt.api import BroadcastDay, InputError, Site, Window, did_you_mean, name_key
from traffic_opt.tables import Column, Sheet, Table, normal_demo
from traffic_opt_plugins.site_rules.fields import Field, UnusableError, Values

Test = Callable[[Values], bool]
OPERATORS = ("is", "not", "min", "max")
_GETTER_OF_KIND = {"number": "number", "flag": "yes_no", "date": "date"}
_GETTER_OF_TYPE: Mapping[type, str] = {int: "number", float: "number", bool: "yes_no", dt.date: "date"}
_EXAMPLES = {
    "text": 'text, like "News*"',
    "number": "a number",
    "flag": "true or false",
    "date": "a date, like 2026-08-11",
    "time": 'a range of times, like "21:00-02:00" or "before 21:00"',
    "weekday": 'weekdays, like "Mon-Fri"',
    "own": "text, a number, a date, true or false",
}


class Conditions:
    """Turns the conditions on one field into tests. A fault in one is a ValueError."""

    def __init__(self, field: Field, site: Site, day: BroadcastDay) -> None:
        self.field, self.site, self.day = field, site, day
        self.holds_text = field.kind in ("text", "own")
        self.names: list[str] = []
        """The whole names that were asked for."""

    def test(self, given: object) -> Test:
        if isinstance(given, list | Mapping) and not given:
            raise ValueError("it must not be empty")
        if isinstance(given, list):
            choices = [self.test(one) for one in given]
            return lambda values: any(test(values) for test in choices)
        if isinstance(given, Mapping):
            parts = [self._operator(key, value) for key, value in given.items()]
            self._refuse_empty_range(given)
            return lambda values: all(test(values) for test in parts)
        return self._equal(given, wildcards=True)

    def _operator(self, key: str, given: object) -> Test:
        if key == "not":
            test = self.test(given)
            return lambda values: not test(values)
        if key == "is":
            return self._equal(given, wildcards=False)
        if key not in OPERATORS:
            hint = did_you_mean(key, OPERATORS) or f" They are {', '.join(OPERATORS)}."
            raise ValueError(f"there is no condition {key!r:.60}.{hint}")
        if self.field.kind in ("flag", "time", "weekday"):
            raise self._wrong({key: given})
        if isinstance(given, bool) or (self.holds_text and isinstance(given, str)):
            raise ValueError(f"{key} needs a number or a date without quotes, not {given!r:.60}")
        return self._compared(operator.ge if key == "min" else operator.le, given)

    def _refuse_empty_range(self, given: Mapping[str, Any]) -> None:
        if "min" in given and "max" in given:
            low, high = self._typed(given["min"]), self._typed(given["max"])
            if isinstance(low, dt.date) != isinstance(high, dt.date) or low > high:
                raise ValueError(f"nothing lies between min {low} and max {high}")

    def _equal(self, given: object, *, wildcards: bool) -> Test:
        if isinstance(given, str) and not given.strip():
            return lambda values: not values
        if wildcards and given == "*":
            return bool
        if self.field.kind in ("time", "weekday"):
            if not isinstance(given, str):
                raise self._wrong(given)
            covers = self._times(given) if self.field.kind == "time" else self._weekdays(given)
            return lambda values: any(map(covers, values))
        if self.holds_text and isinstance(given, str):
            return self._text(given, wildcards=wildcards)
        if given is False:  # a blank cell is a no
            yes = self._compared(operator.eq, True)
            return lambda values: not yes(values)
        return self._compared(operator.eq, given)

    def _text(self, given: str, *, wildcards: bool) -> Test:
        key = (lambda text: name_key(normal_demo(text))) if self.field.name == "deal.demo" else name_key
        wanted = key(given)
        if wildcards and re.search(r"[*?]", wanted):
            pattern = re.compile(fnmatch.translate(wanted.replace("[", "[[]")))
            return lambda values: any(pattern.match(key(value)) for value in values)
        self.names.append(given)
        return lambda values: any(key(value) == wanted for value in values)

    def _times(self, text: str) -> Callable[[int], bool]:
        word, _, time = name_key(text).partition(" ")
        if word == "before":
            start, end = self.day.starts_at, self._read(time, "time")
        elif word in ("from", "after") and not re.search("-| to ", time):
            start, end = self._read(time, "time"), self.day.starts_at
        else:
            start, end = self._read(time if word == "from" else text, "time_range")
        window = Window(start=start, end=end)
        return lambda clock: window.covers(clock, self.day.date)

    def _weekdays(self, text: str) -> Callable[[int], bool]:
        days = self._read(text, "weekdays")
        return lambda day: day in days

    def _typed(self, given: object) -> Any:
        """A number, a date, or true or false, if that suits the field."""
        own_getter = _GETTER_OF_KIND.get(self.field.kind)
        if own_getter and isinstance(given, str):
            return self._read(given, own_getter)
        getter = _GETTER_OF_TYPE.get(type(given))
        suits = self.field.kind == "own" or getter == (own_getter or "number")
        if not getter or not suits or (isinstance(given, float) and math.isnan(given)):
            raise self._wrong(given)
        return given

    def _compared(self, compare: Callable[[Any, Any], bool], given: object) -> Test:
        wanted = self._typed(given)
        getter = _GETTER_OF_TYPE[type(wanted)]

        def holds(value: Any) -> bool:
            try:
                return compare(self._read(value, getter) if self.holds_text else value, wanted)
            except ValueError as error:
                if compare is operator.eq and getter == "number":  # contract "A7" is just not 7
                    return False
                raise UnusableError(f"in this log, {error}") from None

        return lambda values: any(map(holds, values))

    def _read(self, text: str, getter: str) -> Any:
        """Text as an order file's cell would be read, so that both take the same spellings."""
        sheet = Sheet(self.site.file, None, [["value"], [text]], [1, 2])
        try:
            rows = Table(sheet, [Column("value")], self.site).rows
            value = getattr(rows[0], getter)("value") if rows else None
        except InputError as error:
            raise ValueError(error.cause) from None
        if value is None:
            raise ValueError(f"{text!r:.60} cannot be read")
        return value

    def _wrong(self, given: object) -> ValueError:
        return ValueError(f"it needs {_EXAMPLES[self.field.kind]}, not {given!r:.60}")
