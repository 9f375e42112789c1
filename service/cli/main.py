"""The `winsor` command. Each subcommand imports what it needs, so that the others start quickly."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from service import VERSION
from service.cli.fit import fit
from service.cli.terminal import Command
from service.errors import ServiceError
from service.logs import configure_logging
from service.network import is_loopback
from service.processes import collect_garbage_seldom
from service.settings import Settings

app = Command(
    help="Phase behaviour of oil, brine, surfactant and co-solvent.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(fit)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"winsor {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    collect_garbage_seldom()


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise SystemExit(
            "\n".join(f"WINSOR_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
        ) from None
    except (ServiceError, ValueError, OSError) as error:
        raise SystemExit(f"{error} ({error.__cause__})" if error.__cause__ else str(error)) from None


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    host: str = "127.0.0.1",
    allow_keyless_network: Annotated[
        bool, typer.Option("--allow-keyless-network", help="Serve beyond loopback with no key.")
    ] = False,
    workers: Annotated[int, typer.Option(min=1, help="Processes that answer requests.")] = 1,
    root_path: Annotated[str | None, typer.Option(help="The path prefix that a proxy serves Winsor under.")] = None,
) -> None:
    """Serve the API and the workbench."""
    given: dict[str, Any] = {"allow_keyless_network": allow_keyless_network, "root_path": root_path}
    with _plain_errors():
        settings = Settings(**{name: value for name, value in given.items() if value})
        if not (is_loopback(host) or settings.has_keys or settings.allow_keyless_network):
            raise SystemExit(
                f"Anyone who reaches {host} could edit the store. Set WINSOR_WRITE_KEYS, "
                "or pass --allow-keyless-network."
            )
        configure_logging()
        # By name, because the application layer does not import the web layer.
        import_module("api.server").serve(settings, host, port, workers)


@app.command()
def worker(
    processes: Annotated[int | None, typer.Option(min=1, help="The default is one for each core.")] = None,
) -> None:
    """Run fits that arrive through WINSOR_BROKER_URL."""
    from service.jobs.celery_queue import run_worker
    from service.startup.warm_up import warm_up
    from solvers.parallel import available_cores

    with _plain_errors():
        settings = Settings()
    if settings.broker_url is None:
        raise SystemExit("Set WINSOR_BROKER_URL. Without a broker, `winsor serve` runs its own workers.")
    configure_logging()
    warm_up()
    run_worker(settings, processes or available_cores())


@app.command("compile")
def compile_kernels() -> None:
    """Compile the kernels now, so that the next start is quick."""
    from service.startup.warm_up import warm_up

    configure_logging()
    warm_up()


@app.command()
def backup(file: Path) -> None:
    """Copy the whole store to a new SQLite file, while the service runs."""
    from service.context import Context
    from service.store.backup import back_up

    with _plain_errors():
        back_up(Context(Settings()).database, file)


@app.command()
def restore(file: Path) -> None:
    """Fill a new, empty store from a backup."""
    from service.context import Context
    from service.store import backup

    with _plain_errors():
        backup.restore(Context(Settings()).database, file)
