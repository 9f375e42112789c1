"""`winsor fit`: send a request or a sheet to a server, follow the job, and print its result."""

import hashlib
import json
from pathlib import Path
from typing import Annotated, Any

import httpx
import typer
from rich.console import Console
from rich.progress import Progress

from service.cli.tables import plain, print_report, print_result, print_warnings
from service.importing.thermoml.tree import is_thermoml
from service.wording.codes import OF_THE_POST

NEED_A_FORMULATION = ("salinity_scan", "campaign", "binodal")


def fit(
    file: Annotated[
        Path,
        typer.Argument(
            exists=True,
            dir_okay=False,
            help="A fit request in JSON, a sheet as CSV, TSV, xlsx, xls or ods, or ThermoML.",
        ),
    ],
    formulation: Annotated[
        str | None, typer.Option(help="For a sheet: a saved formulation's name, or a JSON file.")
    ] = None,
    sheet: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, help="For a request: a sheet with its observations."),
    ] = None,
    scan: Annotated[str | None, typer.Option(help="Fit this scan of a sheet alone, and not all as a campaign.")] = None,
    parameter: Annotated[list[str] | None, typer.Option(help="What to fit. Repeat it for each parameter.")] = None,
    option: Annotated[
        list[str] | None,
        typer.Option(help="How to read the sheet, such as salinity_unit=ppm. Repeat it for each."),
    ] = None,
    layout: Annotated[str | None, typer.Option(help="The saved layout to read the sheet with.")] = None,
    output: Annotated[Path | None, typer.Option(help="Write the finished job here, as JSON.")] = None,
    name: Annotated[str | None, typer.Option(help="What lists and the report call this fit.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write the fit's report here, as one HTML page.")] = None,
    details: Annotated[bool, typer.Option(help="Print every assumption and note, and not only the doubts.")] = False,
    url: Annotated[str, typer.Option(envvar="WINSOR_URL")] = "http://127.0.0.1:8000",
    key: Annotated[str | None, typer.Option(envvar="WINSOR_API_KEY")] = None,
) -> None:
    """Fit a request or a lab's sheet on a running server."""
    console = Console(markup=False, highlight=False)
    options = {setting: value for setting, _, value in (each.partition("=") for each in option or [])}
    if layout:
        options["layout"] = layout
    request: dict[str, Any]
    if is_thermoml(file.read_bytes()):
        request = {"type": options.get("type", "tie_lines")}
        sheet = file
    elif file.suffix.lower() == ".json":
        request = _read_json(file)
    else:
        request = {"type": options.get("type", "salinity_scan")}
        sheet = file
        if not formulation and request["type"] in NEED_A_FORMULATION:
            raise SystemExit(
                "A scan needs --formulation, or goes with a JSON request as --sheet. "
                "For tie lines, add --option type=tie_lines."
            )
    if formulation:
        given = _read_json(Path(formulation)) if formulation.lower().endswith(".json") else None
        request |= {"formulation": given.get("formulation", given)} if given else {"formulation_id": formulation}
    chosen = {"parameters": parameter, "scan": scan, "name": name}
    request |= {field: value for field, value in chosen.items() if value}
    for path in filter(None, (output, report)):
        if path.is_dir() or not path.parent.is_dir():
            raise SystemExit(f"{path} cannot be written: it is a folder, or is in one that does not exist.")
    try:
        with httpx.Client(base_url=url, headers={"X-API-Key": key} if key else {}, timeout=60) as client:
            if sheet:
                options = {"type": request.get("type", "salinity_scan")} | options
                request["dataset_id"], kind = _upload(client, sheet, options, console, details)
                if sheet == file:
                    request["type"] = "salinity_scan" if scan else kind
            posted = _checked(client.post("/v1/fits", json=request))
            print_warnings(console, [each for each in posted["warnings"] if each["code"] in OF_THE_POST], details=True)
            job = _follow(client, posted)
            if report and job["status"] == "succeeded":
                report.write_bytes(_report_of(client, job))
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise SystemExit(f"No Winsor server answers at {url} ({error}). Start one with `winsor serve`.") from None
    if output:
        output.write_text(json.dumps(job, indent=2), encoding="utf-8")
    if job["status"] != "succeeded":
        raise SystemExit(plain(f"The fit {job['status']}. {job['error'] or ''}"))
    print_result(console, job, details)


def _read_json(path: Path) -> dict[str, Any]:
    def refuse(constant: str) -> None:
        raise ValueError(f"{constant} is not a number")

    try:
        content = json.loads(path.read_bytes(), parse_constant=refuse)
    except (OSError, ValueError) as error:
        raise SystemExit(f"{path} cannot be read as JSON: {error}") from None
    if not isinstance(content, dict):
        raise SystemExit(f"{path} must hold a JSON object.")
    return content


def _checked(response: httpx.Response) -> Any:
    is_json = "json" in response.headers.get("content-type", "")
    if not (response.is_success and is_json):
        raise SystemExit(
            plain(
                response.json().get("detail", "")
                if is_json
                else f"The server answered {response.status_code}, and not as Winsor does."
            )
        )
    return response.json()


def _upload(
    client: httpx.Client, sheet: Path, options: dict[str, str], console: Console, details: bool
) -> tuple[str, str]:
    """Return the dataset's key and type. It is named after its contents, so a second fit stores nothing new."""
    read = _checked(client.post("/v1/datasets/preview", params=options, content=sheet.read_bytes()))
    print_report(console, read["report"], details)
    if read["data"] is None:
        raise SystemExit("Answer the question with --option, and run this again.")
    name = f"{sheet.stem[:150]} {hashlib.sha256(json.dumps(read['data']).encode()).hexdigest()[:10]}"
    named = options | {"name": name, "file_name": sheet.name[-200:]}
    stored = client.post("/v1/datasets/import", params=named, content=sheet.read_bytes())
    key = name if stored.status_code == httpx.codes.CONFLICT else str(_checked(stored)["dataset"]["id"])
    return key, read["data"]["type"]


def _report_of(client: httpx.Client, job: dict[str, Any]) -> bytes:
    response = client.get(f"/v1/fits/{job['id']}", headers={"Accept": "text/html"})
    if not (response.is_success and response.headers.get("content-type", "").startswith("text/html")):
        _checked(response)
        raise SystemExit("The fit succeeded, but that server is too old to write a report.")
    return response.content


def _follow(client: httpx.Client, job: dict[str, Any]) -> dict[str, Any]:
    with Progress(console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("Fitting", total=1.0)
        while job["status"] in ("queued", "running"):
            job = _checked(client.get(f"/v1/fits/{job['id']}", params={"wait_s": 0.5}))
            place = f", number {job['queue_position']}" if job.get("queue_position") else ""
            progress.update(bar, completed=job["progress"], description=job["status"].capitalize() + place)
    return job
