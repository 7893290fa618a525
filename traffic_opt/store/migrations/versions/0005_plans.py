"""The results of planning jobs, their files, and bookings."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def upgrade() -> None:
    op.create_table(
        "plans",
        sa.Column("id", sa.Integer, nullable=False),
        *_texts("kind", "title", "summary", "folder", "basis", "made_by"),
        sa.Column("made_at", sa.DateTime, nullable=False),
        sa.Column("deals", sa.Integer, nullable=False),
        sa.Column("dollars", sa.Double, nullable=False),
        sa.Column("document", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_plans"),
    )
    op.create_table(
        "plan_files",
        sa.Column("plan", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("plan", "name", name="pk_plan_files"),
        sa.ForeignKeyConstraint(["plan"], ["plans.id"], name="fk_plan_files_plan"),
    )
    op.create_table(
        "bookings",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("plan", sa.Integer, nullable=False),
        *_texts("deal", "name", "terms", "holdings", "booked_by"),
        sa.Column("booked_at", sa.DateTime, nullable=False),
        sa.Column("units", sa.Integer, nullable=False),
        sa.Column("dollars", sa.Double, nullable=False),
        sa.Column("cancelled_by", sa.Text),
        sa.Column("cancelled_at", sa.DateTime),
        sa.PrimaryKeyConstraint("id", name="pk_bookings"),
        sa.ForeignKeyConstraint(["plan"], ["plans.id"], name="fk_bookings_plan"),
    )
    op.create_index("ix_bookings_plan", "bookings", ["plan"])
    op.create_index("ix_bookings_deal", "bookings", ["deal"])
