"""Create the layouts: what a user has taught of a lab's sheets."""

import sqlalchemy as sa
from alembic import op

revision = "003"
down_revision = "002"


def upgrade() -> None:
    op.create_table(
        "layouts",
        sa.Column("id", sa.String(36), primary_key=True),
        sa.Column("name_key", sa.Text, nullable=False, unique=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
    )
