"""Create the list of live workers, and give each fit job an estimate of its work."""

import sqlalchemy as sa
from alembic import op

revision = "005"
down_revision = "004"


def upgrade() -> None:
    op.create_table(
        "workers",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("heartbeat_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.add_column("fit_jobs", sa.Column("estimated_work_s", sa.Double))
    op.add_column("fit_jobs", sa.Column("queued_at", sa.DateTime(timezone=True)))
    op.execute("UPDATE fit_jobs SET queued_at = created_at WHERE status IN ('queued', 'running')")
