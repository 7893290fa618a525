"""The time limit of a run for which none is given."""

from traffic_opt.model import Log

USUAL_SECONDS = 10.0
ITEMS_PER_SECOND = 100
MOST_SECONDS = 200.0  # well inside what the service allows a job before it takes it to be hung


def default_seconds(log: Log) -> float:
    """Enough for a day of any channel, and more for a longer log."""
    return min(max(USUAL_SECONDS, len(log.item_by_id) / ITEMS_PER_SECOND), MOST_SECONDS)
