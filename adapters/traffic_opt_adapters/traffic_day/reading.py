"""Turns a traffic-day/1 document into a log."""

from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from traffic_opt.api import (
    SECOND,
    Break,
    BroadcastDay,
    Deal,
    Filler,
    Finding,
    FixedItem,
    InputError,
    Log,
    Site,
    Source,
    Spot,
    Window,
    name_key,
)
from traffic_opt.tables import check_count, normal_demo, parse_json
from traffic_opt_adapters.traffic_day.schema import (
    BreakEntry,
    Day,
    DealEntry,
    ItemEntry,
    Positions,
    SpotEntry,
)

COPY_MARK = "\N{NUMBER SIGN}copy"


def parse(source: Source, site: Site) -> Any:
    return parse_json(source.data, source.path, site)


@lru_cache(maxsize=1024)
def _window(start: int, end: int) -> Window:
    # A window that ends before it starts crosses midnight.
    return Window(start=start, end=end, daily=end < start)


def _common(entry: ItemEntry) -> dict[str, Any]:
    length = round(entry.length * SECOND)
    return {"id": entry.id, "length": length, "title": entry.title, "extra": entry.own_columns()}


def _positions(given: Positions) -> list[int]:
    return {"first": [1], "last": [-1]}[given] if isinstance(given, str) else given or []


def _spot(entry: SpotEntry) -> Spot:
    return Spot(
        **_common(entry),
        deal=entry.deal,
        advertiser=entry.advertiser,
        brand=entry.brand,
        category=entry.category,
        copy_code=entry.copy_code,
        house_number=entry.house_number,
        windows=[_window(*entry.window)] if entry.window else [],
        programs=entry.programs,
        positions=_positions(entry.position),
        positions_by_break={name: _positions(given) for name, given in entry.position_by_break.items()},
        no_rival_adjacent=entry.no_rival_adjacent,
        locked=entry.locked,
        rate=entry.rate,
        priority=entry.priority,
    )


def _deal(entry: DealEntry, universes: dict[str, float]) -> Deal:
    only_per_point = entry.cpp and not entry.cpm and "guaranteed" not in entry.model_fields_set
    return Deal(
        id=entry.id,
        demo=entry.demo,
        cpm=entry.cpm,
        cpp=entry.cpp,
        universe=entry.universe or (universes.get(normal_demo(entry.demo)) if entry.cpp else None),
        weight=entry.weight,
        guaranteed=entry.guaranteed and not only_per_point,
        extra=entry.own_columns(),
    )


def _break(entry: BreakEntry, day: BroadcastDay) -> Break:
    return Break(
        id=entry.id,
        start=day.elapsed(entry.start),
        length=round(entry.length * SECOND),
        program=entry.program,
        items=entry.spots,
        audience={demo: figure for demo, figure in entry.audience.items() if figure is not None},
        audience_by_position=entry.audience_by_position,
        audience_by_minute=entry.audience_by_minute,
        extra=entry.own_columns(),
    )


def _programs(document: Day, source: Source) -> dict[str, dict[str, str]]:
    programs: dict[str, dict[str, str]] = {}
    for number, entry in enumerate(document.programs):
        if programs.setdefault(name_key(entry.name), entry.own_columns()) != entry.own_columns():
            raise InputError(source.path, f"programs[{number}]", f"{entry.name!r} is described twice")
    return programs


def _separate_duplicates(document: Day, source: Source) -> list[Finding]:
    """An id that is defined or placed twice gets numbered copies, all frozen, so that none is lost."""
    shelves: list[list[Any]] = [document.spots, document.fillers, document.fixed_items]
    defined: dict[str, list[tuple[list[Any], ItemEntry]]] = {}
    for shelf in shelves:
        for entry in shelf:
            defined.setdefault(entry.id, []).append((shelf, entry))
    placed: Counter[str] = Counter()
    first_break: dict[str, str] = {}
    for number, brk in enumerate(document.breaks):
        for slot, name in enumerate(brk.spots):
            if name not in defined:
                raise InputError(source.path, f"breaks[{number}].spots", f"{name!r} is not among the spots")
            placed[name] += 1
            first_break.setdefault(name, brk.id)
            brk.spots[slot] = name if placed[name] == 1 else f"{name}{COPY_MARK}{placed[name]}"
    findings = []
    for name, entries in defined.items():
        if (times := max(len(entries), placed[name])) > 1:
            copies = [f"{name}{COPY_MARK}{number}" for number in range(2, times + 1)]
            for number, copy in enumerate(copies, 1):
                if number < len(entries):
                    entries[number][1].id = copy
                else:
                    entries[0][0].append(entries[0][1].model_copy(update={"id": copy}))
            finding = Finding(
                rule="duplicate_id",
                message=f"The id {name} occurs {times} times.",
                remedy="Give each spot an id of its own.",
                items=(name, *copies),
                break_id=first_break.get(name),
            )
            findings.append(finding)
    return findings


def _refuse_unknown_breaks(document: Day, source: Source) -> None:
    known = {brk.id for brk in document.breaks}
    for number, spot in enumerate(document.spots):
        if unknown := spot.position_by_break.keys() - known:
            cause = f"{min(unknown)!r:.60} is not among the breaks"
            raise InputError(source.path, f"spots[{number}].position_by_break", cause)


def _overlaps(breaks: list[Break]) -> list[Finding]:
    return [
        Finding(
            kind="warning",
            rule="overlapping_events",
            message=f"Break {late.id} starts before break {early.id} ends.",
            remedy="Correct the start or the length of one of them.",
            break_id=late.id,
        )
        for early, late in pairwise(breaks)
        if late.start < early.end
    ]


def _counted(document: Any, source: Source) -> Any:
    """Before validation, which is slow, and keeps every fault that it finds."""

    def held(entry: Any, key: str) -> Any:
        value = entry.get(key) if isinstance(entry, dict) else None
        return value if isinstance(value, list | dict) else ()

    check_count(source.path, "breaks", len(held(document, "breaks")))
    items = sum(len(held(document, key)) for key in ("spots", "fillers", "fixed_items"))
    check_count(source.path, "items", items)
    kinds = ("audience", "audience_by_position", "audience_by_minute")
    figures = (held(brk, kind) for brk in held(document, "breaks") for kind in kinds)
    demos = {demo for given in figures for demo in given if isinstance(demo, str)}
    check_count(source.path, "demos", len(demos))
    return document


def read_day(source: Source, site: Site) -> Log:
    try:
        document = Day.model_validate(_counted(parse(source, site), source))
        _refuse_unknown_breaks(document, source)
        findings = _separate_duplicates(document, source)
        day = site.broadcast_day(document.date)
        breaks = sorted((_break(entry, day) for entry in document.breaks), key=lambda brk: brk.start)
        given = (*site.ratings.universes.items(), *document.universes.items())
        universes = {normal_demo(demo): size for demo, size in given}
        return Log(
            format=document.format,
            channel=document.channel,
            day=day,
            timed=document.timed,
            breaks=breaks,
            programs=_programs(document, source),
            spots=[_spot(entry) for entry in document.spots],
            fillers=[Filler(**_common(entry)) for entry in document.fillers],
            fixed_items=[FixedItem(**_common(entry)) for entry in document.fixed_items],
            deals=[_deal(entry, universes) for entry in document.deals],
            links=document.links,
            separations=document.separations,
            policy=document.policy,
            findings=findings + _overlaps(breaks),
        )
    except ValidationError as error:
        raise InputError.from_validation(source.path, error) from None
    except OverflowError:
        raise InputError(source.path, "date", "the date is out of range") from None
