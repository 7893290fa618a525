"""Indexes for the pages of a large site, and the figures of each open offer as columns."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

FIGURES = {"units": sa.Integer, "liability_cleared": sa.Double, "saleable_value": sa.Double}


def upgrade() -> None:
    for name, kind in FIGURES.items():
        op.add_column("make_good_offers", sa.Column(name, kind))
    offers = sa.table("make_good_offers", *map(sa.column, ("id", "state", "offer", *FIGURES)))
    connection, still_open = op.get_bind(), sa.select(offers.c.id, offers.c.offer).filter_by(state="open")
    for id, text in connection.execute(still_open).all():
        offer = json.loads(text)
        connection.execute(offers.update().filter_by(id=id).values({name: offer[name] for name in FIGURES}))
    op.drop_index("ix_make_good_offers_state", "make_good_offers")
    op.create_index("ix_make_good_offers_totals", "make_good_offers", ["state", "deal", *FIGURES])
    op.create_index("ix_make_good_offers_state_decided_at", "make_good_offers", ["state", "decided_at"])
    op.create_index("ix_line_placements_outcome_line", "line_placements", ["outcome", "line"])
    op.create_index("ix_log_days_date", "log_days", ["date"])
    op.create_index("ix_days_recorded_at", "days", ["recorded_at"])
