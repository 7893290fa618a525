"""Each deal's advertisers, each airing's status, and each day's totals and discrepancies."""

import json
import zlib
from collections import defaultdict

import sqlalchemy as sa
from alembic import op

from traffic_opt.model import name_key

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("deals", sa.Column("advertisers", sa.Text))
    op.add_column("airings", sa.Column("status", sa.Text))
    op.add_column("days", sa.Column("discrepancies", sa.Text))
    op.add_column("days", sa.Column("totals", sa.Text))
    _name_the_advertisers(op.get_bind())


def _name_the_advertisers(connection: sa.Connection) -> None:
    """From the last recorded log of each deal, since reading every log would be slow."""
    last_days = "SELECT max(date) FROM airings WHERE deal IS NOT NULL GROUP BY deal"
    logs = sa.text(f"SELECT original FROM days WHERE original IS NOT NULL AND date IN ({last_days})")
    names: dict[str, set[str]] = defaultdict(set)
    for stored in connection.scalars(logs):
        try:
            spots = json.loads(zlib.decompress(stored))["spots"]
        except (zlib.error, ValueError):  # a damaged log must not stop the upgrade
            continue
        for spot in spots:
            if spot.get("deal") and spot.get("advertiser"):
                names[name_key(spot["deal"])].add(spot["advertiser"])
    update = sa.text("UPDATE deals SET advertisers = :names WHERE deal = :deal")
    for deal, advertisers in names.items():
        connection.execute(update, {"deal": deal, "names": json.dumps(sorted(advertisers))})
