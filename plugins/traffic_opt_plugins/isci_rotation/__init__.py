"""Gives each spot valid copy, in the shares that its instructions ask for, evenly spread."""

from collections.abc import Collection, Iterator

from pydantic import Field

from traffic_opt.api import Budget, Constraint, Copy, Finding, Frozen, Log, Rotated, Rotation, hookimpl


class Settings(Frozen):
    effort: float = Field(0.1, ge=0, le=100)
    """This scales the search for each order of a log. At 1 it does as much work as `rotate --counts`."""


def _without_copy(log: Log) -> Iterator[Finding]:
    """A log that names no copy at all is only of a format that does not carry it."""
    covered = {spot for order in log.copy_orders for slot in order.slots for spot in slot}
    covered.update(item for found in log.findings if found.rule == "copy" for item in found.items)
    placed = [log.spot_by_id[item] for brk in log.breaks for item in brk.items if item in log.spot_by_id]
    bare = [spot.id for spot in placed if not (spot.copy_code or spot.house_number or spot.id in covered)]
    if 0 < len(bare) < len(placed) / 2:
        yield Finding(
            kind="warning",
            rule="copy",
            message=f"Spots with no copy, and no copy instruction: {len(bare)}.",
            remedy="Give them copy in the traffic system, or in the copy table.",
            items=tuple(bare),
        )


@hookimpl
def precheck(log: Log) -> Iterator[Finding]:
    yield from _without_copy(log)
    if log.copy_orders or log.blackouts:
        from traffic_opt_plugins.isci_rotation.findings import findings

        yield from findings(log)


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    if log.copy_orders or log.blackouts:
        from traffic_opt_plugins.isci_rotation.limits import limits

        yield from limits(log)


@hookimpl
def rotate_copy(
    log: Log, keep: Collection[str], budget: Budget, settings: Settings
) -> dict[str, Copy] | None:
    if not log.copy_orders:
        return None
    from traffic_opt_plugins.isci_rotation.planning import new_copy

    return new_copy(log, frozenset(keep), budget, settings.effort)


@hookimpl
def solve_rotation(rotation: Rotation) -> Rotated:
    from traffic_opt_plugins.isci_rotation.solver import solve

    return solve(rotation)
