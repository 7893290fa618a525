"""The keys of a [[rules]] table."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from traffic_opt.api import MINUTE, SECOND, Frozen, InputError, Site, did_you_mean, name_key

Selector = Any
"""A table of conditions, or a list of tables. It is checked as it is applied."""
Count = Annotated[int, Field(strict=True, ge=0, le=10**6)]
Figure = Annotated[float, Field(strict=True, ge=0, le=1e6)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
MAX_POSITION = 62
PERIODS = ("week", "flight")


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("it must not be blank")
    return name


Name = Annotated[str, AfterValidator(_not_blank), Field(json_schema_extra={"pattern": r"\S"})]


def _positions(given: object) -> frozenset[int]:
    named, listed = {"first": 1, "last": -1}, given if isinstance(given, list) else [given]
    places: list[Any] = [named.get(name_key(one), 0) if isinstance(one, str) else one for one in listed]
    if not places or not all(type(one) is int and 0 < abs(one) <= MAX_POSITION for one in places):
        raise ValueError(f'{given!r:.60} is not "first", "last", a number such as 2 or -2, or a list of them')
    return frozenset(places)


class Limit(Frozen):
    spots: Count | None = None
    seconds: Figure | None = None
    minutes: Figure | None = None
    share: Share | None = None
    per: Literal["break", "hour", "program", "title", "day", "week", "flight"]
    each: Name | None = None
    each_channel: bool = False
    breaks: Selector = Field(default_factory=dict, alias="in")

    @model_validator(mode="after")
    def _counts_one_thing(self) -> Self:
        given = self.model_fields_set
        if self.per not in PERIODS and (key := min(given & {"share", "each_channel"}, default=None)):
            raise ValueError(f'{key} goes only with per = "week" or "flight"')
        if len(given & {"spots", "seconds", "minutes", "share"}) != 1:
            raise ValueError(
                f"it needs exactly one of spots, seconds{', share' * (self.per in PERIODS)} and minutes"
            )
        if "share" in given and "breaks" not in given:
            raise ValueError('a share needs the breaks that it is in, like in = { daypart = "Prime" }')
        return self

    @property
    def size(self) -> int:
        """In spots, or in ticks."""
        return self.spots or round((self.seconds or 0) * SECOND + (self.minutes or 0) * MINUTE)


class Floor(Limit):
    per: Literal["day", "week", "flight"]


class Rotation(Frozen):
    across: Literal["dayparts", "days"]
    per: Literal["week", "flight"]
    among: Any = None
    tolerance: Share = 0.1
    each: Name | None = None
    each_channel: bool = False


class Rivals(Frozen):
    others: Selector = None
    same: Name | None = None
    different: Name | None = None


class Distance(Rivals):
    minutes: Figure = 0
    breaks: Count = 0


class Pairing(Frozen):
    kind: Literal["piggyback", "sandwich", "bookend", "consecutive"]
    second: Selector = None
    same: Name | None = None


class Bonus(Frozen):
    dollars: float = Field(strict=True, ge=-1e6, le=1e6)
    per_30_seconds: bool = False
    breaks: Selector = Field(default_factory=dict, alias="in")


class Crowd(Frozen):
    share: float = Field(strict=True, ge=0, le=10)
    each: Name | None = None


_TABLES: Mapping[str, type[Frozen]] = {
    "at_most": Limit,
    "at_least": Floor,
    "rotation": Rotation,
    "apart": Distance,
    "linked": Pairing,
    "not_next_to": Rivals,
    "worth": Bonus,
    "crowding": Crowd,
}
FORMS = ("only_in", "not_in", "not_in_or_next_to", "never_moved", "position", *_TABLES)


class Rule(Frozen):
    name: Name
    says: str = ""
    remedy: str = ""
    penalty: Figure | None = None
    quiet: bool = False
    spots: Selector = Field(default_factory=dict)
    only_in: Selector = None
    not_in: Selector = None
    not_in_or_next_to: Selector = None
    never_moved: Literal[True] | None = None
    position: Annotated[frozenset[int], BeforeValidator(_positions)] = frozenset()
    breaks: Selector = Field(None, alias="in")
    at_most: Limit | None = None
    at_least: Floor | None = None
    rotation: Rotation | None = None
    apart: Distance | None = None
    linked: Pairing | None = None
    not_next_to: Rivals | None = None
    worth: Bonus | None = None
    crowding: Crowd | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        forms = [form for form in FORMS if form in self.model_fields_set]
        if not forms:
            raise ValueError(f"it needs one of {', '.join(FORMS)}")
        if forms[1:]:
            raise ValueError(f"it has both {forms[0]} and {forms[1]}. Write a rule for each.")
        if self.breaks is not None and forms[0] not in ("position", "not_next_to"):
            raise ValueError(f"the key `in` goes only with position or not_next_to, and not with {forms[0]}")
        if self.penalty is not None and (self.worth or self.crowding):
            raise ValueError(f"{forms[0]} is in dollars already, and takes no penalty")
        return self

    @property
    def period(self) -> str | None:
        """The week or the flight, unless it is a rule of one day."""
        form = self.at_most or self.at_least or self.rotation
        return form.per if form and form.per in PERIODS else None

    @property
    def hard(self) -> bool:
        return self.penalty is None and not self.worth and not self.crowding

    def words(self, value: str = "") -> dict[str, Any]:
        says = self.says.strip().rstrip(".") or self.name.replace("_", " ")
        return {"rule": self.name, "says": says + (f" ({value})" if value else ""), "remedy": self.remedy}

    @property
    def place(self) -> str:
        return f"rule {self.name!r:.60}"


def _refuse_unknown_keys(table: Mapping[str, Any], kind: type[Frozen], site: Site, place: str) -> None:
    known = [field.alias or name for name, field in kind.model_fields.items()]
    for key, value in table.items():
        if key not in known:
            hint = did_you_mean(key.lower(), known) or f" The keys are {', '.join(known)}."
            if key in Site.model_fields:
                hint = " A setting of the site goes above the first table of the file."
            raise InputError(site.file, place, f"there is no key {key!r:.60}.{hint}")
        if key in _TABLES:
            if not isinstance(value, Mapping):
                keys = ", ".join(field.alias or name for name, field in _TABLES[key].model_fields.items())
                raise InputError(site.file, f"{place}, {key}", f"it must be a table. Its keys are {keys}.")
            _refuse_unknown_keys(value, _TABLES[key], site, f"{place}, {key}")


def read_rules(site: Site) -> list[Rule]:
    rules: dict[str, Rule] = {}
    for number, table in enumerate(site.rules, 1):
        place = f"rule {table.get('name') or number!r:.60}"
        _refuse_unknown_keys(table, Rule, site, place)
        try:
            rule = Rule.model_validate(table)
        except ValidationError as error:
            fault = InputError.from_validation(site.file, error)
            raise InputError(site.file, ", ".join(filter(None, (place, fault.place))), fault.cause) from None
        if rules.setdefault(name_key(rule.name), rule) is not rule:
            raise InputError(site.file, place, "an earlier rule has the same name")
    return list(rules.values())
