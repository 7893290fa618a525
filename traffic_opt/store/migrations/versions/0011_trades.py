"""The size of each proposal in changes and trades, and the spots that it leaves off the air."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    for name in ("changes", "trades", "unplaced"):
        op.add_column("runs", sa.Column(name, sa.Integer))
