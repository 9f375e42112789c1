"""The commands that look after the store: backup, restore and prune."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from service.cli.starting import opened_store

_TABLES = {
    "chemical": ("surfactants", "cosolvents", "oils"),
    "formulation": ("formulations",),
    "dataset": ("datasets",),
    "layout": ("layouts",),
    "fit": ("fit_jobs",),
    "key": ("api_keys",),
    "logged change": ("changes",),
}


def backup(file: Path) -> None:
    """Copy the whole store to a new SQLite file, while the service runs.

    If it is killed, it leaves a `.partial-` folder, which you can delete.
    """
    from service.store.backup import back_up

    with opened_store() as database:
        counts = back_up(database, file)
    print(f"Backed up {database.address} to {file}: {_contents(counts)}.")


def restore(file: Path) -> None:
    """Fill a new, empty store from a backup. It needs room for a copy in TMPDIR.

    A file that is damaged, incomplete or from a newer release is refused, and nothing is written.
    """
    from service.store import backup

    with opened_store() as database:
        counts = backup.restore(database, file)
    print(f"Restored {file} into {database.address}: {_contents(counts)}.")


def _contents(counts: Counter[str]) -> str:
    from service.wording.terms import counted

    held = {noun: sum(counts[table] for table in tables) for noun, tables in _TABLES.items()}
    return ", ".join(counted(count, noun) for noun, count in held.items())


def prune(
    older_than_days: Annotated[int, typer.Option(min=0, max=36500, help="Counted from when the fit ended.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the fits, and delete nothing.")] = False,
) -> None:
    """Delete old fits that have no name, unless a saved formulation has their id or a value that they fitted.

    It is safe while the service runs. The room is reused, but the store's file does not shrink.
    """
    from service.jobs import pruning
    from service.store.migration import check_current
    from service.wording.terms import counted

    with opened_store() as database:
        check_current(database)
        fits = pruning.prune(database, datetime.now(UTC) - timedelta(days=older_than_days), dry_run)
    for fit in fits:
        print(f"{fit.id}  {fit.finished_at:%Y-%m-%d}  {fit.status:9}  {fit.type}")
    print(f"{'Would delete' if dry_run else 'Deleted'} {counted(len(fits), 'fit')}.")
