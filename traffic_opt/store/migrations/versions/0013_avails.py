"""The time that each log has left."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "log_breaks",
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("date", sa.Date, primary_key=True),
        sa.Column("breaks", sa.LargeBinary, nullable=False),
    )
