"""The workbench's page and files, and the OpenAPI document."""

import gzip
import hashlib
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import orjson
from fastapi import Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from api.replies import JSON
from api.routing import Call, new_router, policy
from api.workbench_words import tables_module

WORKBENCH = Path(__file__).parents[1] / "workbench"
# A browser may keep a file, but has to ask whether it changed. Else an upgrade would mix old modules with new ones.
REVALIDATE = {"Cache-Control": "no-cache"}

router = new_router("", "pages")


class WorkbenchFiles(StaticFiles):
    def __init__(self) -> None:
        super().__init__(directory=WORKBENCH)

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(REVALIDATE)
        return response


@router.get("/", include_in_schema=False)
@policy("public", "light")
def workbench() -> Response:
    return HTMLResponse((WORKBENCH / "index.html").read_bytes(), headers=REVALIDATE)


@router.get("/workbench/plotly.js", include_in_schema=False)
@policy("public", "light")
def plotly_script(call: Call) -> Response:
    is_packed = _accepts_gzip(call.headers.get("accept-encoding", ""))
    script, tag = _plotly(is_packed)
    headers = (
        REVALIDATE | {"ETag": tag, "Vary": "Accept-Encoding"} | ({"Content-Encoding": "gzip"} if is_packed else {})
    )
    return Response(script, headers=headers, media_type="text/javascript")


@router.get("/workbench/words/tables.js", include_in_schema=False)
@policy("public", "light")
def workbench_tables() -> Response:
    return Response(tables_module(), headers=REVALIDATE, media_type="text/javascript")


@router.get("/openapi.json", include_in_schema=False)
@policy("public", "light")
def openapi_document(call: Call) -> Response:
    """FastAPI's own route would build the document on the event loop."""
    root_path = call.context.settings.root_path
    servers = {"servers": [{"url": root_path}]} if root_path else {}
    return Response(orjson.dumps(call.app.openapi() | servers), media_type=JSON)


@cache
def _plotly(is_packed: bool) -> tuple[bytes, str]:
    """The script and its entity tag. The package is not imported, which would cost time and memory for nothing."""
    script = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js"))).read_bytes()
    if is_packed:
        script = gzip.compress(script, compresslevel=6, mtime=0)
    return script, f'"{hashlib.sha256(script).hexdigest()[:32]}"'


def _accepts_gzip(accept_encoding: str) -> bool:
    offers = [offer.partition(";q=") for offer in accept_encoding.lower().replace(" ", "").split(",")]
    return any(name == "gzip" and quality not in ("0", "0.0", "0.00", "0.000") for name, _, quality in offers)
