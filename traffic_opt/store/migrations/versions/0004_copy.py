"""The copy that aired, and the copy changes of a day and of a run."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for name in ("copy_code", "house_number", "contract", "line"):
        op.add_column("airings", sa.Column(name, sa.Text))
    op.add_column("days", sa.Column("new_copy", sa.Text))
    op.add_column("runs", sa.Column("copy_changes", sa.Integer))
