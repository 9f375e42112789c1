"""The `winsor` command. Each subcommand imports what it needs, so that the others start quickly."""

from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from service import VERSION
from service.cli import keys, store
from service.cli.fit import fit
from service.cli.health import health
from service.cli.starting import plain_errors
from service.cli.terminal import Command
from service.environment import load_settings
from service.logs import configure_logging
from service.network import is_loopback
from service.processes import collect_garbage_seldom
from service.settings import Settings
from solvers.cores import available_cores

app = Command(
    help="Phase behaviour of oil, brine, surfactant and co-solvent.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (fit, health, store.backup, store.restore, store.prune):
    app.command()(command)
app.add_typer(keys.app, name="keys")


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
    configure_logging()
    with plain_errors():
        settings = load_settings(**{name: value for name, value in given.items() if value})
        if not (is_loopback(host) or settings.allow_keyless_network or _has_keys(settings)):
            raise SystemExit(
                f"Anyone who reaches {host} could edit the store. Run `winsor keys add`, set WINSOR_WRITE_KEYS, "
                "or pass --allow-keyless-network."
            )
        # By name, because the application layer does not import the web layer.
        import_module("api.server").serve(settings, host, port, workers)


def _has_keys(settings: Settings) -> bool:
    from service.store.database import Database
    from service.store.keys import has_keys

    return settings.has_keys or has_keys(Database(settings.database_url.get_secret_value()))


@app.command()
def worker(
    processes: Annotated[
        int | None, typer.Option(min=1, help="Long fits at once. The default is WINSOR_FIT_WORKERS, or one a core.")
    ] = None,
    worker_file: Annotated[Path | None, typer.Option(help="A file to keep fresh, for `winsor health`.")] = None,
) -> None:
    """Run fits that arrive through WINSOR_BROKER_URL."""
    from service.jobs.celery_queue import run_worker
    from service.startup.warm_up import warm_up

    configure_logging()
    with plain_errors():
        settings = load_settings()
    if settings.broker_url is None:
        raise SystemExit("Set WINSOR_BROKER_URL. Without a broker, `winsor serve` runs its own workers.")
    warm_up()
    # A 0 is meant for the servers that share these settings, and the default leaves half the cores to a server.
    chosen = settings.fit_workers if "fit_workers" in settings.model_fields_set else 0
    settings = settings.model_copy(update={"fit_workers": processes or chosen or available_cores()})
    with plain_errors():
        run_worker(settings, warm_up, worker_file)


@app.command("compile")
def compile_kernels() -> None:
    """Compile the kernels now, so that the next start is quick."""
    from service.startup.warm_up import warm_up

    configure_logging()
    warm_up()
