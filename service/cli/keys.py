"""`winsor keys`: make, list and revoke named API keys, while the servers run."""

import sys
import time
from typing import Annotated

import typer

from service.cli.starting import opened_store

app = typer.Typer(help="Make, list and revoke named API keys. No restart is needed.", no_args_is_help=True)


@app.command()
def add(
    name: Annotated[str, typer.Argument(help="Whose it is. The log of changes shows this name.")],
    read_only: Annotated[bool, typer.Option("--read-only", help="It may calculate, but not store or fit.")] = False,
) -> None:
    """Make a key and print it. Once a store has had a key, every caller needs one."""
    from service.store import keys
    from service.store.migration import check_current, schema_of

    with opened_store() as database:
        if schema_of(database) is None:
            from service.startup.seed import prepare_store

            prepare_store(database)
            print(f"Made a new store at {database.address}.", file=sys.stderr)
        check_current(database)
        secret = keys.add(database, name, may_write=not read_only)
    try:
        _wait_for_servers()
    finally:
        print(secret, flush=True)
    print(f"This is the key {name!r} of {database.address}. Copy it now: only its hash is kept.", file=sys.stderr)


@app.command("list")
def list_keys() -> None:
    """List the named keys. Those in the settings are not shown."""
    from service.store import keys
    from service.store.documents import name_key
    from service.store.migration import check_current

    with opened_store() as database:
        check_current(database)
        rows = keys.all_keys(database)
    width = max((len(row.name) for row in rows), default=0)
    for row in rows:
        access = "read-write" if row.may_write else "read-only "
        revoked = f"  revoked {row.revoked_at:%Y-%m-%d %H:%M:%S} UTC" if row.revoked_at else ""
        print(f"{row.name:{width}}  {access}  made {row.created_at:%Y-%m-%d %H:%M:%S} UTC{revoked}")
    if len({name_key(row.name) for row in rows}) < len(rows):
        print("In the history, a name that several keys have had means the one in use at that time.", file=sys.stderr)
    if not rows:
        print(f"There are no named keys in {database.address}.", file=sys.stderr)


@app.command()
def revoke(name: str) -> None:
    """Refuse a key from now on."""
    from service.store import keys
    from service.store.migration import check_current

    with opened_store() as database:
        check_current(database)
        keys.revoke(database, name)
    _wait_for_servers()
    print(f"Revoked {name!r}.")


def _wait_for_servers() -> None:
    """So that the change holds by the time that the command ends."""
    from service.store.keys import REFRESH_S

    time.sleep(2 * REFRESH_S)
