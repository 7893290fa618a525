"""Coming logs, what a forecast of spots is learned from, and the dollars that a day or a proposal saves."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "coming_logs",
        sa.Column("channel", sa.Text, primary_key=True),
        sa.Column("date", sa.Date, primary_key=True),
        sa.Column("airtime", sa.Text, nullable=False),
    )
    for name in ("forecast_error", "quarter_hour_forecast", "quarter_hour_audience"):
        op.add_column("airings", sa.Column(name, sa.Double))
    for name in ("first_export", "savings"):
        op.add_column("days", sa.Column(name, sa.Text))
    for table in ("runs", "versions"):
        op.add_column(table, sa.Column("saved", sa.Double))
