"""Planning jobs, with their input files and the results that they revise; and booked options."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def upgrade() -> None:
    plans = ("plan", "revises", "first_version")
    op.create_table(
        "planning_jobs",
        sa.Column("id", sa.Integer, nullable=False),
        *_texts("kind", "options", "note", "state", "message", "started_by"),
        sa.Column("channel", sa.Text),
        sa.Column("started_at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.Integer) for name in plans),
        sa.PrimaryKeyConstraint("id", name="pk_planning_jobs"),
        *(sa.ForeignKeyConstraint([name], ["plans.id"], name=f"fk_planning_jobs_{name}") for name in plans),
    )
    op.create_index("ix_planning_jobs_plan", "planning_jobs", ["plan"])
    op.create_index("ix_planning_jobs_first_version", "planning_jobs", ["first_version"])
    op.create_table(
        "planning_files",
        *_texts("digest"),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_planning_files"),
    )
    op.create_table(
        "planning_inputs",
        sa.Column("job", sa.Integer, nullable=False),
        *_texts("name", "digest"),
        sa.PrimaryKeyConstraint("job", "name", name="pk_planning_inputs"),
        sa.ForeignKeyConstraint(["job"], ["planning_jobs.id"], name="fk_planning_inputs_job"),
        sa.ForeignKeyConstraint(["digest"], ["planning_files.digest"], name="fk_planning_inputs_digest"),
    )
    op.add_column("bookings", sa.Column("option", sa.Text))
