"""Which file each airing came from, and what each file covers, so that several can make up a day."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for name in ("file", "advertiser", "zone"):
        op.add_column("airings", sa.Column(name, sa.Text))
    op.add_column("airings", sa.Column("waiting", sa.Boolean))
    op.add_column("days", sa.Column("covers", sa.Text))
