"""Query parameters that a route does not read. The answer would be for something else than was meant."""

from collections.abc import Collection
from functools import cache
from urllib.parse import parse_qsl, quote

from starlette.datastructures import MutableHeaders
from starlette.types import Message, Send

from service.errors import InvalidInput, suggestions
from service.schema import Schema
from service.wording.notices import Notice

MOST_NAMED = 5


def unread_parameters(query: bytes, declared: Collection[str]) -> dict[str, str]:
    given = parse_qsl(query.decode("latin-1"), keep_blank_values=True)
    return {name: value for name, value in given if name not in declared}


def refuse_body_fields(unread: dict[str, str]) -> None:
    for name, value in unread.items():
        if name in _fields_below(Schema):
            raise InvalidInput(f"This route does not read {name} from the query. Put it in the body.", name, value)


def warning_of(unread: dict[str, str], declared: Collection[str], send: Send) -> Send:
    """They are not refused, since proxies and callers add their own. Not every reply has a body to warn in."""
    names = [quote(name[:40], safe="") for name in list(unread)[:MOST_NAMED]]
    message = " ".join(f"The query parameter '{name}' was ignored.{suggestions(name, declared)}" for name in names)
    notice = Notice(code="unknown_parameter", message=message)

    async def send_with_warning(sent: Message) -> None:
        if sent["type"] == "http.response.start":
            headers = MutableHeaders(scope=sent)
            headers["X-Winsor-Warnings"] = ", ".join([*headers.getlist("X-Winsor-Warnings"), notice.code])
            headers["Warning"] = f'299 - "{notice.message}"'
        await send(sent)

    return send_with_warning


@cache
def _fields_below(schema: type[Schema]) -> frozenset[str]:
    return frozenset(schema.model_fields).union(*map(_fields_below, schema.__subclasses__()))
