"""The microemulsion batch route, which speaks JSON and Arrow."""

from collections.abc import AsyncIterator, Iterator
from typing import Annotated

import orjson
from fastapi import Query, Response
from fastapi.responses import StreamingResponse

from api.replies import ARROW, JSON, preferred, warning_headers
from api.routing import Call, json_body, new_router, policy
from service.errors import InvalidInput
from service.files import arrow
from service.microemulsion import batch as batches

router = new_router("/v1/microemulsion", "microemulsion")

ARROW_FILE = "application/vnd.apache.arrow.file"
WRITERS = {ARROW: arrow.write_stream, ARROW_FILE: arrow.write_file}
Options = Annotated[str | None, Query(description="With an Arrow body: the request without its cells, as JSON.")]


@router.post(
    "/batch",
    response_model=batches.BatchResult,
    responses={200: {"content": {each: {"schema": {"type": "string", "format": "binary"}} for each in WRITERS}}},
    openapi_extra=json_body(batches.BatchRequest),
)
@policy("read", "heavy")
def batch(call: Call, options: Options = None) -> Response:
    """Columns of cells in, columns out.

    The body may also be the cells as an Arrow IPC stream (`application/vnd.apache.arrow.stream`) or file
    (`application/vnd.apache.arrow.file`). The rest of the request is then JSON, in `options` or in the schema's
    metadata under `winsor.request`. The reply is in the request's format unless Accept says otherwise.

    Arrow may be compressed by LZ4 or Zstandard, and the size limit also holds once it is unpacked. An index is used if
    it names an input, with a warning for a range index, and is otherwise ignored. Categorical numbers are read as
    numbers. Float32 volumes that sum to 1 within rounding are scaled to it, with a warning.
    """
    content_type = call.headers.get("content-type", "").lower()
    sent_as = next((each for each in WRITERS if content_type.startswith(each)), JSON)
    result = _from_json(call, options) if sent_as == JSON else _from_arrow(call, options)
    media_type = preferred(call, (sent_as, JSON, *WRITERS))
    if media_type == JSON:
        return Response(result.to_json(), media_type=JSON)
    warnings = orjson.dumps([notice.model_dump() for notice in result.warnings])
    return StreamingResponse(
        _on_this_loop(WRITERS[media_type](result.cells, result.labels, warnings)),
        headers=warning_headers(result.warnings),
        media_type=media_type,
    )


def _from_json(call: Call, options: str | None) -> batches.FlashedColumns:
    if options is not None:
        raise InvalidInput("`options` goes with an Arrow body. Say so in Content-Type, or leave it out.", "options")
    body = call.parse(batches.BatchRequest, call.content)
    return batches.batch(body, {name: column for name, column in body.cells if column is not None}, call.context)


def _from_arrow(call: Call, options: str | None) -> batches.FlashedColumns:
    frame = arrow.read_frame(call.scope["body"], call.context.settings.max_batch_bytes)
    request = frame.request if options is None else options.encode()
    if request is None or (options is not None and frame.request is not None):
        raise InvalidInput(
            "Give the request, without its cells, as JSON in one place: the query parameter `options`, "
            f"or the schema's metadata under {arrow.REQUEST_KEY.decode()}.",
            "options",
        )
    return batches.batch(call.parse(batches.BatchOptions, request), frame.columns, call.context, frame.index_names)


async def _on_this_loop(pieces: Iterator[bytes | memoryview]) -> AsyncIterator[bytes | memoryview]:
    """Each piece is one short copy, which costs less than handing it to a thread."""
    for piece in pieces:
        yield piece
