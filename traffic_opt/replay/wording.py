"""Long lists, cut short for a sentence."""

from collections.abc import Sequence

from traffic_opt.base.text import count

NAMED = 5


def first_few(names: Sequence[object]) -> str:
    more = f" and {len(names) - NAMED:,} more" if len(names) > NAMED else ""
    return ", ".join(map(str, names[:NAMED])) + more


def some_deals(names: Sequence[str]) -> str:
    return f"{count(len(names), 'deal')} ({first_few(sorted(names))})"
