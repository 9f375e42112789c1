"""What a route is handed: the request with its body read, and the service's context."""

import io
from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any, TypeVar

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool

from api.bodies.json_text import as_utf8, check_shape, decode_json
from api.bodies.multipart import uploaded_file
from api.bodies.reading import LIGHT_BYTES, Content
from api.bodies.validation import bounded_validator
from service.context import Context

Body = TypeVar("Body", bound=BaseModel)

COPY_BYTES = 4 << 20
# In a body with no more values than this, every error is looked for.
FEW_VALUES = 1000


class Call(Request):
    """Routes take this and not a dependency, which would cost a single flash a tenth of its time."""

    _has_turn = False

    @property
    def context(self) -> Context:
        return self.app.state.context  # type: ignore[no-any-return]

    @property
    def content(self) -> bytes:
        """The body, or on a route that takes a file, that file however it was sent."""
        body = _as_bytes(self.scope["body"])
        if self.scope["route"].takes_file:
            return uploaded_file(body, self.headers.get("content-type", ""))
        return body

    async def body(self) -> bytes:
        return self.content

    async def json(self) -> Any:
        """FastAPI validates what this returns, and would collect every error. So a large body is checked first."""
        content = self.content
        decoded = decode_json(content, self.context.settings)
        if _is_large(content):
            _validate_large(self.scope["route"].body_type, decoded)
        return decoded

    def parse(self, schema: type[Body], content: bytes) -> Body:
        """Straight from JSON to the schema, for routes whose speed matters."""
        settings = self.context.settings
        if _is_large(content):
            return _validate_large(schema, decode_json(content, settings))  # type: ignore[no-any-return]
        check_shape(content, settings)
        try:
            return schema.model_validate_json(as_utf8(content))
        except ValidationError as error:
            raise _in_body(error, schema) from None

    def briefly(self, work: Callable[[], Response]) -> Awaitable[Response]:
        """Run short work off the event loop. With a large body it is not short, and must not hold up the rest."""
        if self._has_turn:
            return run_in_threadpool(work)
        return self.app.state.brief_work.run(work)  # type: ignore[no-any-return]

    def turn(self) -> AbstractAsyncContextManager[None]:
        """Wait for a turn at heavy work, unless this request has taken one already."""
        if self._has_turn:
            return nullcontext()
        self._has_turn = True
        return self.app.state.turns.take(self.receive)  # type: ignore[no-any-return]


def _as_bytes(body: Content) -> bytes:
    if len(body) <= COPY_BYTES:
        return bytes(body)
    # In steps, so that other threads get the GIL.
    copy = io.BytesIO()
    view = memoryview(body)
    for start in range(0, len(view), COPY_BYTES):
        copy.write(view[start : start + COPY_BYTES])
    return copy.getvalue()


def _is_large(content: bytes) -> bool:
    return len(content) > LIGHT_BYTES or content.count(b",") > FEW_VALUES


def _validate_large(annotation: Any, decoded: object) -> Any:
    try:
        return bounded_validator(annotation).validate_python(decoded)
    except ValidationError as error:
        raise _in_body(error, annotation) from None


def _in_body(error: ValidationError, annotation: Any) -> RequestValidationError:
    findings = [each | {"loc": ("body", *each["loc"])} for each in error.errors(include_url=False)]
    return RequestValidationError(findings, body=annotation)
