"""When each day was pruned and added up, and an index that gives its small columns without its log."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("days", sa.Column("pruned_at", sa.DateTime))
    op.add_column("days", sa.Column("totaled_at", sa.DateTime))
    columns = [
        "channel",
        "date",
        "recorded_at",
        "posted_at",
        "pruned_at",
        "totaled_at",
        "channel_name",
        "lift",
    ]
    op.create_index("ix_days_summary", "days", columns)
