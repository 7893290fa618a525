"""What has failed in the service, until it is fixed."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "failures",
        sa.Column("id", sa.Text, primary_key=True),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("kind", "file_name", "message", "remedy", "state", "inputs")
        ),
        sa.Column("channel", sa.Text),
        sa.Column("since", sa.DateTime, nullable=False),
        sa.Column("tried_at", sa.DateTime, nullable=False),
        sa.Column("retry_at", sa.DateTime),
    )
