"""The service's files, proposals, deliveries and audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "blobs",
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_blobs"),
    )
    op.create_table(
        "marks",
        sa.Column("topic", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("topic", "name", name="pk_marks"),
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("channel", sa.Text, nullable=False),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("date", sa.Date),
        sa.Column("file_name", sa.Text, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("part_channel", sa.Text),
        sa.Column("part_date", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("first_version", sa.Integer, nullable=False),
        sa.Column("gain", sa.Double),
        sa.Column("moves", sa.Integer),
        sa.Column("warnings", sa.Integer, nullable=False),
        sa.Column("invented", sa.Boolean, nullable=False),
        sa.Column("received_at", sa.DateTime, nullable=False),
        sa.Column("run_at", sa.DateTime),
        sa.Column("deadline", sa.DateTime),
        sa.Column("air_at", sa.DateTime),
        sa.Column("decided_by", sa.Text),
        sa.Column("decided_at", sa.DateTime),
        sa.PrimaryKeyConstraint("id", name="pk_runs"),
        sa.ForeignKeyConstraint(["source"], ["blobs.digest"], name="fk_runs_source"),
    )
    op.create_index("ix_runs_channel_date", "runs", ["channel", "date"])
    op.create_index("ix_runs_status", "runs", ["status"])
    op.create_table(
        "versions",
        sa.Column("run", sa.Integer, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("log", sa.Text, nullable=False),
        sa.Column("changes", sa.Text, nullable=False),
        sa.Column("gain", sa.Double, nullable=False),
        sa.Column("moves", sa.Integer, nullable=False),
        sa.Column("max_moves", sa.Integer),
        sa.Column("who", sa.Text, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("run", "number", name="pk_versions"),
        sa.ForeignKeyConstraint(["run"], ["runs.id"], name="fk_versions_run"),
        sa.ForeignKeyConstraint(["log"], ["blobs.digest"], name="fk_versions_log"),
        sa.ForeignKeyConstraint(["changes"], ["blobs.digest"], name="fk_versions_changes"),
    )
    op.create_table(
        "deliveries",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("run", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("file_name", sa.Text, nullable=False),
        sa.Column("draft_name", sa.Text, nullable=False),
        sa.Column("content", sa.Text, nullable=False),
        sa.Column("good_until", sa.DateTime),
        sa.Column("who", sa.Text, nullable=False),
        sa.Column("delivered_at", sa.DateTime),
        sa.PrimaryKeyConstraint("id", name="pk_deliveries"),
        sa.ForeignKeyConstraint(["run"], ["runs.id"], name="fk_deliveries_run"),
        sa.ForeignKeyConstraint(["content"], ["blobs.digest"], name="fk_deliveries_content"),
    )
    op.create_index("ix_deliveries_run", "deliveries", ["run"])
    op.create_index("ix_deliveries_state", "deliveries", ["state"])
    op.create_table(
        "events",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("who", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("detail", sa.Text, nullable=False),
        sa.Column("run", sa.Integer),
        sa.Column("version", sa.Integer),
        sa.Column("channel", sa.Text),
        sa.Column("date", sa.Date),
        sa.Column("to_announce", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_events"),
        sa.ForeignKeyConstraint(["run"], ["runs.id"], name="fk_events_run"),
    )
    op.create_index("ix_events_run", "events", ["run"])
    op.create_index("ix_events_to_announce", "events", ["to_announce"])
