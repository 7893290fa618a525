"""Order lines, their spots' placements and settlements, and the programs of each day's log.

A plan that was booked earlier gets no lines, since staff have entered it in the traffic system themselves.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def _required(kind: type[sa.types.TypeEngine[Any]], *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _of_a_spot() -> list[sa.Column[int]]:
    return [
        sa.Column("line", sa.Integer, sa.ForeignKey("order_lines.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    ]


def upgrade() -> None:
    op.create_table(
        "order_lines",
        sa.Column("id", sa.Integer, primary_key=True),
        *_required(sa.Text, "deal", "origin", "source", "terms"),
        *_required(sa.Integer, "units"),
        *_required(sa.Date, "first_date", "last_date", "opens", "until"),
        sa.Column("like_spots", sa.Integer),
        *_required(sa.DateTime, "made_at"),
        sa.Column("cancelled_at", sa.DateTime),
    )
    for column in ("deal", "source", "until"):
        op.create_index(f"ix_order_lines_{column}", "order_lines", [column])
    op.create_table(
        "line_placements",
        *_of_a_spot(),
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("date", sa.Date, primary_key=True),
        *_required(sa.Text, "item", "program", "outcome"),
        *_required(sa.BigInteger, "clock"),
        *_required(sa.Boolean, "approved"),
        *_required(sa.Integer, "others"),
    )
    op.create_index("ix_line_placements_channel_date", "line_placements", ["channel", "date"])
    op.create_table(
        "line_settlements",
        *_of_a_spot(),
        *_required(sa.Text, "settlement", "note", "settled_by"),
        *_required(sa.DateTime, "settled_at"),
    )
    op.create_table(
        "log_days",
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("date", sa.Date, primary_key=True),
        *_required(sa.Text, "programs"),
        *_required(sa.Boolean, "decided"),
    )
