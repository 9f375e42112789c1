"""One result, as JSON, a table or a plot, by the request's Accept header."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fastapi import Request, Response
from pydantic import BaseModel

from service.files.csv_writer import to_csv
from service.plots import ImageFormat
from service.wording.notices import Notice
from solvers.deadline import check_deadline

JSON, CSV, TEXT, SVG, PNG = "application/json", "text/csv", "text/plain", "image/svg+xml", "image/png"
ARROW = "application/vnd.apache.arrow.stream"
HTML = "text/html"
PLOTS = (SVG, PNG)
# How Java's HttpURLConnection starts the Accept header of a caller who set none.
JAVAS_DEFAULT = "text/html,image/gif,image/jpeg,"


def also(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """Declares a route's other media types."""
    schemas = {
        each: {"type": "string"} | ({"format": "binary"} if each in (PNG, ARROW) else {}) for each in media_types
    }
    return {200: {"content": {each: {"schema": schema} for each, schema in schemas.items()}}}


def preferred(request: Request, offered: Sequence[str]) -> str:
    """The offered type that the caller ranks highest, or else the first."""
    return _best(request, offered)[0]


def wants_page(request: Request) -> bool:
    """A browser asks for HTML first. A caller that would as soon have data, or never chose, is a program."""
    if request.headers.get("accept", "").lower().replace(" ", "").startswith(JAVAS_DEFAULT):
        return False
    _, for_page = _best(request, [HTML])
    _, for_data = _best(request, [JSON, CSV])
    return for_page > for_data and preferred(request, [*PLOTS, HTML]) == HTML


def _best(request: Request, offered: Sequence[str]) -> tuple[str, tuple[float, bool]]:
    """With its rank: its quality, and whether it was asked for by name."""
    best = offered[0]
    best_rank = (0.0, False)
    for entry in request.headers.get("accept", "").lower().split(","):
        pattern, _, quality = (part.strip() for part in entry.replace(" ", "").partition(";q="))
        pattern = pattern.partition(";")[0]
        rank = (
            float(quality) if quality.isascii() and quality.replace(".", "", 1).isdigit() else 1.0,
            "*" not in pattern,
        )
        matches = [each for each in offered if pattern in (each, "*/*", each.partition("/")[0] + "/*")]
        if matches and rank[0] > 0.0 and rank > best_rank:
            best = matches[0]
            best_rank = rank
    return best, best_rank


def wants_plot(request: Request) -> bool:
    return "image/" in request.headers.get("accept", "").lower() and preferred(request, (JSON, *PLOTS)) in PLOTS


def as_json(result: BaseModel, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """FastAPI would validate the result again, in another thread."""
    return Response(result.model_dump_json(), status, headers, JSON)


def warning_headers(warnings: Sequence[Notice]) -> dict[str, str]:
    """A table or a plot has no place for warnings, so their codes go in a header."""
    codes = ", ".join(dict.fromkeys(notice.code for notice in warnings))
    return {"Vary": "Accept"} | ({"X-Winsor-Warnings": codes} if codes else {})


def reply(
    request: Request,
    result: Any,
    rows: Callable[[], Sequence[Mapping[str, object]]] | None = None,
    plot: Callable[[ImageFormat], bytes] | None = None,
) -> Response:
    media_type = preferred(request, [JSON, *([CSV] if rows else []), *(PLOTS if plot else ())])
    if media_type != JSON:
        # A table or a plot often takes longer than its numbers did.
        check_deadline()
    if media_type == CSV and rows:
        return Response(to_csv(rows()), headers=warning_headers(result.warnings), media_type=CSV)
    if media_type in PLOTS and plot:
        image = plot("svg" if media_type == SVG else "png")
        return Response(image, headers=warning_headers(result.warnings), media_type=media_type)
    return as_json(result, headers={"Vary": "Accept"})
