"""Deals, days, airings and weights."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "deals",
        sa.Column("deal", sa.Text, nullable=False),
        sa.Column("terms", sa.Text, nullable=False),
        sa.Column("seen_on", sa.Date, nullable=False),
        sa.PrimaryKeyConstraint("deal", name="pk_deals"),
    )
    op.create_table(
        "days",
        sa.Column("channel", sa.Text, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("channel_name", sa.Text, nullable=False),
        sa.Column("original", sa.LargeBinary),
        sa.Column("lineup", sa.Text),
        sa.Column("lift", sa.Text),
        sa.Column("recorded_at", sa.DateTime),
        sa.Column("posted_at", sa.DateTime),
        sa.PrimaryKeyConstraint("channel", "date", name="pk_days"),
    )
    op.create_table(
        "airings",
        sa.Column("channel", sa.Text, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("number", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("spot", sa.Text, nullable=False),
        sa.Column("deal", sa.Text),
        sa.Column("demo", sa.Text, nullable=False),
        sa.Column("clock", sa.BigInteger, nullable=False),
        sa.Column("length", sa.BigInteger, nullable=False),
        sa.Column("aired", sa.Boolean, nullable=False),
        sa.Column("forecast", sa.Double),
        sa.Column("audience", sa.Double),
        sa.PrimaryKeyConstraint("channel", "date", "number", name="pk_airings"),
        sa.ForeignKeyConstraint(
            ["channel", "date"], ["days.channel", "days.date"], name="fk_airings_channel_date"
        ),
    )
    op.create_index("ix_airings_deal_date", "airings", ["deal", "date"])
    op.create_table(
        "weights",
        sa.Column("deal", sa.Text, nullable=False),
        sa.Column("first_date", sa.Date, nullable=False),
        sa.Column("weight", sa.Double, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("terms", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("deal", "first_date", name="pk_weights"),
    )
    op.create_table(
        "weight_overrides",
        sa.Column("deal", sa.Text, nullable=False),
        sa.Column("weight", sa.Double, nullable=False),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("set_by", sa.Text, nullable=False),
        sa.Column("set_at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("deal", name="pk_weight_overrides"),
    )
