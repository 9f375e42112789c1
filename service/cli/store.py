"""The commands that look after the store: backup, restore and prune."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from service.cli.starting import opened_store


def backup(file: Path) -> None:
    """Copy the whole store to a new SQLite file, while the service runs."""
    from service.store.backup import back_up

    with opened_store() as database:
        back_up(database, file)


def restore(file: Path) -> None:
    """Fill a new, empty store from a backup."""
    from service.store import backup

    with opened_store() as database:
        backup.restore(database, file)


def prune(
    older_than_days: Annotated[int, typer.Option(min=0, max=36500, help="Counted from when the fit ended.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the fits, and delete nothing.")] = False,
) -> None:
    """Delete old fits that have no name, unless a saved formulation uses them."""
    from service.jobs import pruning
    from service.store.migration import check_current

    with opened_store() as database:
        check_current(database)
        fits = pruning.prune(database, datetime.now(UTC) - timedelta(days=older_than_days), dry_run)
    for fit in fits:
        print(f"{fit.id}  {fit.finished_at:%Y-%m-%d}  {fit.status:9}  {fit.type}")
    print(f"{'Would delete' if dry_run else 'Deleted'} {len(fits)} {'fit' if len(fits) == 1 else 'fits'}.")
