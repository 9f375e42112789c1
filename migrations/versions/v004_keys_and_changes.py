"""Create the named keys and the log of changes, and give each fit job a version and who asked for it."""

import sqlalchemy as sa
from alembic import op

revision = "004"
down_revision = "003"


def upgrade() -> None:
    op.create_table(
        "api_keys",
        sa.Column("id", sa.String(36), primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sha256", sa.String(64), nullable=False, unique=True),
        sa.Column("may_write", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True)),
    )
    op.create_table(
        "changes",
        sa.Column("record_id", sa.String(36), primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("collection", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("name_key", sa.Text, nullable=False, index=True),
        sa.Column("former_name_key", sa.Text, index=True),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("changed_fields", sa.JSON),
        sa.Column("changed_by", sa.Text, nullable=False),
        sa.Column("changed_at", sa.DateTime(timezone=True), nullable=False, index=True),
        sa.Column("request_id", sa.Text),
        sa.Column("replaced", sa.JSON),
    )
    op.add_column("fit_jobs", sa.Column("version", sa.Integer, nullable=False, server_default="1"))
    op.add_column("fit_jobs", sa.Column("requested_by", sa.Text))
