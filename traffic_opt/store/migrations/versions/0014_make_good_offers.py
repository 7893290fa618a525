"""Offers of make-goods, and the terms that they keep to."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.create_table(
        "sold_terms",
        sa.Column("deal", sa.Text, primary_key=True),
        sa.Column("lines", sa.Text, nullable=False),
    )
    op.create_table(
        "make_good_offers",
        sa.Column("id", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("deal", "state", "offer", "spot")),
        sa.Column("flight_end", sa.Date),
        sa.Column("viewers", sa.Double, nullable=False),
        sa.Column("decided_by", sa.Text),
        sa.Column("decided_at", sa.DateTime),
    )
    op.create_index("ix_make_good_offers_state", "make_good_offers", ["state"])
    op.create_table(
        "make_good_rounds",
        sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("fingerprint", "findings")),
    )
